#include "simulate/engines/events/events.hpp"

#include <algorithm>
#include "simulate/engines/events/paths.hpp"

namespace netspread::events {
namespace {

/// Whether each node knows on entering a state when it will leave, and what it will do until then.
bool is_foreseeable(const Setup& setup) {
  const Plan& plan = setup.plan;
  // Fixed delays make attempts coincide, which needs drawing lots.
  const bool ties = plan.delay && plan.delay->is_fixed();
  return plan.policies.empty() && !ties && !(plan.temporal && plan.delay) &&
         std::ranges::none_of(setup.states,
                              [](auto& state) { return state.can_be_induced && state.acts(); });
}

bool is_one_way(const Setup& setup) {
  return std::ranges::all_of(setup.induced,
                             [](auto& sampler) { return sampler.transition->from == 0; }) &&
         !setup.plan.process.can_enter(0);
}

/// Whether no source makes more than a few attempts on each arc in one sojourn.
bool wastes_little(const Setup& setup) {
  constexpr double most_attempts = 4;
  for (const InducedSampler& sampler : setup.induced) {
    if (!sampler.rates) return false;
    const StateTransitions& own = setup.states[sampler.transition->inducer];
    double longest = setup.horizon;
    // The mean is no guide to a sojourn with a long tail.
    if (own.sojourn != nullptr &&
        own.sojourn->period.survival(100 * own.sojourn->period.mean()) < 1e-6) {
      longest = std::min(longest, own.sojourn->period.mean());
    }
    const Adjacency& out = sampler.out();
    for (NodeId node = 0; node < out.node_count(); ++node) {
      if (out.degree(node) == 0) continue;
      double exit_rate = 0;
      for (const SpontaneousTransition* each : own.spontaneous) exit_rate += each->value[node];
      const double sojourn = std::min(longest, 1 / exit_rate);
      if (sampler.rates->highest_rate(node) * sojourn <= most_attempts) continue;
      double total = 0;
      for (ArcId slot = out.offsets[node]; slot < out.offsets[node + 1]; ++slot) {
        total += sampler.rates->rate(node, slot);
      }
      if (!(total * sojourn <= most_attempts * (out.degree(node) + 2))) return false;
    }
  }
  return true;
}

class Events : public Engine {
 public:
  Events(const Plan& plan, const Control& control, bool force_general) : setup_(plan, control) {
    if (force_general || !is_foreseeable(setup_)) return;
    if (is_one_way(setup_)) {
      shortcut_ = one_way_runner;
      setup_.timelines = contact_timelines(plan, control);
    } else if (!plan.temporal && wastes_little(setup_)) {
      shortcut_ = recurrent_runner;
    }
  }

  std::uint32_t batch_size() const override { return even_batch_size(setup_.plan); }
  std::unique_ptr<Runs> runs() const override { return general_runs(setup_, Pausing::allowed); }
  std::unique_ptr<Runner> runner() const override {
    return shortcut_ != nullptr ? shortcut_(setup_) : general_runs(setup_, Pausing::ruled_out);
  }

 private:
  Setup setup_;
  std::unique_ptr<Runner> (*shortcut_)(const Setup&) = nullptr;
};

}  // namespace
}  // namespace netspread::events

namespace netspread {

std::unique_ptr<Engine> make_events(const Plan& plan, const Control& control) {
  return std::make_unique<events::Events>(plan, control, false);
}

std::unique_ptr<Engine> make_next_reaction(const Plan& plan, const Control& control) {
  return std::make_unique<events::Events>(plan, control, true);
}

}  // namespace netspread
