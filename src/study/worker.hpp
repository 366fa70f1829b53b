#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "options/memory.hpp"
#include "report/output.hpp"
#include "simulate/simulator.hpp"
#include "study/network_cache.hpp"
#include "study/task.hpp"

namespace netspread {

/// Does the tasks of one study, and keeps its networks between them. Thread-safe.
class Worker {
 public:
  /// What one point of a sweep hands on to the next.
  struct Prepared {
    std::shared_ptr<const Network> network;
    Simulator simulator;
  };

  explicit Worker(Study study, Memory memory = {})
      : study_(std::move(study)), memory_(std::move(memory)) {}
  /// From StudyRun::brief(). Refuses that of another version.
  explicit Worker(std::string_view brief, Memory memory = {});

  static std::string brief_for(const Study& study);

  /// On the caller's threads. A point that fails gets its error as its result.
  Reply work(Task task, const Control& control);
  /// The same from a packed task to a packed reply, on so many threads.
  std::string work(std::string_view task, std::size_t threads, const Control& control);

  /// Runs the task's range of one point, and passes failures on. If that leaves runs to do, it
  /// returns nothing, and the work is in `attempt`.
  std::optional<Output> run_point(Point point, Task& task, Attempt& attempt, Control& control,
                                  Prepared* prepared = nullptr);

 private:
  Attempt try_point(Point point, Task& task, Prepared& prepared, const Control& control);

  Study study_;
  bool sweeps_policies_ = sweeps_policies(study_);
  Memory memory_;
  NetworkCache networks_;
};

}  // namespace netspread
