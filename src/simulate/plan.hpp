#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include <algorithm>
#include "model/open_problem.hpp"
#include "network/attributes.hpp"

namespace netspread {

inline constexpr std::uint64_t max_runs = 100'000'000;
inline constexpr std::uint32_t max_steps = 1'000'000'000;
inline constexpr std::size_t max_groups = 10'000;
inline constexpr std::uint64_t max_logged_events = 10'000'000;

class Observer;

/// How much is kept of the runs. Each holds those before it.
enum class Detail {
  outcomes,  // a row for each run
  curves,
  nodes,
};

/// A sample of values for some parameters, which the runs take in turn.
struct ParameterDraws {
  std::vector<std::string> names;
  std::vector<std::vector<double>> rows;
  OpenProblem open;

  Problem bound_at(std::span<const double> row) const {
    return bind_problem(open, parameter_values(names, row, "--unknown "));
  }
};

/// A problem, and how its runs are to be made and recorded.
struct Plan : Problem {
  Groups groups;  // empty without --group-by
  std::uint32_t runs = 1;
  std::uint64_t seed = 0;        // of the runs
  std::uint64_t setup_seed = 0;  // of what was drawn once for them all

  std::optional<double> until;  // without it, a run goes on until nothing can change
  bool until_given = false;
  double every = 1;  // the length of a tick of the reporting grid
  bool every_given = false;
  // `every` as a decimal fraction, if it is one, so that the third tick of 0.1 is exactly 0.3.
  double every_digits = 0;
  double every_divisor = 1;
  std::size_t cells_shown =
      0;  // at each point of the curves, if more than they count; it thins them
  Detail detail = Detail::nodes;
  Observer* observer = nullptr;  // the caller's own, for a plan of one run

  std::shared_ptr<const ParameterDraws> draws;  // if there are any, `process` has a typical one

  NodeId major_threshold = UINT32_MAX;  // the least final size of a major outbreak
  bool tells_major = true;  // if not, that is too few cases for the summary to open with
  std::uint32_t logged_runs = 0;
  bool quasi_stationary = false;

  void set_problem(Problem problem) { static_cast<Problem&>(*this) = std::move(problem); }

  /// Counts are kept by part: part 0 is the whole network, and part g + 1 is group g.
  std::size_t part_count() const { return groups.names.size() + 1; }
  std::size_t cell_count() const { return part_count() * quantity_count(); }
  std::size_t cell(std::size_t part, std::size_t quantity) const {
    return part * quantity_count() + quantity;
  }
  /// Times of infection are summed as whole multiples of this.
  double time_quantum() const {
    if (process.time == Time::discrete) return 1;
    return until > 0 ? *until * 0x1p-40 : every_given ? every * 0x1p-20 : every;
  }

  /// The first tick that is not before this time.
  std::uint64_t tick_from(double time) const;
  /// The last tick falls on `until`, even if that is nearer than a whole tick.
  double time_of(std::uint64_t tick) const {
    return std::min(uncapped_time_of(tick), until.value_or(HUGE_VAL));
  }
  double uncapped_time_of(std::uint64_t tick) const {
    const auto ticks = static_cast<double>(tick);
    return every_divisor == 1 ? ticks * every : ticks * every_digits / every_divisor;
  }
};

}  // namespace netspread
