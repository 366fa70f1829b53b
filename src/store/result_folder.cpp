#include "store/result_folder.hpp"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>

#include "base/text.hpp"
#include "formats/io/byte_stream.hpp"
#include "formats/writers/csv_writer.hpp"
#include "report/page/page.hpp"
#include "store/folder_lock.hpp"
#include "store/scenario_writer.hpp"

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

/// What desktops, editors, notebooks and network file systems leave beside the files that they
/// open.
bool is_viewers_litter(const fs::path& file) {
  const std::string name = file.filename().string();
  const auto starts = [&](const char* start) { return name.starts_with(start); };
  const auto ends = [&](const char* end) { return name.ends_with(end); };
  return std::ranges::any_of(std::array{".~lock.", "._", "~$", ".#", ".nfs", ".fuse_hidden",
                                        ".goutputstream-", ".smbdelete"},
                             starts) ||
         std::ranges::any_of(std::array{".swp", ".swo", ".swx", ".kate-swp", "~"}, ends) ||
         (starts("#") && ends("#")) ||
         is_one_of(name, ".ipynb_checkpoints .DS_Store Thumbs.db desktop.ini .directory");
}

[[noreturn]] void refuse_edited(const fs::path& folder, const std::string& name) {
  refuse(
      "--out: {} in {} has changed since it was written; choose another folder, or add --overwrite",
      quote(name), folder.string());
}

/// A result that is private keeps to that, also in a file that it did not have before.
fs::path permissions_model(const fs::path& folder, const std::string& name) {
  std::error_code unknown;
  return fs::exists(folder / name, unknown) ? folder / name : folder / "summary.json";
}

fs::path new_folder_beside(const fs::path& folder) {
  const fs::path whole = fs::weakly_canonical(fs::absolute(folder) / "summary.json").parent_path();
  for (int number = 1;; ++number) {
    fs::path beside = whole;
    beside += number == 1 ? "-kept" : fmt::format("-kept-{}", number);
    if (!fs::create_directory(beside)) continue;
    // Who may read it is for the user to say, as its files have no earlier ones to go by.
    fs::permissions(beside, fs::perms::owner_all);
    return beside;
  }
}

/// The end of a message.
std::string keep_beside(const Output& output, const fs::path& folder, Control& control) {
  fs::path beside;
  try {
    beside = new_folder_beside(folder);
    save_result(output, {beside}, control);
    return fmt::format("The result is kept in {}", fs::proximate(beside).string());
  } catch (const std::runtime_error& error) {
    std::error_code not_empty;
    fs::remove(beside, not_empty);
    return fmt::format("The result could not be kept beside the folder either: {}", error.what());
  }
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
  return files_.emplace_back(folder_ / name, staged_ / name, permissions_model(folder_, name));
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

void ResultFiles::commit(const std::string& scenario, Control& control) {
  for (OutputFile& file : files_) file.finish();
  std::map<std::string, std::string> checksums;
  for (const std::string& name : names_)
    checksums[name] = checksum_of_file(staged_ / name, control);
  OutputFile& last = open("scenario.toml");
  last.write(with_checksums(scenario, checksums));
  last.finish();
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

void refuse_output_in(const fs::path& folder, const Options& options) {
  const auto output = options.find("output");
  if (output == options.end()) return;
  std::error_code unknown;
  const fs::path inside = fs::weakly_canonical(fs::absolute(folder) / "any", unknown).parent_path();
  const fs::path file = fs::weakly_canonical(fs::absolute(output->second), unknown);
  if (std::ranges::mismatch(inside, file).in1 != inside.end()) return;
  refuse(
      "--output: {} would be in the folder of --out, which holds only the result; keep them apart",
      output->second);
}

void refuse_edited_files(const Destination& destination, Control& control) {
  const auto& [folder, overwrite] = destination;
  if (overwrite == Overwrite::yes) return;
  const Record record = recorded_in(folder);
  for (const std::string& name : record.files) {
    const std::string checksum = checksum_of_file(folder / fs::path(name).filename(), control);
    if (name == "scenario.toml" || checksum.empty()) continue;
    if (!record.checksums.contains(name)) {
      refuse(
          "--out: {} holds a result of netspread {}, which can't show whether it was edited; "
          "choose "
          "another folder, or add --overwrite",
          folder.string(), record.version);
    }
    if (record.checksums.at(name) != checksum) refuse_edited(folder, name);
  }
  if (!record.checksums.contains("scenario.toml")) return;
  std::ifstream scenario(folder / "scenario.toml", std::ios::binary);
  if (!is_unedited({std::istreambuf_iterator<char>(scenario), {}}))
    refuse_edited(folder, "scenario.toml");
}

void check_result_folder(const Destination& destination, std::string_view command,
                         const Options& options, Control& control) {
  const auto& [folder, overwrite] = destination;
  check_study_folder(folder);
  refuse_output_in(folder, options);
  const Record record = recorded_in(folder);
  if (!record.study.empty() || fs::exists(folder / progress_name)) {
    refuse("--out: {} holds a study; choose a new or empty folder", folder.string());
  }
  if (overwrite == Overwrite::yes || record.files.empty()) return;
  if (record.command != command) {
    refuse("--out: {} holds a result of {}; choose another folder, or add --overwrite",
           folder.string(), record.command);
  }
  refuse_edited_files(destination, control);
}

void save_or_keep_beside(const Output& output, const fs::path& folder, Control& control,
                         const std::function<void()>& save) {
  const auto unsaved = [&](const std::exception& error, std::error_code cause) {
    return Unsaved(fmt::format("{}\n{}", error.what(), keep_beside(output, folder, control)),
                   output, cause);
  };
  try {
    save();
  } catch (const InputError& error) {
    throw unsaved(error, {});
  } catch (const std::system_error& error) {
    throw unsaved(error, error.code());
  }
}

ClaimedFolder::ClaimedFolder(fs::path folder) : folder_(std::move(folder)) {
  claim();
}

ClaimedFolder::~ClaimedFolder() {
  std::error_code not_empty;
  for (const fs::path& folder : made_) fs::remove(folder, not_empty);
}

void ClaimedFolder::claim() {
  std::error_code unknown;
  if (lock_ && !lock_->is_on(folder_)) lock_.reset();
  // Before the check, which would take another writer's files for strangers.
  if (!lock_ && fs::is_directory(folder_, unknown)) lock_.emplace(folder_);
  check_study_folder(folder_);
  if (lock_) return;
  std::vector<fs::path> missing;
  for (fs::path each = fs::absolute(folder_); !fs::exists(fs::symlink_status(each, unknown));
       each = each.parent_path())
    missing.push_back(each);
  fs::create_directories(folder_);
  lock_.emplace(folder_);
  made_ = std::move(missing);
}

std::vector<std::string> ClaimedFolder::save(const Output& output, Overwrite overwrite,
                                             Control& control) {
  claim();  // The user may have removed the folder during the work.
  refuse_to_replace_inputs(output, folder_);
  ResultFiles files(folder_);
  files.add(output, control);
  // Last of all, as a lock does not keep the user from changing the files.
  check_result_folder({folder_, overwrite}, output.command, output.options, control);
  files.commit(scenario_text(output, folder_, files.names()), control);
  if (lock_->held()) return {};
  return {no_locks_note(folder_)};
}

std::vector<std::string> save_result(const Output& output, const Destination& destination,
                                     Control& control) {
  return ClaimedFolder(destination.folder).save(output, destination.overwrite, control);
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
