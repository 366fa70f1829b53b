// `netspread run`. Make a StudyRun, let others do its tasks if there are any, and finish() it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "study/dispatcher.hpp"
#include "study/scenario.hpp"
#include "study/study_folder.hpp"
#include "study/worker.hpp"

namespace netspread {

class StudyRun {
 public:
  using Ticket = Dispatcher::Ticket;

  /// With a folder, work is saved as it is done, and what the folder holds is not done again.
  StudyRun(Scenario scenario, const std::optional<std::filesystem::path>& folder, Control& control,
           Crew crew = {});

  const Study& study() const { return scenario_.study; }

  // For a remote crew, which needs nothing but a way to pass bytes. See Dispatcher and Worker.
  std::string brief() const { return Worker::brief_for(study()); }
  std::optional<std::pair<Ticket, std::string>> next_task();
  void accept(Ticket ticket, std::string_view reply);
  void lose(Ticket ticket, const std::string& cause);
  void set_workers(std::size_t workers);
  /// This process's own, whose networks finish() uses too.
  Worker& worker() { return *worker_; }

  /// Does whatever is left on this machine's threads, and writes the result. No task may be out.
  /// A sweep's tables are in the folder only.
  Output finish();

  /// What was found done at the start, to tell a person. Empty if nothing was.
  const std::string& head_start() const { return head_start_; }

 private:
  Journal& journal() { return folder_ ? folder_->journal() : *passing_journal_; }
  void work_through_sweep();
  Output finish_sweep();
  Output finish_single();
  Output stored_sweep();
  std::vector<std::string> changes_since_record(const std::vector<InputFile>& inputs) const;

  Scenario scenario_;
  Control& control_;
  std::optional<StudyFolder> folder_;
  std::optional<Journal> passing_journal_;  // without a folder
  std::optional<Dispatcher> dispatcher_;    // none if the folder is complete
  std::optional<Worker> worker_;
  std::string head_start_;
};

}  // namespace netspread
