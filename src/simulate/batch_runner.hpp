// Runs the batches of an ensemble: all of them, or a range while other processes do the rest. As
// tallies merge exactly, the result is the same however the runs were shared out.
#pragma once

#include <chrono>
#include <cmath>
#include <cstdint>
#include <exception>
#include <optional>
#include <tuple>
#include <vector>

#include "simulate/engines/engine.hpp"

namespace netspread {

/// Stands for the batches whose first run lies in it. So anyone can cut an ensemble into ranges,
/// without knowing the size of a batch or the number of runs.
struct RunRange {
  std::uint32_t first = 0;
  std::uint32_t end = max_runs;

  bool operator==(const RunRange&) const = default;
  auto fields() { return std::tie(first, end); }
};

/// What some of an ensemble's batches gave.
struct PartialEnsemble {
  /// A range that is done, with its part of the Outcomes.
  struct Part {
    RunRange range;
    std::uint32_t first_run = 0;
    std::vector<Outcomes::Row> rows;
    std::vector<std::uint32_t> finals;
    std::vector<double> figures;
    std::vector<std::vector<Move>> logs;
    std::vector<Outcomes::Stationary> stationary;

    auto fields() { return std::tie(range, first_run, rows, finals, figures, logs, stationary); }
  };

  std::vector<Part> parts;     // in order, and none overlaps another
  std::optional<Tally> tally;  // none if they hold no batch

  void merge(PartialEnsemble other);
  /// The ranges that no part covers, in order.
  std::vector<RunRange> gaps() const;

  auto fields() { return std::tie(parts, tally); }
};

class BatchRunner {
 public:
  RunRange range;             // to be run here
  double seconds = HUGE_VAL;  // after about this long, the rest of the range is left undone
  PartialEnsemble done;       // what was done elsewhere; gather() adds to it

  /// Runs the range on all workers. Once no run is missing, returns the completed tally, with
  /// every row of `outcomes` filled. Otherwise the work is in `done`.
  std::optional<Tally> gather(const Engine& engine, const Plan& plan, Outcomes& outcomes,
                              Control& control);

 private:
  using Clock = std::chrono::steady_clock;

  /// Cuts `range` short if the time runs out.
  std::optional<Tally> run_batches(const Engine& engine, const Plan& plan, Outcomes& outcomes,
                                   Control& control);

  Clock::time_point made_ = Clock::now();
};

}  // namespace netspread
