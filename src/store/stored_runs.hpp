#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>
#include "base/context.hpp"
#include "store/stored_result.hpp"

namespace netspread {

/// A result of `simulate`, as far as `compare` needs it.
struct StoredRuns {
  struct Outcome {
    std::vector<double> values;
    std::vector<double> batches;  // as DrawBatches::of_runs()
  };

  /// `option` is the operand that names it.
  StoredRuns(const std::string& option, Job& job);

  /// One column of its runs. Refuses an unknown name, or a table that is damaged.
  Outcome read_outcome(const std::string& column) const;

  StoredResult result;
  std::string name;
  std::string model;
  double nodes = 0;
  std::uint64_t runs = 0;
  double until = HUGE_VAL;
  std::string time_unit;
  bool had_stopped_spreading = false;  // in every run, by `until`
  std::vector<std::string> statuses;
  std::string stop_rule;
  bool was_stopped = false;  // by that, in some run
  bool draws_from_fit = false;
  std::uint64_t seed = 0;
  std::uint64_t run_seed = 0;
  std::optional<FixedDraws> drawn_once;  // unknown in the results of 0.1.0
};

}  // namespace netspread
