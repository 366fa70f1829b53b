#include "infer/checks.hpp"

#include <atomic>
#include <numeric>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "infer/misfit.hpp"
#include "infer/particle_filter.hpp"
#include "infer/seen_stays.hpp"
#include "network/components.hpp"

namespace netspread {
namespace {

constexpr std::size_t checked_draws = 64;

FitCheck::Band band_of(Replicates replicates) {
  FitCheck::Band band;
  for (std::vector<double>& values : replicates) {
    std::ranges::sort(values);
    for (auto [list, share] : {std::pair(&band.q05, 0.05), {&band.median, 0.5}, {&band.q95, 0.95}})
      list->push_back(values.empty() ? NAN : sorted_quantile(values, share));
  }
  return band;
}

/// Gives a check its band, and says where the data lie far outside it.
void judge(Replicates replicates, FitCheck& check) {
  const auto point = outlying_point(check.data, replicates);
  check.band = band_of(std::move(replicates));
  if (!point) return;
  const std::string place =
      check.x_name == "time"
          ? fmt::format("{} at time {}", check.what, readable(check.x[*point]))
          : fmt::format("{} with {}", check.what,
                        counted(static_cast<std::uint64_t>(check.x[*point]), "case"));
  check.misfit = fmt::format("The data have {} {}, where 90% of its runs have {} to {}.",
                             readable(check.data[*point]), place, readable(check.band.q05[*point]),
                             readable(check.band.q95[*point]));
}

std::string misfit_of_curve(const CaseCurve& curve, const FitCheck& check,
                            std::span<const double> scores) {
  const auto off = rows_off_prediction(scores);
  if (!off) return "";
  const std::string first = readable(check.x[off->first]), last = readable(check.x[off->last]);
  if (off->way == OffRows::Way::scattered) {
    return fmt::format("From time {} to {} the counts scatter more than it predicts{}.", first,
                       last, curve.unknown_dispersion ? "" : "; try --unknown dispersion=0:50");
  }
  if (off->first == off->last) {
    return fmt::format("The count at time {} is {}, where the rows before it predict {} to {}.",
                       first, readable(check.data[off->first]),
                       readable(check.ahead.q05[off->first]),
                       readable(check.ahead.q95[off->first]));
  }
  return fmt::format(
      "From time {} to {} the counts lie {} what it predicts from the rows before each.", first,
      last, off->way == OffRows::Way::above ? "above" : "below");
}

std::vector<ParticleFilter::Reading> read_curve(const OpenPlan& open, const CaseCurve& curve,
                                                const Posterior& posterior, Control& control) {
  const std::vector<Tuple> draws = posterior.some_draws(checked_draws);
  std::vector<ParticleFilter::Reading> readings(draws.size());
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
  std::erase_if(readings, [](const ParticleFilter::Reading& reading) { return reading.empty(); });
  return readings;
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
    if (!open.unknowns.empty()) own.set_problem(open.at(draws[draw]));
    if (open.problem.open_starts.empty())
      own.starts = plan.starts;  // which the data may have given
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
                              Random& random) {
  std::vector<Move> moves = log;
  std::ranges::stable_sort(moves, {}, &Move::node);
  std::vector<bool> shown;
  shown.reserve(data.rows.size());
  for (const Observation& row : data.rows) {
    State state = 0;
    for (const Move& move : std::ranges::equal_range(moves, row.node, {}, &Move::node))
      state = move.time <= row.time ? move.to : state;
    shown.push_back(row.is_test
                        ? random.bernoulli(contains(data.tested, state) ? data.sensitivity
                                                                        : 1 - data.specificity)
                        : state != 0);
  }
  return shown;
}

/// Whether any node is in a tested state at the first test, or later.
bool lasts_until_tests(const std::vector<Move>& log, StateSet tested, double first_test) {
  std::int64_t present = 0;
  for (const Move& move : log) {
    if (move.time > first_test && present > 0) break;
    present += int{contains(tested, move.to)} - int{contains(tested, move.from)};
  }
  return present > 0;
}

/// The time of the first test, if positive results could be put down to false alarms unasked.
std::optional<double> first_doubtful_test(const Observations& data) {
  std::optional<double> first;
  for (const Observation& row : data.rows) {
    if (row.is_test) first = std::min(row.time, first.value_or(HUGE_VAL));
  }
  const bool has_positive = std::ranges::any_of(data.rows, &Observation::is_positive);
  return has_positive && data.specificity < 1 && !data.names_tested ? first : std::nullopt;
}

}  // namespace

FitCheck check_curve(const OpenPlan& open, const CaseCurve& curve, const Posterior& posterior,
                     Control& control) {
  constexpr double most_surprise = 12;  // as of a count some five standard deviations off
  const std::vector<ParticleFilter::Reading> readings = read_curve(open, curve, posterior, control);
  FitCheck check{"time",
                 curve.counts_present ? "reported in " + curve.name : "reported new " + curve.name};
  Replicates given_all, ahead;
  Tuple scores;
  double highest = most_surprise;
  for (std::size_t row = 0; row < curve.rows.size(); ++row) {
    const auto& [time, count, line] = curve.rows[row];
    if (line == 0) continue;
    check.x.push_back(time);
    check.data.push_back(count);
    given_all.emplace_back();
    ahead.emplace_back();
    Tuple surprises;
    double at_most = 0, at_least = 0;
    for (const ParticleFilter::Reading& reading : readings) {
      std::ranges::copy(reading[row].given_all, std::back_inserter(given_all.back()));
      std::ranges::copy(reading[row].ahead, std::back_inserter(ahead.back()));
      surprises.push_back(reading[row].surprise);
      at_most += reading[row].at_most / static_cast<double>(readings.size());
      at_least += reading[row].at_least / static_cast<double>(readings.size());
    }
    scores.push_back(std::isnan(count) || readings.empty() ? 0 : normal_score(at_most, at_least));
    std::ranges::sort(surprises);
    if (surprises.empty() || sorted_quantile(surprises, 0.25) <= highest) continue;
    highest = sorted_quantile(surprises, 0.25);
    check.doubt = fmt::format(
        "No run comes near the count of {} at time {} ({}, line {}). Check that row{}.", count,
        time, curve.file, line,
        curve.unknown_dispersion ? "" : ", or allow for more noise with --unknown dispersion=0:50");
  }
  check.band = band_of(std::move(given_all));
  check.ahead = band_of(std::move(ahead));
  check.misfit = misfit_of_curve(curve, check, scores);
  return check;
}

FitCheck check_events(const OpenPlan& open, const EventList& list, const Posterior& posterior,
                      Control& control) {
  Plan plan = open.plan;
  const Model& model = plan.process.model;
  plan.starts = {std::vector<State>(plan.starts.fixed.size())};
  std::vector<Move> seen;
  for (const EventList::Event& event : list.events) {
    const bool follows = !seen.empty() && seen.back().node == event.node;
    if (event.time == 0) plan.starts.fixed[event.node] = event.to;
    seen.push_back(
        {event.time, event.node, no_node, follows ? seen.back().to : State{0}, event.to});
  }
  FitCheck check{"time", "infections so far"};
  const double until = *plan.until,
               steps = plan.process.time == Time::discrete ? std::min(until, 50.0) : 50;
  for (int point = 0; point <= steps; ++point) {
    const double time = point == 0 ? 0 : until * point / steps;
    check.x.push_back(plan.process.time == Time::discrete ? std::round(time) : time);
  }
  // The infections, and after them all other moves.
  const auto measure = [&](const std::vector<Move>& log) {
    Tuple infections, others;
    for (const Move& move : log) {
      const bool infects = model.infected(move.to) && !model.infected(move.from);
      if (infects || move.time > 0) (infects ? infections : others).push_back(move.time);
    }
    Tuple counts = counts_so_far(std::move(infections), check.x);
    std::ranges::copy(counts_so_far(std::move(others), check.x), std::back_inserter(counts));
    return counts;
  };
  const Tuple data = measure(seen);
  const Replicates replicates = replicate_runs(
      open, plan, posterior, control,
      [&](const std::vector<Move>& log, Random& /*random*/) { return measure(log); });
  const std::ptrdiff_t points = std::ssize(check.x);
  check.data.assign(data.begin(), data.begin() + points);
  judge({replicates.begin(), replicates.begin() + points}, check);
  FitCheck others{
      "time", "moves so far that are no infections", check.x, {data.begin() + points, data.end()}};
  judge({replicates.begin() + points, replicates.end()}, others);
  if (check.misfit.empty()) check.misfit = others.misfit;
  if (check.misfit.empty()) check.misfit = misfit_of_stays(open, list, posterior);
  return check;
}

FitCheck check_observations(const OpenPlan& open, const Observations& data, bool by_household,
                            const Posterior& posterior, Control& control) {
  const Components components = find_components(open.plan.network(), control);
  FitCheck check = by_household ? FitCheck{"cases", "households"}
                                : FitCheck{"time", "rows so far that show a case"};
  std::vector<bool> seen;
  double last = 0;
  for (const Observation& row : data.rows) {
    seen.push_back(row.shows_case());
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
  const std::optional<double> first_test = first_doubtful_test(data);
  std::atomic<bool> tests_can_find = !first_test;
  judge(replicate_runs(open, open.plan, posterior, control,
                       [&](const std::vector<Move>& log, Random& random) {
                         if (first_test && lasts_until_tests(log, data.tested, *first_test))
                           tests_can_find = true;
                         return measure(observe_run(log, data, random));
                       }),
        check);
  if (!tests_can_find) {
    refuse(
        "{}: by the model nobody is infectious any more at time {}, so every positive test would "
        "be "
        "a false alarm. For a test of past infection, add for=ever_infected to --test; for one of "
        "present infection, name the states, as in for=I",
        data.file, readable(*first_test));
  }
  return check;
}

}  // namespace netspread
