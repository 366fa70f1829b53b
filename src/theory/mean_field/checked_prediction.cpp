// No equations see short loops, or outbreaks that die out by chance, and nothing in them shows when
// that matters. A few runs do. Their seed is fixed, so that a prediction depends on the problem
// alone.
#include "theory/mean_field/checked_prediction.hpp"

#include <numeric>

#include "numerics/eigensolver.hpp"
#include "simulate/horizon.hpp"
#include "simulate/simulator.hpp"
#include "simulate/statistics/persistence.hpp"
#include "simulate/statistics/tables.hpp"

namespace netspread {
namespace {

Approximation closest_equations(const Process& process, const InitialConditions& starts) {
  constexpr double most_pair_unknowns = 2e7;
  const Probabilities start = starts.chances(process.state_count());
  const bool serves = has_pair_equations(process, start) &&
                      static_cast<double>(process.network->out.arc_count()) *
                              static_cast<double>(Stages(process, start, true).size()) <=
                          most_pair_unknowns;
  return serves ? Approximation::pair : Approximation::quenched;
}

/// A chance that starts hardly anybody is a way to ask the equations for an outbreak from small
/// beginnings. Runs can only check them at a higher one. Nothing for any other starts.
std::optional<InitialConditions> with_higher_chances(InitialConditions starts, const Model& model) {
  if (!starts.fixed_in(model.infected_states).empty()) return std::nullopt;
  double expected = 0, highest = 0;
  for (const auto& [selector, state] : starts.draws) {
    if (!model.infected(state)) continue;
    if (!selector.chances) return std::nullopt;
    for (const NodeId node : selector.candidates) expected += (*selector.chances)[node];
    highest = std::max(highest, selector.chances->max());
  }
  if (expected == 0 || expected > 0.1) return std::nullopt;
  const NodeValues factor(std::min(20 / expected, std::max(0.2 / highest, 1.0)));
  for (auto& [selector, state] : starts.draws) {
    if (model.infected(state))
      selector.chances = selector.chances->combined(factor, std::multiplies());
  }
  return starts;
}

/// Runs of a problem, as many as are quickly had.
class TrialRuns {
 public:
  TrialRuns(const Process& process, const InitialConditions& starts, const Groups& groups,
            const TimeGrid& grid, Control& control)
      : plan_{.process = process, .starts = starts, .groups = groups, .runs = 16},
        ensemble_(run(grid, control)),
        series_(series_table("series", plan_, ensemble_.tally.series).table) {}

  std::uint32_t count() const { return plan_.runs; }
  Statistics outcome(const std::function<double(std::size_t run)>& of_run) const {
    std::vector<double> values(plan_.runs);
    for (std::size_t run = 0; run < values.size(); ++run) values[run] = of_run(run);
    return statistics_of(std::move(values));
  }
  const Outcomes::Row& row(std::size_t run) const { return ensemble_.outcomes.rows[run]; }
  Statistics ever_infected() const {
    return outcome([&](std::size_t run) { return row(run).ever_infected; });
  }
  Statistics infected_at_end() const {
    return outcome([&](std::size_t run) {
      double infected = 0;
      for (const State state : states_below(plan_.state_count())) {
        if (plan_.process.model.infected(state))
          infected += ensemble_.outcomes.finals[run * plan_.state_count() + state];
      }
      return infected;
    });
  }
  /// Whether their last state is the one that they would keep.
  bool have_settled() const {
    const Persistence found = find_persistence(plan_, ensemble_.outcomes, series_);
    const auto is_over = [&](const Outcomes::Row& each) { return each.end_time < *plan_.until; };
    return found.kind == Persistence::Kind::endemic ||
           std::ranges::all_of(ensemble_.outcomes.rows, is_over);
  }

  PredictedCurves mean_curves() const {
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
    const Table nodes = nodes_table(plan_, ensemble_);
    curves.ever_infected = nodes.numbers("p_ever_infected");
    for (const std::string& state : plan_.process.model.states)
      curves.at_end.push_back(nodes.numbers("p_" + state));
    return curves;
  }

 private:
  Ensemble run(const TimeGrid& grid, Control& control) {
    Warnings unsaid;
    set_horizon(plan_, grid.until, grid.every, unsaid);
    Ensemble first = simulate(plan_, nullptr, control);
    const Network& network = plan_.network();
    const Numbers infections = figure_of_runs(first.outcomes, plan_.quantity_count());
    const double work = (1 + std::reduce(infections.begin(), infections.end()) / plan_.runs) *
                        (4 + static_cast<double>(network.out.arc_count()) / network.node_count());
    const double affordable = (plan_.process.time == Time::discrete ? 1e9 : 1e8) / work;
    if (affordable < 2 * plan_.runs) return first;
    plan_.runs = static_cast<std::uint32_t>(std::min(affordable, work < 100 ? 4096.0 : 1024.0));
    return simulate(plan_, nullptr, control);
  }

  Plan plan_;
  Ensemble ensemble_;
  Table series_;
};

double sum_of(const std::vector<double>& chances) {
  return std::reduce(chances.begin(), chances.end());
}

double count_in(const std::vector<double>& counts, const Model& model,
                bool (Model::*counts_state)(State) const) {
  double nodes = 0;
  for (const State state : states_below(model.states.size()))
    nodes += (model.*counts_state)(state) ? counts[state] : 0;
  return nodes;
}

/// When the first state has lost half of the most that it loses. Nothing if that is hardly any.
std::optional<double> halfway_time(const PredictedCurves& curves) {
  const auto first_state = [](const std::vector<double>& counts) { return counts[0]; };
  const double start = curves.counts[0][0],
               least = std::ranges::min(curves.counts, {}, first_state)[0];
  if (start - least < 10) return std::nullopt;
  const double half = (start + least) / 2;
  std::size_t point = 1;
  while (curves.counts[point][0] > half) ++point;
  const double before = curves.counts[point - 1][0];
  return std::lerp(curves.times[point - 1], curves.times[point],
                   (before - half) / (before - curves.counts[point][0]));
}

bool bears_out(const TrialRuns& runs, const PredictedCurves& curves, const Model& model) {
  const auto is_near = [](double predicted, const Statistics& seen) {
    return std::abs(predicted - seen.mean) <= 0.05 * seen.mean + 3 * seen.se + 0.02;
  };
  if (!is_near(sum_of(curves.ever_infected), runs.ever_infected()) ||
      !is_near(count_in(curves.counts.back(), model, &Model::infected), runs.infected_at_end()))
    return false;
  // The runs peak at different times, so their mean curve is lower than their mean peak.
  const PredictedCurves mean = runs.mean_curves();
  double mean_peak = 0;
  for (const std::vector<double>& counts : mean.counts)
    mean_peak = std::max(mean_peak, count_in(counts, model, &Model::infectious));
  if (curves.peak < 0.9 * mean_peak - 1 || curves.peak > 1.1 * mean.peak + 1) return false;
  const auto predicted = halfway_time(curves), seen = halfway_time(mean);
  return !predicted || !seen || std::abs(*predicted - *seen) <= 0.15 * *seen;
}

}  // namespace

Prediction predict_with_check(const Process& process, const InitialConditions& starts,
                              const Groups& groups, const TimeGrid& grid, Context& context) {
  const Approximation method = closest_equations(process, starts);
  Context quiet(context.control);  // Runs settle what its notes would only suspect.
  const auto solve = [&](const InitialConditions& from, const Groups& by, const TimeGrid& at) {
    try {
      return std::optional(predict(method, process, from, by, at, quiet));
    } catch (const NotConverged&) {
      return std::optional<Prediction>();
    }
  };
  std::optional<Prediction> solved = solve(starts, groups, grid);
  PredictionCheck check{.by_equations = solved ? sum_of(solved->curves.ever_infected) : NAN};
  const auto raised = with_higher_chances(starts, process.model);
  // A stationary state is claimed too, which a short time would not put to the test.
  const bool is_short = process.can_go_on_for_ever() && grid.until < 100.0;
  const bool differs = raised || is_short || grid.every || !groups.names.empty();
  std::optional<TrialRuns> runs;
  if (solved) {
    const TimeGrid span{is_short ? 100 : grid.until};
    const auto other = differs ? solve(raised.value_or(starts), {}, span) : std::nullopt;
    const std::optional<Prediction>& tried = differs ? other : solved;
    runs.emplace(process, raised.value_or(starts), Groups(), span, context.control);
    check.agrees = tried && bears_out(*runs, tried->curves, process.model);
    check.runs = runs->count();
  }
  if (check.agrees) {
    if (process.can_go_on_for_ever() && !solved->stationary)
      context.warnings.add("the stationary state did not converge, so none is given");
    solved->check = check;
    return std::move(*solved);
  }
  if (!runs || differs) runs.emplace(process, starts, groups, grid, context.control);
  check.runs = runs->count();
  check.se = runs->ever_infected().se;
  Prediction mean{.curves = runs->mean_curves(), .method = method, .check = check};
  if (!process.can_go_on_for_ever()) return mean;
  if (runs->have_settled()) {
    mean.stationary = mean.curves.at_end;
  } else {
    context.warnings.add(
        "the runs had not settled by time {:g}, so no stationary state is given; raise --until",
        *grid.until);
  }
  return mean;
}

}  // namespace netspread
