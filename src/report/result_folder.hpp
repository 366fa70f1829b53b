#pragma once

#include <filesystem>
#include <list>
#include <string>
#include <vector>

#include "base/control.hpp"
#include "formats/io/output_file.hpp"
#include "report/output.hpp"
#include "report/replacement.hpp"

namespace netspread {

/// Refuses a folder that can't be written, or that holds anything but an earlier result of a single
/// command. Call it before long work, so that the work isn't lost.
void check_result_folder(const std::filesystem::path& folder);
/// The same, but a sweep or an unfinished study may be there too.
void check_study_folder(const std::filesystem::path& folder);

/// Writes summary.json, a CSV file for each table, report.html and scenario.toml. An earlier result
/// in the folder is replaced only once every new file is safely on the disk. Returns notes on the
/// folder, which are no part of the result.
std::vector<std::string> save_result(const Output& output, const std::filesystem::path& folder,
                                     Control& control);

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
  void commit(const std::string& scenario, const Control& control);

 private:
  std::filesystem::path folder_;
  std::filesystem::path staged_;  // a hidden subfolder
  std::list<OutputFile> files_;
  std::vector<std::string> names_;
};

}  // namespace netspread
