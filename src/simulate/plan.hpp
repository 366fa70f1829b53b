#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include <algorithm>
#include "model/initial_conditions.hpp"
#include "model/intervention.hpp"
#include "model/policy.hpp"
#include "model/process.hpp"
#include "model/temporal_network.hpp"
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

struct Plan;

/// Gives a plan these values of its unknown parameters, or refuses them. Thread-safe.
using Rebinder = std::function<void(Plan&, std::span<const double>)>;

/// A sample of values for some parameters, which the runs take in turn.
struct ParameterDraws {
  std::vector<std::string> names;
  std::vector<std::vector<double>> rows;
  Rebinder rebind;
};

/// Everything that an ensemble of runs is to do, checked.
struct Plan {
  Process process;
  InitialConditions starts;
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
  bool bets_on_short_runs = false;  // so that incidence is not kept for coarser grids too
  Observer* observer = nullptr;     // the caller's own, for a plan of one run

  std::shared_ptr<const ParameterDraws> draws;  // if there are any, `process` has a typical one

  std::optional<Distribution> delay;  // between a source's attempts to infect along an arc
  std::optional<TemporalNetwork> temporal;
  std::vector<Intervention> interventions;
  Policies policies;
  NodeId major_threshold = UINT32_MAX;  // the least final size of a major outbreak
  bool tells_major = true;  // if not, that is too few cases for the summary to open with
  std::uint32_t logged_runs = 0;
  bool quasi_stationary = false;

  const Network& network() const { return *process.network; }
  std::size_t state_count() const { return process.state_count(); }

  /// Counts are kept by part: part 0 is the whole network, and part g + 1 is group g.
  std::size_t part_count() const { return groups.names.size() + 1; }
  /// The curves count the states, then the totals, then the statuses.
  std::size_t first_status() const { return state_count() + process.model.totals.size(); }
  std::size_t quantity_count() const { return first_status() + policies.status_names.size(); }
  std::size_t cell_count() const { return part_count() * quantity_count(); }
  std::size_t cell(std::size_t part, std::size_t quantity) const {
    return part * quantity_count() + quantity;
  }
  /// Whether chances or rates can change in the course of a run.
  bool varies() const { return temporal || !interventions.empty() || !policies.list.empty(); }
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

/// Refuses a transmission delay under which some attempt would have a chance above 1.
void check_delay(const Plan& plan, std::string_view where, Warnings& warnings);

}  // namespace netspread
