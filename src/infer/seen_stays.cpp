#include "infer/seen_stays.hpp"

#include <boost/math/special_functions/gamma.hpp>

#include "base/text.hpp"
#include "infer/stay_law.hpp"

namespace netspread {
namespace {

/// The cumulative hazard of a stay, which is the number of exits to expect in so long a time.
double exits_to_expect(const StayLaw& law, double length, Time time) {
  double exits = law.leaving * length;
  if (!law.has_memory()) return exits;
  if (time == Time::continuous) return exits - std::log(std::max(law.outlasts(length), 1e-300));
  for (int step = 1; step <= length; ++step) {
    const auto [reached, ends] = law.ending_at(step);
    if (reached <= 0) break;
    exits += law.passing * ends / reached;
  }
  return exits;
}

/// NaN for a state that a contact or a fixed period can end, which this does not judge.
std::vector<double> expected_exits(const Process& process, const SeenStays& seen) {
  std::vector<double> exits(process.state_count());
  const StayLaws laws(process);
  for (const auto& [node, state, length] : seen.stays) {
    const StayLaw& law = laws.of(node, state);
    const bool is_fixed = law.longest < HUGE_VAL && process.time == Time::continuous;
    exits[state] += is_fixed ? NAN : exits_to_expect(law, length, process.time);
  }
  for (const InducedTransition& transition : process.induced) exits[transition.from] = NAN;
  return exits;
}

/// The lesser tail of a Poisson count. Given the time at risk, exits vary no more than that.
double tail_of(double count, double mean) {
  return std::min(boost::math::gamma_q(count + 1, mean),
                  count > 0 ? boost::math::gamma_p(count, mean) : 1);
}

}  // namespace

SeenStays::SeenStays(const EventList& list, const Plan& plan) {
  auto event = list.events.begin();
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    State state = 0;
    double since = 0;
    for (; event != list.events.end() && event->node == node; ++event) {
      if (event->time > 0) ++moves[{state, event->to}];
      stays.push_back({node, std::exchange(state, event->to), event->time - since});
      since = event->time;
    }
    stays.push_back({node, state, *plan.until - since});
  }
}

std::string misfit_of_stays(const OpenPlan& open, const EventList& list,
                            const Posterior& posterior) {
  constexpr std::size_t draws = 16;
  const SeenStays seen(list, open.plan);
  Plan plan = open.plan;
  const std::size_t states = plan.state_count();
  std::vector<double> exits(states), expected(states), tails(states);
  for (const auto& [kind, count] : seen.moves) exits[kind.first] += count;
  for (const Tuple& values : posterior.some_draws(draws)) {
    plan.set_problem(open.at(values));
    const std::vector<double> means = expected_exits(plan.process, seen);
    for (const State state : states_below(states)) {
      expected[state] += means[state] / draws;
      tails[state] +=
          (std::isfinite(means[state]) ? tail_of(exits[state], means[state]) : 1) / draws;
    }
  }
  const auto worst = static_cast<std::size_t>(std::ranges::min_element(tails) - tails.begin());
  if (tails[worst] > 1e-4) return "";
  return fmt::format(
      "The data have {} moves out of {}, where the time spent there would give about {}.",
      readable(exits[worst]), plan.process.model.states[worst],
      readable(std::round(expected[worst])));
}

}  // namespace netspread
