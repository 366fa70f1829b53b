#include "infer/checks.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "infer/particle_filter.hpp"
#include "network/components.hpp"

namespace netspread {
namespace {

constexpr std::size_t checked_draws = 64;

using Replicates = std::vector<std::vector<double>>;  // [point][replicate]

void add_band(Replicates replicates, FitCheck& check) {
  for (std::vector<double>& values : replicates) {
    std::ranges::sort(values);
    for (auto [list, share] :
         {std::pair(&check.q05, 0.05), {&check.median, 0.5}, {&check.q95, 0.95}})
      list->push_back(values.empty() ? NAN : sorted_quantile(values, share));
  }
}

/// `measure` gives the points of one run from its moves.
Replicates replicate_runs(const OpenPlan& open, const Plan& plan, const Posterior& posterior,
                          Control& control,
                          const std::function<Tuple(const std::vector<Move>&, Random&)>& measure) {
  const std::uint32_t runs = plan.network().node_count() > 100'000 ? 1 : 4;
  const std::vector<Tuple> draws = posterior.some_draws(checked_draws);
  std::vector<Tuple> measured(draws.size() * runs);
  control.begin("Checking the fit", checked_draws);
  parallel_for(draws.size(), [&](std::size_t draw, std::size_t /*worker*/) {
    Plan own = plan;
    open.rebind(own, draws[draw]);
    Random random(plan.seed, "check", draw);
    own.runs = own.logged_runs = runs;
    own.detail = Detail::outcomes;
    own.seed = random.next();
    Control quiet(&control);
    const Ensemble ensemble = simulate(std::move(own), nullptr, quiet);
    for (std::uint32_t run = 0; run < runs; ++run)
      measured[draw * runs + run] = measure(ensemble.outcomes.logs[run], random);
    control.advance();
  });
  Replicates replicates(measured[0].size());
  for (const Tuple& points : measured) {
    for (std::size_t i = 0; i < points.size(); ++i) replicates[i].push_back(points[i]);
  }
  return replicates;
}

/// How many of the times are not after each point.
Tuple counts_so_far(Tuple times, const Tuple& points) {
  std::ranges::sort(times);
  Tuple counts(points.size());
  std::ranges::transform(points, counts.begin(), [&](double point) {
    return static_cast<double>(std::ranges::upper_bound(times, point) - times.begin());
  });
  return counts;
}

/// Whether each row would show a case in this run.
std::vector<bool> observe_run(const std::vector<Move>& log, const Observations& data,
                              const Model& model, Random& random) {
  std::vector<Move> moves = log;
  std::ranges::stable_sort(moves, {}, &Move::node);
  std::vector<bool> shown;
  shown.reserve(data.rows.size());
  for (const Observation& row : data.rows) {
    State state = 0;
    for (const Move& move : std::ranges::equal_range(moves, row.node, {}, &Move::node))
      state = move.time <= row.time ? move.to : state;
    shown.push_back(row.is_test ? random.bernoulli(model.infectious(state) ? data.sensitivity
                                                                           : 1 - data.specificity)
                                : state != 0);
  }
  return shown;
}

}  // namespace

FitCheck check_curve(const OpenPlan& open, const CaseCurve& curve, const Posterior& posterior,
                     Control& control) {
  constexpr double most_surprise = 12;  // as of a count some five standard deviations off
  const std::vector<Tuple> draws = posterior.some_draws(checked_draws);
  std::vector<std::optional<ParticleFilter::Reading>> readings(draws.size());
  control.begin("Checking the fit", checked_draws);
  parallel_for(chain_count, [&](std::size_t part, std::size_t /*worker*/) {
    ParticleFilter filter(open, curve, control);
    filter.set_particles(posterior.particles);
    Random random(open.plan.seed, "check", part);
    for (std::size_t draw = part; draw < draws.size(); draw += chain_count) {
      readings[draw] = filter.read(draws[draw], 16, random);
      control.advance();
    }
  });
  std::erase_if(readings, [](const auto& reading) { return !reading; });
  FitCheck check{"time",
                 curve.counts_present ? "reported in " + curve.name : "reported new " + curve.name};
  Replicates replicates(curve.rows.size());
  double highest = most_surprise;
  for (std::size_t row = 0; row < curve.rows.size(); ++row) {
    const auto& [time, count, line] = curve.rows[row];
    check.x.push_back(time);
    check.data.push_back(count);
    Tuple surprises;
    for (const auto& reading : readings) {
      std::ranges::copy(reading->counts[row], std::back_inserter(replicates[row]));
      surprises.push_back(reading->surprise[row]);
    }
    std::ranges::sort(surprises);
    if (surprises.empty() || sorted_quantile(surprises, 0.25) <= highest) continue;
    highest = sorted_quantile(surprises, 0.25);
    check.doubt = fmt::format(
        "No run comes near the count of {} at time {} ({}, line {}). Check that row, or allow for "
        "more noise with --unknown dispersion=0:50.",
        count, time, curve.file, line);
  }
  add_band(std::move(replicates), check);
  return check;
}

FitCheck check_events(const OpenPlan& open, const EventList& list, const Posterior& posterior,
                      Control& control) {
  Plan plan = open.plan;
  const Model& model = plan.process.model;
  plan.starts = {std::vector<State>(plan.starts.fixed.size())};
  Tuple times;
  for (const EventList::Event& event : list.events) {
    const bool follows = &event != list.events.data() && (&event)[-1].node == event.node;
    if (event.time == 0) plan.starts.fixed[event.node] = event.to;
    if (model.infected(event.to) && !(follows && model.infected((&event)[-1].to)))
      times.push_back(event.time);
  }
  FitCheck check{"time", "infections so far"};
  const double until = *plan.until,
               steps = plan.process.time == Time::discrete ? std::min(until, 50.0) : 50;
  for (int point = 0; point <= steps; ++point) {
    const double time = point == 0 ? 0 : until * point / steps;
    check.x.push_back(plan.process.time == Time::discrete ? std::round(time) : time);
  }
  check.data = counts_so_far(std::move(times), check.x);
  add_band(replicate_runs(open, plan, posterior, control,
                          [&](const std::vector<Move>& log, Random& /*random*/) {
                            Tuple own;
                            for (const Move& move : log) {
                              if (model.infected(move.to) && !model.infected(move.from))
                                own.push_back(move.time);
                            }
                            return counts_so_far(std::move(own), check.x);
                          }),
           check);
  return check;
}

FitCheck check_observations(const OpenPlan& open, const Observations& data, bool by_household,
                            const Posterior& posterior, Control& control) {
  const Components components = find_components(open.plan.network(), control);
  FitCheck check = by_household ? FitCheck{"cases", "households"}
                                : FitCheck{"time", "rows that show a case, so far"};
  std::vector<bool> seen;
  double last = 0;
  for (const Observation& row : data.rows) {
    seen.push_back(row.is_test ? row.is_positive : !contains(row.states, 0));
    last = std::max(last, row.time < HUGE_VAL ? row.time : 0);
  }
  const auto time_of = [&](const Observation& row) {
    return row.time < HUGE_VAL ? row.time : open.plan.until.value_or(last + 1);
  };
  if (by_household) check.x.resize(std::min<NodeId>(std::ranges::max(components.sizes), 20) + 1);
  std::iota(check.x.begin(), check.x.end(), 0);
  if (!by_household) std::ranges::transform(data.rows, std::back_inserter(check.x), time_of);
  std::ranges::sort(check.x);
  check.x.erase(std::unique(check.x.begin(), check.x.end()), check.x.end());
  const auto measure = [&](const std::vector<bool>& shown) {
    Tuple found(by_household ? components.sizes.size() : 0);
    for (std::size_t row = 0; row < shown.size(); ++row) {
      if (shown[row])
        by_household ? static_cast<void>(++found[components.of_node[data.rows[row].node]])
                     : found.push_back(time_of(data.rows[row]));
    }
    Tuple counts = counts_so_far(std::move(found), check.x);
    if (by_household) std::adjacent_difference(counts.begin(), counts.end(), counts.begin());
    return counts;
  };
  check.data = measure(seen);
  add_band(replicate_runs(open, open.plan, posterior, control,
                          [&](const std::vector<Move>& log, Random& random) {
                            return measure(observe_run(log, data, open.plan.process.model, random));
                          }),
           check);
  return check;
}

}  // namespace netspread
