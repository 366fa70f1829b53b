// A plan, arranged by state for the events engine. Read-only, and shared by all threads.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "simulate/engines/contact_timeline.hpp"
#include "simulate/engines/events/arc_rates.hpp"
#include "simulate/engines/events/gamma_slices.hpp"
#include "simulate/fixed_clock.hpp"
#include "simulate/plan.hpp"
#include "simulate/run/run.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread::events {

/// Stands for the end of a run without --until. Times a degree, it is still finite.
inline constexpr double never = 1e200;

struct InducedSampler {
  const InducedTransition* transition;
  std::uint8_t index;             // in Process::induced
  std::optional<ArcRates> rates;  // none if its attempts follow Plan::delay

  /// The arcs of its layer.
  const Adjacency& out() const { return transition->network->out; }
  const NodeId* targets() const { return rates ? rates->targets() : out().ends.data(); }
};

struct Departure {
  double wait = HUGE_VAL;
  State to = 0;
};

/// The first of a state's spontaneous transitions, whose rates are rate(transition).
template <typename Rate>
Departure draw_departure(const StateTransitions& state, Random& random, Rate rate) {
  Departure first;
  for (const SpontaneousTransition* transition : state.spontaneous) {
    const double wait = random.exponential() / std::abs(rate(*transition));
    if (wait < first.wait) first = {wait, transition->to};
  }
  return first;
}

struct Setup {
  Setup(const Plan& whole_plan, const Control& control);

  bool can_become(State from, State to) const { return contains(later_states[from], to); }
  /// Records a run that has no event left. It lasts to the horizon if anything could still happen.
  void finish(Run& run, Tally& tally, Outcomes& outcomes) const;

  /// When a wait of this law ends, if it begins now.
  double draw_end(const Distribution& law, double now, Random& random) const {
    return law.is_fixed() ? clock.add(now, law.mean()) : now + law.sample(random);
  }
  double draw_sojourn_end(const Sojourn& sojourn, NodeId node, double now, Random& random) const {
    const auto& slices = sojourn_slices[sojourn.from];
    return slices ? now + slices->sample(random) : draw_end(sojourn.period_of(node), now, random);
  }

  /// That a delayed attempt succeeds. A weight w counts as w tries.
  static double chance(const InducedTransition& transition, NodeId source, ArcId arc,
                       double factor = 1);

  const Plan& plan;
  const Adjacency& out;
  double horizon;
  FixedClock clock;
  std::vector<InducedSampler> induced;
  std::vector<std::optional<ContactTimeline>> timelines;  // by layer, for one_way_runner()
  std::vector<StateTransitions> states;
  std::array<StateSet, max_states> later_states{};  // that can follow each, however late
  std::array<std::unique_ptr<GammaSlices>, max_states>
      sojourn_slices;                         // where they serve the period
  std::unique_ptr<GammaSlices> delay_slices;  // if they serve the delay, and every attempt succeeds
};

}  // namespace netspread::events
