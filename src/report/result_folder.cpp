#include "report/result_folder.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "base/text.hpp"
#include "formats/writers/csv_writer.hpp"
#include "report/folder_lock.hpp"
#include "report/page/page.hpp"
#include "report/scenario_writer.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

bool contains(const std::vector<std::string>& names, const fs::path& file) {
  return std::find(names.begin(), names.end(), file.filename().string()) != names.end();
}

/// Replacing a result must not destroy a file that this very result was made from.
void refuse_to_replace_inputs(const Output& output, const fs::path& folder) {
  for (const InputFile& input : output.inputs) {
    std::error_code unknown;
    const fs::path file = fs::weakly_canonical(fs::path(input.read_from) / input.path, unknown);
    if (fs::equivalent(file.parent_path(), folder, unknown)) {
      refuse("--out: {} holds the input {}; choose another folder", folder.string(), input.path);
    }
  }
}

bool holds_progress(const fs::path& file) {
  return file.filename().string().starts_with(progress_name);
}

/// What file browsers, notebooks and spreadsheets leave behind when they open a result.
bool is_viewers_litter(const fs::path& file) {
  const std::string name = file.filename().string();
  return name.starts_with(".~lock.") ||
         contains({".ipynb_checkpoints", ".DS_Store", "Thumbs.db", "desktop.ini"}, file);
}

}  // namespace

ResultFiles::ResultFiles(fs::path folder)
    : folder_(std::move(folder)), staged_(OutputFile::hidden_in(folder_)) {
  finish_replacing(folder_);
  for (const fs::path& file : fs::directory_iterator(folder_)) {
    if (OutputFile::is_leftover(file)) fs::remove_all(file);
  }
  std::error_code cause;
  fs::create_directory(staged_, cause);
  if (cause) throw std::system_error(cause, "cannot write to " + folder_.string());
}

ResultFiles::~ResultFiles() {
  files_.clear();
  std::error_code gone;
  fs::remove(staged_, gone);
}

OutputFile& ResultFiles::open(const std::string& name) {
  names_.push_back(name);
  return files_.emplace_back(folder_ / name, staged_ / name);
}

void ResultFiles::add(const Output& output, Control& control) {
  control.begin("Writing", static_cast<double>(output.tables.size()));
  open("summary.json").write(output.summary_text());
  for (const Table& table : output.tables) {
    write_csv(table, open(table.name + ".csv"), control);
    control.advance();
  }
  open("report.html").write(page_html(output, pictures_of(output, control)));
}

std::vector<std::string> ResultFiles::names() const {
  std::vector<std::string> all = names_;
  all.emplace_back("scenario.toml");
  return all;
}

void ResultFiles::commit(const std::string& scenario, const Control& control) {
  open("scenario.toml").write(scenario);
  for (OutputFile& file : files_) file.finish();
  control.check();
  replace_result(folder_, staged_);
}

void check_study_folder(const fs::path& folder) {
  if (folder.empty()) refuse("--out needs the name of a folder");
  std::error_code unknown;
  fs::path nearest = fs::absolute(folder);
  while (!fs::exists(nearest, unknown)) nearest = nearest.parent_path();
  if (!fs::is_directory(nearest)) refuse("--out: {} is a file, not a folder", nearest.string());
  if (::access(nearest.c_str(), W_OK | X_OK) != 0) {
    const std::string cause = std::generic_category().message(errno);
    refuse("--out: cannot write to {}: {}", nearest.string(), cause);
  }
  if (!fs::exists(folder)) return;
  const std::vector<std::string> ours = recorded_in(folder).files;
  for (const fs::path& file : fs::directory_iterator(folder)) {
    if (OutputFile::is_leftover(file) || holds_progress(file) || is_viewers_litter(file)) continue;
    if (contains(ours, file) && fs::is_regular_file(file)) continue;
    refuse(
        "--out: {} holds {}, which is not part of a result; move it away, or choose a new or empty "
        "folder",
        folder.string(), quote(file.filename().string()));
  }
}

void check_result_folder(const fs::path& folder) {
  check_study_folder(folder);
  if (!recorded_in(folder).study.empty() || fs::exists(folder / progress_name)) {
    refuse("--out: {} holds a study; choose a new or empty folder", folder.string());
  }
}

std::vector<std::string> save_result(const Output& output, const fs::path& folder,
                                     Control& control) {
  check_result_folder(folder);
  refuse_to_replace_inputs(output, folder);
  const bool created = fs::create_directories(folder);
  const FolderLock lock(folder);
  try {
    ResultFiles files(folder);
    check_result_folder(folder);  // A study may have come before the lock was taken.
    files.add(output, control);
    files.commit(scenario_text(output, folder, files.names()), control);
  } catch (...) {
    std::error_code not_empty;
    if (created) fs::remove(folder, not_empty);
    throw;
  }
  if (lock.held()) return {};
  return {no_locks_note(folder)};
}

void recover_result(const fs::path& folder) {
  if (!is_half_replaced(folder) || ::access(folder.c_str(), W_OK) != 0) return;
  try {
    const FolderLock lock(folder);
    finish_replacing(folder);
  } catch (const InputError&) {
    refuse("another process is replacing the result in {}; wait for it", folder.string());
  }
}

}  // namespace netspread
