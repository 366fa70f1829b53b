#include "theory/threshold/critical_beta.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>

#include <cmath>
#include "base/text.hpp"
#include "numerics/eigensolver.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {
namespace {

/// The beta at which the first chance reaches 1.
double highest_beta(const Process& process, std::span<InducedTransition* const> induced) {
  if (process.time == Time::continuous) return HUGE_VAL;
  const Adjacency& out = process.network->out;
  double most = 0;
  for (const InducedTransition* transition : induced) {
    Transmission unit = *transition;
    unit.beta = 1;
    if (unit.is_uniform())
      most = std::max(most, unit.node_bound());
    else
      out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
        most = std::max(most, unit.strength(source, target, arc));
      });
  }
  return most > 0 ? 1 / most : HUGE_VAL;
}

/// Those of the contacts behind r0 that go by the parameter to be found.
std::vector<InducedTransition*> varied_transitions(Process& process,
                                                   const std::vector<std::size_t>& origins) {
  const auto following = [&](const std::string& name) {
    std::vector<InducedTransition*> induced;
    for (const std::size_t index : origins) {
      InducedTransition& transition = process.induced[index];
      if (std::ranges::count(transition.follows, name) > 0) induced.push_back(&transition);
    }
    return induced;
  };
  std::vector<InducedTransition*> induced = following("beta");
  if (!induced.empty() || origins.empty()) return induced;
  induced = following(process.induced[origins[0]].follows.back());
  if (induced.size() != origins.size()) induced.clear();
  return induced;
}

Finding r0_too_low(double most) {
  return Finding::none(fmt::format("r0 is only {} when the highest chance is 1", readable(most)));
}

/// r0 rises with beta, but not in proportion.
template <typename R0>
Finding search_beta(R0 r0_at, double wanted, double high, double highest) {
  double low = 0, r0_low = r0_at(0);
  if (r0_low >= wanted) {
    return Finding::none(fmt::format("r0 is {} even when beta is 0", readable(r0_low)));
  }
  double r0_high = r0_at(high);
  for (int round = 0; r0_high < wanted; ++round) {
    if (high >= highest) return r0_high * (1 + 1e-9) < wanted ? r0_too_low(r0_high) : Finding{high};
    if (round == 60)
      return Finding::none(fmt::format("r0 stays at {} whatever beta is", readable(r0_high)));
    low = std::exchange(high, std::min(8 * high, highest));
    r0_low = std::exchange(r0_high, r0_at(high));
  }
  if (std::isinf(r0_high))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  const boost::math::tools::eps_tolerance<double> close_enough(32);
  boost::uintmax_t steps = 200;
  const auto [left, right] =
      boost::math::tools::toms748_solve([&](double at) { return r0_at(at) - wanted; }, low, high,
                                        r0_low - wanted, r0_high - wanted, close_enough, steps);
  if (steps >= 200) throw NotConverged("the search for beta");
  return {(left + right) / 2};
}

}  // namespace

Finding beta_for_r0(Process process, const ImmuneSets& immune, double r0, double wanted,
                    const Control& control) {
  std::vector<InducedTransition*> induced;
  bool proportional = false;
  {  // It holds a copy of the process, which may be large.
    const Invasion invasion = linearise(process, immune.any());
    induced = varied_transitions(process, invasion.origins);
    proportional = invasion.is_linear() && induced.size() == invasion.origins.size();
  }
  if (induced.empty()) return Finding::none("the model has no single parameter for transmission");
  const auto r0_at = [&](double beta) {
    for (InducedTransition* transition : induced) transition->beta = beta;
    return NextGeneration(linearise(process, immune.any())).mean_r0(control, immune);
  };
  const double highest = highest_beta(process, induced);
  double beta = induced[0]->beta;
  if (beta == 0) r0 = r0_at(beta = std::min(1.0, highest));
  if (r0 == 0) return Finding::none("no chain of infections can come back on itself, so r0 is 0");
  if (std::isinf(r0))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  if (wanted == r0) return {beta};
  if (!proportional) return search_beta(r0_at, wanted, beta, highest);
  const double most = r0 * highest / beta;
  return wanted > most * (1 + 1e-9) ? r0_too_low(most)
                                    : Finding{std::min(beta * wanted / r0, highest)};
}

}  // namespace netspread
