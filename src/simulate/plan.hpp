#pragma once

#include <cstdint>
#include <optional>

#include "base/job.hpp"
#include "model/intervention.hpp"
#include "model/process.hpp"
#include "model/schedule.hpp"
#include "model/starts.hpp"
#include "network/attributes.hpp"

namespace netspread {

inline constexpr std::uint64_t max_runs = 100'000'000;
inline constexpr std::uint32_t max_steps = 1'000'000'000;
inline constexpr std::size_t max_groups = 10'000;
inline constexpr std::uint64_t max_logged_events = 10'000'000;

/// Everything that an ensemble of runs is to do, checked.
struct Plan {
  Process process;
  Starts starts;
  Groups groups;  // empty without --group-by
  std::uint32_t runs = 1;
  std::uint64_t seed = 0;        // of the runs
  std::uint64_t setup_seed = 0;  // of what was drawn once for them all

  std::optional<double> until;  // without it, a run goes on until nothing can change
  bool until_given = false;
  double every = 1;  // the length of a tick of the reporting grid
  bool every_given = false;
  double every_digits = 0;  // used if `every` is these over the divisor, so that 3 x 0.1 is 0.3
  double every_divisor = 1;

  // What course_options() ask for:
  std::optional<Distribution> delay;  // between a source's attempts to infect along an arc
  std::optional<Schedule> schedule;
  std::vector<Intervention> interventions;
  std::uint32_t logged_runs = 0;
  bool quasi_stationary = false;

  const Network& network() const { return *process.network; }
  std::size_t state_count() const { return process.state_count(); }

  /// Counts are kept by part: part 0 is the whole network, and part g + 1 is group g.
  std::size_t part_count() const { return groups.names.size() + 1; }
  std::size_t cell_count() const { return part_count() * state_count(); }
  std::size_t cell(std::size_t part, State state) const { return part * state_count() + state; }

  /// The first tick that is not before this time.
  std::uint64_t tick_from(double time) const;
  /// The last tick falls on `until`, even if that is nearer than a whole tick.
  double time_of(std::uint64_t tick) const;
};

/// --until, --every, --group-by, --runs and --run-seed.
OptionList plan_options();

/// The options that only a simulation can serve: --transmission-delay, --temporal, --intervene,
/// --log-runs and --quasi-stationary.
OptionList course_options();

/// Empty without --group-by.
Groups read_groups(const Network& network, Job& job);

/// Also reads the model and the starts.
Plan read_plan(const Network& network, Job& job);

}  // namespace netspread
