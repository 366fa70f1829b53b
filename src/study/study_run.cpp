#include "study/study_run.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <set>

#include "base/packing.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/io/text_file.hpp"
#include "report/short_paths.hpp"
#include "study/sweep_report.hpp"

namespace netspread {
namespace {

void refuse_standard_input(const Study& study) {
  const auto check = [](const Settings& settings) {
    for (const auto& [name, value] : options_of(settings)) {
      const bool layer = name == "add_layer" && value.ends_with("=-");
      if (value != "-" && value != "file:-" && !layer) continue;
      refuse("{}: standard input can be read only once, and only here; name a file", name);
    }
  };
  check(study.settings);
  for (const Axis& axis : study.axes) {
    for (const Axis::Case& each : axis.cases) check(each.changes);
  }
}

bool same_file(const std::string& one, const std::string& other) {
  std::error_code unknown;
  return one == other || std::filesystem::equivalent(one, other, unknown);
}

std::string head_start_of(const Journal& journal, Point points) {
  std::string text;
  if (journal.successes() > 0) {
    text = fmt::format("Went on from {} of {}.\n", readable(journal.successes()),
                       counted(points, "point"));
  } else if (journal.holds_work() && journal.outdated() == 0) {
    text = "Went on from the runs that were saved.\n";
  }
  if (journal.outdated() > 0) {
    text += fmt::format("Began {} again, which another version had left partly done.\n",
                        counted(journal.outdated(), "point"));
  }
  return text;
}

}  // namespace

StudyRun::StudyRun(Scenario scenario, const std::optional<std::filesystem::path>& folder,
                   Control& control, Crew crew)
    : scenario_(std::move(scenario)), control_(control) {
  if (study().is_sweep() || crew.remote) refuse_standard_input(study());
  for (const auto& [name, value] : study().options_at(0)) find_held(&scenario_.memory, name, value);
  if (folder) {
    folder_.emplace(*folder).claim(scenario_.study, scenario_.memory, control);
  } else {
    if (study().overwrite && study().command != "generate")
      refuse("--overwrite has no effect without --out; leave it out");
    provide_seed(scenario_.study, scenario_.memory);
    passing_journal_.emplace("", "", study().point_count());
  }
  worker_.emplace(study(), scenario_.memory);
  if (folder_ && folder_->complete()) return;
  head_start_ = head_start_of(journal(), study().point_count());
  dispatcher_.emplace(study(), journal(), crew, control);
}

std::optional<std::pair<StudyRun::Ticket, std::string>> StudyRun::next_task() {
  const auto next = dispatcher_ ? dispatcher_->next() : std::nullopt;
  if (!next) return std::nullopt;
  return std::pair(next->first, pack(next->second));
}

void StudyRun::accept(Ticket ticket, std::string_view reply) {
  dispatcher_->accept(ticket, unpack<Reply>(reply));
}

void StudyRun::lose(Ticket ticket, const std::string& cause) {
  dispatcher_->lose(ticket, cause);
}

void StudyRun::set_workers(std::size_t workers) {
  if (dispatcher_) dispatcher_->set_workers(workers);
}

std::vector<std::string> StudyRun::changes_since_record(
    const std::vector<InputFile>& inputs) const {
  Warnings changes;
  const Record& record = scenario_.record;
  if (!record.version.empty() && record.version != version()) {
    changes.add(
        "this scenario was saved by netspread {}; version {} may draw other runs from the "
        "same seed",
        record.version, version());
  }
  if (!study().defaults.empty())
    changes.add("it keeps the defaults of netspread {}, some of which CHANGELOG.md corrects",
                study().defaults);
  std::set<std::string> unchanged;
  for (const InputFile& then : record.inputs) unchanged.insert(then.checksum + then.path);
  for (const InputFile& now : inputs) {
    if (unchanged.contains(now.checksum + now.path)) continue;
    for (const InputFile& then : record.inputs) {
      if (then.checksum == now.checksum || !same_file(then.path, now.path)) continue;
      changes.add("{} has changed since this scenario was saved, so the results may differ",
                  now.path == "-" ? "standard input" : now.path);
    }
  }
  return changes.lines();
}

void StudyRun::work_through_sweep() {
  Control lanes(&control_);
  std::mutex mutex;
  std::exception_ptr failure;
  std::optional<std::pair<Ticket, Task>> first = dispatcher_->next();
  if (!first) return;
  // No runs, so that the network and its measures get all threads instead of making them wait.
  if (study().command == "simulate" && worker_count() > 1) {
    worker_->work(Task{{first->second.points[0]}, {0, 0}}, lanes);
  }
  side_by_side(std::min<std::size_t>(worker_count(), study().point_count()), [&] {
    std::unique_lock lock(mutex);
    try {
      while (auto next = first ? std::exchange(first, std::nullopt) : dispatcher_->next()) {
        lock.unlock();
        Reply reply = worker_->work(std::move(next->second), lanes);
        lock.lock();
        if (failure) return;
        dispatcher_->accept(next->first, std::move(reply));
      }
    } catch (...) {
      if (!lock.owns_lock()) lock.lock();
      if (!failure) failure = std::current_exception();
      lanes.cancel();
    }
  });
  if (failure) std::rethrow_exception(failure);
}

Output StudyRun::finish_sweep() {
  work_through_sweep();
  std::optional<ResultFiles> files;
  if (folder_) files.emplace(folder_->path());
  auto [output, flawed] = report_sweep(study(), journal(), files ? &*files : nullptr,
                                       changes_since_record(journal().inputs()), control_);
  if (folder_) folder_->commit(*files, study(), output, flawed, control_);
  return std::move(output);
}

Output StudyRun::finish_single() {
  std::optional<Output> output;
  while (!output) {
    auto [ticket, task] = dispatcher_->next_for_self();
    if (!folder_) task.seconds = HUGE_VAL;
    Reply reply{std::vector<Attempt>(1), task.seconds};
    output = worker_->run_point(0, task, reply.attempts[0], control_);
    dispatcher_->accept(ticket, std::move(reply));
  }
  for (const std::string& line : changes_since_record(output->inputs)) {
    output->summary["warnings"].push_back(line);
  }
  ShortPaths paths(output->inputs);
  if (const auto file = output->options.find("output"); file != output->options.end())
    paths.add_folder_of(file->second);
  paths.apply_to(*output);
  if (!folder_) return std::move(*output);
  save_or_keep_beside(*output, folder_->path(), control_, [&] {
    ResultFiles files(folder_->path());
    folder_->commit(files, study(), *output, false, control_);
  });
  return std::move(*output);
}

Output StudyRun::stored_sweep() {
  Context context(control_);
  const std::string path = folder_->path() / "summary.json";
  Output output;
  output.summary = Json::parse(read_text_file(path, "out", context), nullptr, false);
  if (!output.summary.is_object()) refuse("{} is damaged; remove it to run the study again", path);
  output.text = fmt::format("This study of {} is finished already.\n",
                            counted(study().point_count(), "point"));
  return output;
}

Output StudyRun::finish() {
  if (!dispatcher_) return stored_sweep();
  Output output;
  with_threads(scenario_.threads,
               [&] { output = study().is_sweep() ? finish_sweep() : finish_single(); });
  // Told but not stored, as a result's bytes don't depend on where it is written.
  if (journal().unguarded()) output.summary["warnings"].push_back(no_locks_note(folder_->path()));
  return output;
}

}  // namespace netspread
