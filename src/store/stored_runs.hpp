#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>
#include "base/context.hpp"

namespace netspread {

/// Hands a result folder's summary to `take`. Refuses one that is absent, damaged or too new.
void read_stored_summary(const std::string& option, const std::string& folder,
                         std::string_view command, Context& context,
                         const std::function<void(const nlohmann::json&)>& take);

/// The folder that `simulate --out` wrote, as far as `compare` needs it.
struct StoredRuns {
  /// `option` is the operand that names the folder.
  StoredRuns(const std::string& option, std::string path_of_folder, Context& context);

  /// One column of runs.csv. Refuses an unknown name, or a table that is damaged.
  std::vector<double> read_outcome(const std::string& name, Context& context) const;

  std::string option;
  std::string folder;
  std::string model;
  double nodes = 0;
  std::uint64_t runs = 0;
  double until = HUGE_VAL;
  std::string time_unit;
  bool had_stopped_spreading = false;  // in every run, by `until`
  std::vector<std::string> statuses;
  std::string stop_rule;
  bool was_stopped = false;  // by that, in some run
  std::uint64_t seed = 0;
  std::uint64_t run_seed = 0;
  std::optional<FixedDraws> drawn_once;  // unknown in the results of 0.1.0
};

}  // namespace netspread
