#include "simulate/events/events.hpp"

#include "simulate/events/paths.hpp"

namespace netspread::events {
namespace {

/// Whether each node knows on entering a state when it will leave, and what it will do until then.
bool is_foreseeable(const Rules& rules) {
  const Plan& plan = rules.plan;
  // Fixed delays make attempts coincide, which needs drawing lots.
  const bool ties = plan.delay && plan.delay->is_fixed();
  return plan.interventions.empty() && !plan.schedule && !ties &&
         std::ranges::none_of(rules.states,
                              [](auto& state) { return state.exposed && state.acts(); });
}

bool is_one_way(const Rules& rules) {
  return std::ranges::all_of(rules.contacts, [](auto& rule) { return rule.contact->from == 0; }) &&
         std::ranges::none_of(rules.states, [](auto& state) { return state.can_become(0); });
}

/// Whether no source makes more than a few attempts on each arc in one stay.
bool wastes_little(const Rules& rules) {
  constexpr double most_attempts = 4;
  for (const ContactRule& contact : rules.contacts) {
    if (!contact.rates) return false;
    const StateRule& rule = rules.states[contact.contact->by];
    double longest = rules.horizon;
    // The mean is no guide to a stay with a long tail.
    if (rule.stay != nullptr && rule.stay->period.survival(100 * rule.stay->period.mean()) < 1e-6) {
      longest = std::min(longest, rule.stay->period.mean());
    }
    const Adjacency& out = rules.out;
    for (NodeId node = 0; node < out.node_count(); ++node) {
      if (out.degree(node) == 0) continue;
      double exit_rate = 0;
      for (const Exit* exit : rule.exits) exit_rate += exit->value[node];
      const double stay = std::min(longest, 1 / exit_rate);
      if (contact.rates->highest_rate(node) * stay <= most_attempts) continue;
      double total = 0;
      for (ArcId slot = out.offsets[node]; slot < out.offsets[node + 1]; ++slot) {
        total += contact.rates->rate(node, slot);
      }
      if (!(total * stay <= most_attempts * (out.degree(node) + 2))) return false;
    }
  }
  return true;
}

class Events : public Engine {
 public:
  Events(const Plan& plan, const Control& control, bool force_general) : rules_(plan, control) {
    if (force_general || !is_foreseeable(rules_)) return;
    if (is_one_way(rules_)) {
      path_ = one_way_runner;
    } else if (wastes_little(rules_)) {
      path_ = recurrent_runner;
    }
  }

  std::uint32_t batch_size() const override { return even_batch_size(rules_.plan); }
  std::unique_ptr<Runner> runner() const override { return path_(rules_); }

 private:
  Rules rules_;
  std::unique_ptr<Runner> (*path_)(const Rules&) = general_runner;
};

}  // namespace
}  // namespace netspread::events

namespace netspread {

std::unique_ptr<Engine> make_events(const Plan& plan, const Control& control, bool force_general) {
  return std::make_unique<events::Events>(plan, control, force_general);
}

}  // namespace netspread
