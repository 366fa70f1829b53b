// A plan, arranged by state for the events engine. Read-only, and shared by all threads.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "simulate/events/arc_rates.hpp"
#include "simulate/events/fixed_clock.hpp"
#include "simulate/events/gamma_slices.hpp"
#include "simulate/plan.hpp"

namespace netspread::events {

/// Stands for the end of a run without --until. Times a degree, it is still finite.
inline constexpr double never = 1e200;

struct ContactRule {
  const Contact* contact;
  std::uint8_t index;             // in Process::contacts
  std::optional<ArcRates> rates;  // none if its attempts follow Plan::delay
};

struct Departure {
  double wait = HUGE_VAL;
  State to = 0;
};

struct StateRule {
  std::vector<const Exit*> exits;
  const Stay* stay = nullptr;
  std::unique_ptr<GammaSlices> stay_slices;  // if they serve its period
  std::vector<const ContactRule*> contacts;  // by which it moves its neighbours
  bool exposed = false;                      // a contact can move a node out of it
  std::uint32_t leads_to = 0;                // the states that can follow it, however late

  bool leaves() const { return stay != nullptr || !exits.empty(); }
  bool acts() const { return leaves() || !contacts.empty(); }
  bool can_become(State state) const { return ((leads_to >> state) & 1) != 0; }

  /// The first of the exits, whose rates are rate(exit).
  template <typename Rate>
  Departure draw_exit(Random& random, Rate rate) const {
    Departure first;
    for (const Exit* exit : exits) {
      const double wait = random.exponential() / std::abs(rate(*exit));
      if (wait < first.wait) first = {wait, exit->to};
    }
    return first;
  }
};

struct Rules {
  Rules(const Plan& whole_plan, const Control& control);
  Rules(const Rules&) = delete;
  Rules& operator=(const Rules&) = delete;

  /// When a wait of this law ends, if it begins now.
  double draw_end(const Distribution& law, double now, Random& random) const {
    return law.is_fixed() ? clock.add(now, law.mean()) : now + law.sample(random);
  }
  double draw_stay_end(const StateRule& rule, double now, Random& random) const {
    if (rule.stay_slices) return now + rule.stay_slices->sample(random);
    return draw_end(rule.stay->period, now, random);
  }

  /// That a delayed attempt succeeds. A weight w counts as w tries.
  double chance(const Contact& contact, NodeId source, ArcId arc, double factor = 1) const;

  const Plan& plan;
  const Adjacency& out;
  double horizon;
  FixedClock clock;
  std::vector<ContactRule> contacts;
  std::vector<StateRule> states;
  std::unique_ptr<GammaSlices> delay_slices;  // if they serve the delay, and every attempt succeeds
  std::vector<NodeId> fixed_actors;           // the nodes whose fixed start state acts
};

}  // namespace netspread::events
