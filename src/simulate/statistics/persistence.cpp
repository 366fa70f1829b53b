#include "simulate/statistics/persistence.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "model/state_graph.hpp"

namespace netspread {
namespace {

/// Whether the mean number infected kept within a tenth of its last value over the second half of
/// the runs. A slow process is flat too, so that half must span a few of its sojourns.
bool has_settled(const Plan& plan, const Table& series) {
  if (*plan.until < 5 * slowest_sojourn(plan.process)) return false;
  const Numbers times = series.numbers("time"), means = series.numbers("mean");
  const auto infected_at = [&](std::size_t row) {
    return nodes_in(plan.process.model.infected_states,
                    std::span(means).subspan(row, plan.state_count()));
  };
  const double last = infected_at(means.size() - plan.cell_count());
  const double noise = 4 * std::sqrt(last / plan.runs);
  std::size_t points = 0;
  for (std::size_t row = 0; row < means.size(); row += plan.cell_count()) {
    if (times[row] < *plan.until / 2) continue;
    if (std::abs(infected_at(row) - last) > std::clamp(noise, 0.1 * last, 0.3 * last)) return false;
    ++points;
  }
  return points > 1 && last > 0;
}

}  // namespace

double slowest_sojourn(const Process& process) {
  std::vector<double> rates(process.state_count());
  for (const SpontaneousTransition& transition : process.spontaneous)
    rates[transition.from] += transition.value.mean();
  for (const Sojourn& sojourn : process.sojourns) rates[sojourn.from] += 1 / sojourn.period.mean();
  double slowest = 0;
  for (const double rate : rates) slowest = std::max(slowest, rate > 0 ? 1 / rate : 0);
  return slowest;
}

Persistence find_persistence(const Plan& plan, const Outcomes& outcomes, const Table& series) {
  const Process& process = plan.process;
  const StateGraph graph = plan.state_graph();
  StateSet open = process.induced.empty() ? only(0) : 0;
  for (const InducedTransition& transition : process.induced) open |= only(transition.from);
  for (const State state : states_below(plan.state_count())) {
    if ((graph.reached(only(state)) & open) != 0) open |= only(state);
  }
  std::vector<double> infected;
  for (std::size_t run = 0; run < plan.runs && plan.until; ++run) {
    const auto counts =
        std::span(outcomes.finals).subspan(run * plan.state_count(), plan.state_count());
    const bool could_change = outcomes.rows[run].end_time >= *plan.until;
    if (!could_change || nodes_in(graph.spreaders(), counts) == 0 || nodes_in(open, counts) == 0)
      continue;
    infected.push_back(nodes_in(process.model.infected_states, counts));
  }
  const auto going = static_cast<double>(infected.size());
  using enum Persistence::Kind;
  auto kind = going == 0 ? ended : cut_off;
  if (kind == cut_off && graph.has_reinfection() && has_settled(plan, series)) kind = endemic;
  if (graph.is_fed(only(0))) kind = fed;
  return {kind, going / plan.runs, wilson_interval(going, plan.runs),
          statistics_of(std::move(infected))};
}

void note_ends(const Plan& plan, const Outcomes& outcomes, const Persistence& persistence,
               Warnings& warnings) {
  if (plan.quasi_stationary || plan.process.model.dynamics == Dynamics::bitstring) return;
  if (persistence.kind == Persistence::Kind::cut_off && !plan.until_given) {
    warnings.add(
        "{} of the runs were still going when they stopped at time {}, by default; set --until",
        percent(persistence.probability), readable(*plan.until));
  }
  if (!plan.temporal) return;
  const double length = plan.temporal->length(), unit = plan.temporal->unit();
  const double longest = std::ranges::max(outcomes.rows, {}, &Outcomes::Row::end_time).end_time;
  if (longest < 0.05 * length && persistence.probability == 0) {
    warnings.add(
        "the longest run covered {} of the {} that the contacts span, in the file's time; "
        "if rates are per hour or day, add unit= to --temporal",
        readable(longest * unit), readable(length * unit));
  }
  const auto late =
      std::ranges::count_if(outcomes.rows, [&](const auto& row) { return row.end_time > length; });
  if (!plan.temporal->repeats() && late > plan.runs / 2) {
    warnings.add("the contacts end at time {}, which cut the spread short in {} of the runs",
                 readable(length), percent(static_cast<double>(late) / plan.runs));
  }
}

}  // namespace netspread
