#pragma once

#include <filesystem>
#include <list>
#include <optional>
#include <string>
#include <vector>

#include "base/control.hpp"
#include "formats/io/output_file.hpp"
#include "report/output.hpp"
#include "store/folder_lock.hpp"
#include "store/replacement.hpp"

namespace netspread {

/// Where a result is to go.
struct Destination {
  std::filesystem::path folder;
  Overwrite overwrite = Overwrite::no;
};

/// Refuses a folder that can't be written, or that holds anything but this command's earlier
/// result, as that was written. Call it before long work.
void check_result_folder(const Destination& destination, std::string_view command,
                         const Options& options, Control& control);

// Its parts, for a study.
void check_study_folder(const std::filesystem::path& folder);
/// Refuses to replace a file that is not as it was written.
void refuse_edited_files(const Destination& destination, Control& control);
/// Refuses an option `output` that names a file in the folder.
void refuse_output_in(const std::filesystem::path& folder, const Options& options);

/// A folder that is this process's to write, from before the work until its result is there.
class ClaimedFolder {
 public:
  /// Makes and locks it. Refuses one that check_study_folder() does, or that another process has.
  explicit ClaimedFolder(std::filesystem::path folder);
  /// Takes away the folders that it made, if they are empty.
  ~ClaimedFolder();
  ClaimedFolder(const ClaimedFolder&) = delete;
  ClaimedFolder& operator=(const ClaimedFolder&) = delete;

  /// Writes summary.json, a CSV file for each table, report.html and scenario.toml. An earlier
  /// result in the folder is replaced only once every new file is safely on the disk. Returns notes
  /// on the folder, which are no part of the result.
  std::vector<std::string> save(const Output& output, Overwrite overwrite, Control& control);

 private:
  void claim();

  std::filesystem::path folder_;
  std::vector<std::filesystem::path> made_;  // the innermost first
  std::optional<FolderLock> lock_;
};

/// Claims the folder, and saves at once.
std::vector<std::string> save_result(const Output& output, const Destination& destination,
                                     Control& control);

/// A result that did not get into its folder. The message says why, and where it is instead.
struct Unsaved : std::runtime_error {
  Unsaved(const std::string& message, Output result, std::error_code system_cause)
      : std::runtime_error(message),
        output(std::make_shared<const Output>(std::move(result))),
        cause(system_cause) {}

  std::shared_ptr<const Output> output;
  std::error_code cause;  // none if the folder was refused
};

/// If `save` fails, this keeps the result in a new folder beside `folder`, and throws Unsaved.
void save_or_keep_beside(const Output& output, const std::filesystem::path& folder,
                         Control& control, const std::function<void()>& save);

/// For readers: puts in place a result whose writer was killed while doing so. Otherwise it writes
/// nothing.
void recover_result(const std::filesystem::path& folder);

/// The files of one result, which appear together or not at all. The caller holds a FolderLock.
class ResultFiles {
 public:
  explicit ResultFiles(std::filesystem::path folder);
  ~ResultFiles();
  ResultFiles(const ResultFiles&) = delete;
  ResultFiles& operator=(const ResultFiles&) = delete;

  OutputFile& open(const std::string& name);
  /// The summary, the tables and the page.
  void add(const Output& output, Control& control);
  /// All so far, and scenario.toml.
  std::vector<std::string> names() const;
  /// Adds scenario.toml, and puts them all in the place of an earlier result.
  void commit(const std::string& scenario, Control& control);

 private:
  std::filesystem::path folder_;
  std::filesystem::path staged_;  // a hidden subfolder
  std::list<OutputFile> files_;
  std::vector<std::string> names_;
};

}  // namespace netspread
