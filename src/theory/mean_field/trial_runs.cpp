#include "theory/mean_field/trial_runs.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "simulate/horizon.hpp"
#include "simulate/statistics/persistence.hpp"
#include "simulate/statistics/tables.hpp"

namespace netspread {

TrialRuns::TrialRuns(const Process& process, const InitialConditions& starts, const Groups& groups,
                     const TimeGrid& grid, Control& control)
    : plan_{Problem{process, starts}, groups, 16} {
  Warnings unsaid;
  set_horizon(plan_, grid.until, grid.every, unsaid);
  run(control);
}

void TrialRuns::run(Control& control) {
  ensemble_.emplace(simulate(plan_, nullptr, control));
  series_ = series_table("series", plan_, ensemble_->tally.series).table;
}

double TrialRuns::affordable() const {
  const Network& network = plan_.network();
  const Numbers infections = figure_of_runs(ensemble_->outcomes, plan_.quantity_count());
  const double work = (1 + std::reduce(infections.begin(), infections.end()) / plan_.runs) *
                      (4 + static_cast<double>(network.out.arc_count()) / network.node_count());
  const double most = work < 100 ? 4096 : 1024;
  if (plan_.process.time == Time::continuous) return std::min(1e8 / work, most);
  // A step looks at every case, however rarely they move.
  const double steps = plan_.until.value_or(0) * infected_at_end().mean;
  return std::min(1e9 / std::max(work, steps), most);
}

void TrialRuns::make_more(Control& control, double at_most) {
  const double runs = std::min(affordable(), at_most);
  if (runs < 2 * plan_.runs) return;
  plan_.runs = static_cast<std::uint32_t>(runs);
  run(control);
}

Statistics TrialRuns::outcome(const std::function<double(std::size_t run)>& of_run) const {
  std::vector<double> values(plan_.runs);
  for (std::size_t run = 0; run < values.size(); ++run) values[run] = of_run(run);
  return statistics_of(std::move(values));
}

double TrialRuns::at_end(std::size_t run, StateSet states) const {
  const std::size_t count = plan_.state_count();
  return nodes_in(states, std::span(ensemble_->outcomes.finals).subspan(run * count, count));
}

Statistics TrialRuns::ever_infected() const {
  return outcome([&](std::size_t run) { return row(run).ever_infected; });
}

Statistics TrialRuns::infected_at_end() const {
  return outcome([&](std::size_t run) { return at_end(run, plan_.process.model.infected_states); });
}

Statistics TrialRuns::in_lasting_runs(State state) const {
  std::vector<double> counts;
  for (std::size_t run = 0; run < plan_.runs; ++run) {
    if (lasts(run)) counts.push_back(at_end(run, only(state)));
  }
  return statistics_of(std::move(counts));
}

double TrialRuns::lasting_share() const {
  return outcome([&](std::size_t run) { return lasts(run) ? 1 : 0; }).mean;
}

bool TrialRuns::are_steady() const {
  const auto is_over = [&](const Outcomes::Row& each) { return each.end_time < *plan_.until; };
  if (std::ranges::all_of(ensemble_->outcomes.rows, is_over)) return true;
  const Numbers times = series_.numbers("time"), means = series_.numbers("mean");
  const std::size_t width = plan_.cell_count();
  const double slight = 0.01 * infected_at_end().mean;
  for (const State state : states_below(plan_.state_count())) {
    const double last = means[means.size() - width + state];
    const double noise = 4 * std::sqrt(last / plan_.runs);
    const double allowed = std::clamp(noise, 0.1 * last, 0.3 * last) + slight;
    for (std::size_t cell = state; cell < means.size(); cell += width) {
      if (times[cell] >= *plan_.until / 2 && std::abs(means[cell] - last) > allowed) return false;
    }
  }
  return true;
}

PredictedCurves TrialRuns::mean_curves() const {
  PredictedCurves curves;
  const Numbers times = series_.numbers("time"), means = series_.numbers("mean");
  for (std::size_t first = 0; first < times.size(); first += plan_.cell_count()) {
    curves.times.push_back(times[first]);
    std::vector<double>& counts = curves.counts.emplace_back();
    for (std::size_t part = 0; part < plan_.part_count(); ++part)
      std::copy_n(&means[first + plan_.cell(part, 0)], plan_.state_count(),
                  std::back_inserter(counts));
  }
  curves.peak = outcome([&](std::size_t run) { return row(run).peak; }).mean;
  curves.peak_time = outcome([&](std::size_t run) { return row(run).peak_time; }).mean;
  const Table nodes = nodes_table(plan_, *ensemble_);
  curves.ever_infected = nodes.numbers("p_ever_infected");
  for (const std::string& state : plan_.process.model.states)
    curves.at_end.push_back(nodes.numbers("p_" + state));
  return curves;
}

bool agrees_in_detail(const std::vector<double>& predicted, const std::vector<double>& seen,
                      double runs, const Groups& groups) {
  // The nodes of a group may rise and fall together, so their errors add up.
  std::vector<double> excess(groups.names.size()), allowed(groups.names.size(), 0.05);
  for (NodeId node = 0; node < seen.size(); ++node) {
    const double difference = predicted[node] - seen[node];
    if (std::abs(difference) > 0.1 + 2.5 / std::sqrt(runs)) return false;
    if (groups.names.empty()) continue;
    const double chance = std::clamp((predicted[node] + seen[node]) / 2, 0.0, 1.0);
    excess[groups.of_node[node]] += difference;
    allowed[groups.of_node[node]] += 0.1 * seen[node] + 4 * std::sqrt(chance * (1 - chance) / runs);
  }
  return std::ranges::equal(excess, allowed,
                            [](double found, double most) { return std::abs(found) <= most; });
}

}  // namespace netspread
