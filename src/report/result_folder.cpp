#include "report/result_folder.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <list>

#include "base/text.hpp"
#include "formats/csv_writer.hpp"
#include "formats/output_file.hpp"
#include "report/page/page.hpp"
#include "report/scenario_writer.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

/// Keeps other processes from writing to a folder. The system lets go if this one dies.
class FolderLock {
 public:
  explicit FolderLock(const fs::path& folder)
      : descriptor_(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
      ::close(descriptor_);
      refuse("--out: another process is writing to {}; choose another folder", folder.string());
    }
  }
  ~FolderLock() { ::close(descriptor_); }
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_;
};

bool contains(const std::vector<std::string>& names, const fs::path& file) {
  return std::find(names.begin(), names.end(), file.filename().string()) != names.end();
}

/// Replacing a result must not destroy a file that this very result was made from.
void refuse_to_replace_inputs(const Output& output, const fs::path& folder) {
  for (const InputFile& input : output.inputs) {
    std::error_code unknown;
    if (fs::equivalent(fs::weakly_canonical(input.path, unknown).parent_path(), folder, unknown)) {
      refuse("--out: {} holds the input {}; choose another folder", folder.string(), input.path);
    }
  }
}

void write_files(const Output& output, const fs::path& folder, Control& control) {
  std::list<OutputFile> files;
  std::vector<std::string> names;
  const auto open = [&](const std::string& name) -> OutputFile& {
    names.push_back(name);
    return files.emplace_front(folder / name);
  };
  control.begin("Writing", static_cast<double>(output.tables.size()));
  open("summary.json").write(output.summary_text());
  for (const Table& table : output.tables) {
    write_csv(table, open(table.name + ".csv"), control);
    control.advance();
  }
  open("report.html").write(page_html(output, pictures_of(output, control)));
  OutputFile& scenario = open("scenario.toml");
  scenario.write(scenario_text(output, folder, names));
  for (OutputFile& file : files) file.finish();
  control.check();

  // In this order scenario.toml lists every file present, wherever a crash may fall.
  for (const fs::path& old : fs::directory_iterator(folder)) {
    if (!contains(names, old) && !OutputFile::is_leftover(old)) fs::remove(old);
  }
  for (OutputFile& file : files) file.commit();
}

}  // namespace

void check_result_folder(const fs::path& folder) {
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
  const std::vector<std::string> ours = recorded_files(folder);
  for (const fs::path& file : fs::directory_iterator(folder)) {
    if (OutputFile::is_leftover(file) || (contains(ours, file) && fs::is_regular_file(file))) {
      continue;
    }
    refuse("--out: {} holds {}, which is not part of a result; choose a new or empty folder",
           folder.string(), quote(file.filename().string()));
  }
}

void save_result(const Output& output, const fs::path& folder, Control& control) {
  check_result_folder(folder);
  refuse_to_replace_inputs(output, folder);
  const bool created = fs::create_directories(folder);
  const FolderLock lock(folder);
  for (const fs::path& file : fs::directory_iterator(folder)) {
    if (OutputFile::is_leftover(file)) fs::remove(file);
  }
  try {
    write_files(output, folder, control);
  } catch (...) {
    std::error_code not_empty;
    if (created) fs::remove(folder, not_empty);
    throw;
  }
}

}  // namespace netspread
