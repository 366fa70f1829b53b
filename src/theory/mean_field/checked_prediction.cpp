// No equations see short loops, or outbreaks that die out by chance, and nothing in them shows when
// that matters. A few runs do.
#include "theory/mean_field/checked_prediction.hpp"

#include <numeric>

#include "base/text.hpp"
#include "numerics/eigensolver.hpp"
#include "simulate/statistics/persistence.hpp"
#include "theory/mean_field/long_run.hpp"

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

double sum_of(const std::vector<double>& chances) {
  return std::reduce(chances.begin(), chances.end());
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

bool bears_out(const TrialRuns& runs, const PredictedCurves& curves, const Model& model,
               const Groups& groups) {
  const auto count_in = [&](StateSet states, const std::vector<double>& counts) {
    return nodes_in(states, std::span(counts).first(model.states.size()));
  };
  const auto is_near = [](double predicted, const Statistics& seen) {
    return std::abs(predicted - seen.mean) <= 0.05 * seen.mean + 3 * seen.se + 0.02;
  };
  if (!is_near(sum_of(curves.ever_infected), runs.ever_infected()) ||
      !is_near(count_in(model.infected_states, curves.counts.back()), runs.infected_at_end()))
    return false;
  const PredictedCurves mean = runs.mean_curves();
  if (!agrees_in_detail(curves.ever_infected, mean.ever_infected, runs.count(), groups))
    return false;
  // The runs peak at different times, so their mean curve is lower than their mean peak.
  double mean_peak = 0;
  for (const std::vector<double>& counts : mean.counts)
    mean_peak = std::max(mean_peak, count_in(model.infectious_states(), counts));
  if (curves.peak < 0.9 * mean_peak - 1 || curves.peak > 1.1 * mean.peak + 1) return false;
  const auto predicted = halfway_time(curves), seen = halfway_time(mean);
  return !predicted || !seen || std::abs(*predicted - *seen) <= 0.15 * *seen;
}

/// Equations can't give the mean of outbreaks of which some die out and some don't. On a large
/// network it takes long to see that by solving them.
bool are_not_worth_solving(const Process& process, const TrialRuns& runs) {
  const Statistics size = runs.ever_infected();
  return process.network->out.arc_count() > 100'000 && size.mean > 100 && size.sd > size.mean / 3;
}

class CheckedPredictor {
 public:
  CheckedPredictor(const Process& process, const InitialConditions& starts, const Groups& groups,
                   const TimeGrid& grid, Context& context)
      : process_(process), starts_(starts), groups_(groups), grid_(grid), context_(context) {}

  Prediction predict() const {
    TrialRuns runs = many_runs(raised_.value_or(starts_), {}, {grid_.until});
    PredictionCheck check{.runs = runs.count(), .is_from_small_beginnings = raised_.has_value()};
    check.was_tried = !are_not_worth_solving(process_, runs);
    std::optional<Prediction> solved;
    if (check.was_tried) solved = solve(starts_, groups_, grid_);
    if (solved) check.by_equations = sum_of(solved->curves.ever_infected);
    const std::optional<TrialRuns> settled =
        long_runs(solved ? solved->curves.ever_infected : std::vector<double>());
    if (settled) check.lasting = settled->lasting_share();
    check.agrees = solved && has_right_curves(*solved, runs) &&
                   (!settled || !solved->stationary ||
                    bears_out(*settled, *solved->stationary, process_.model, groups_));
    Prediction prediction = check.agrees ? std::move(*solved) : mean_of(std::move(runs), check);
    if (!settled) prediction.stationary.reset();
    if (settled && !prediction.stationary) prediction.stationary = stationary_of(*settled);
    prediction.check = check;
    return prediction;
  }

 private:
  TrialRuns many_runs(const InitialConditions& from, const Groups& by, const TimeGrid& at) const {
    TrialRuns runs(process_, from, by, at, context_.control);
    runs.make_more(context_.control);
    return runs;
  }

  std::optional<TrialRuns> long_runs(const std::vector<double>& risks) const {
    if (!process_.can_go_on_for_ever()) return std::nullopt;
    auto runs = settled_runs(process_, raised_.value_or(starts_), std::max(*grid_.until, 100.0),
                             risks, context_.control);
    if (!runs) {
      context_.warnings.add(
          "trial runs did not settle in the time that is quickly simulated, so no stationary state "
          "is given; --method {} gives that of the equations",
          name());
    }
    return runs;
  }

  std::optional<Prediction> solve(const InitialConditions& from, const Groups& by,
                                  const TimeGrid& at) const {
    Context quiet(context_.control);  // Runs settle what its notes would only suspect.
    try {
      return netspread::predict(method_, process_, from, by, at, quiet);
    } catch (const NotConverged&) {
      return std::nullopt;
    }
  }

  bool has_right_curves(const Prediction& solved, const TrialRuns& runs) const {
    if (!raised_ && is_plain()) return bears_out(runs, solved.curves, process_.model, groups_);
    const auto plain = solve(raised_.value_or(starts_), {}, {grid_.until});
    return plain && bears_out(runs, plain->curves, process_.model, groups_);
  }

  Prediction mean_of(TrialRuns runs, PredictionCheck& check) const {
    if (raised_) {
      refuse(
          "--infect: so small a chance starts nobody in most runs, and trial runs belie the "
          "equations here; start some nodes, as with random:20, or give --method {}",
          name());
    }
    if (!is_plain()) runs = many_runs(starts_, groups_, grid_);
    check.runs = runs.count();
    check.se = runs.ever_infected().se;
    return {.curves = runs.mean_curves(), .method = method_};
  }

  bool is_plain() const { return !grid_.every && groups_.names.empty(); }
  std::string_view name() const { return approximation_names.at(static_cast<int>(method_)); }

  const Process& process_;
  const InitialConditions& starts_;
  const Groups& groups_;
  const TimeGrid& grid_;
  Context& context_;
  const Approximation method_ = closest_equations(process_, starts_);
  const std::optional<InitialConditions> raised_ = with_higher_chances(starts_, process_.model);
};

}  // namespace

Prediction predict_with_check(const Process& process, const InitialConditions& starts,
                              const Groups& groups, const TimeGrid& grid, Context& context) {
  return CheckedPredictor(process, starts, groups, grid, context).predict();
}

}  // namespace netspread
