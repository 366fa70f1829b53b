// The folder of a study: whose it is, what is done, and putting the result in place.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "options/memory.hpp"
#include "store/result_folder.hpp"
#include "study/journal.hpp"
#include "study/scenario.hpp"

namespace netspread {

class StudyFolder {
 public:
  /// Locks it. Refuses a folder that holds anything else, or that another process is writing.
  explicit StudyFolder(std::filesystem::path path);
  /// Leaves no trace if no work was done, so that a mended study can have the folder.
  ~StudyFolder();
  StudyFolder(const StudyFolder&) = delete;
  StudyFolder& operator=(const StudyFolder&) = delete;

  /// Refuses a folder that holds a different study, or the same one on other inputs. A study
  /// without a seed takes the one that the folder was begun with, or else a fresh one.
  void claim(Study& study, const Memory& memory, Control& control);

  const std::filesystem::path& path() const { return path_; }
  /// Whether it holds the whole of a sweep already. If not, there is a journal.
  bool complete() const { return !journal_; }
  Journal& journal() { return *journal_; }

  /// Adds scenario.toml. With `keep_work` the journal stays, for a command that mends the result.
  void commit(ResultFiles& files, const Study& study, const Output& output, bool keep_work,
              Control& control);

 private:
  Destination destination_of(const Study& study) const {
    return {path_, study.overwrite ? Overwrite::yes : Overwrite::no};
  }
  void open_journal(const Study& study);
  void refuse_changed(const std::vector<InputFile>& inputs, Control& control) const;

  std::filesystem::path path_;
  ClaimedFolder claimed_;
  bool had_scenario_ = false;
  bool committed_ = false;
  std::optional<Journal> journal_;
};

/// Gives a study the earlier one's seed or else a fresh one, unless it has or sweeps its own.
void provide_seed(Study& study, const Memory& memory, const Study& earlier = {});

/// Copies a finished sweep to a new folder, with the paths in its scenario set right.
void copy_sweep(const std::filesystem::path& from, const Destination& destination,
                Control& control);

}  // namespace netspread
