// When runs stop, and the grid on which their curves are reported.
#include "simulate/horizon.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "model/state_graph.hpp"
#include "simulate/statistics/persistence.hpp"

namespace netspread {
namespace {

constexpr double most_ticks = 0x1p62;

/// For runs that have no `until`.
void refuse_if_never_ending(const Plan& plan) {
  if (const Policy* policy = plan.policies.self_sustaining()) {
    refuse("{}: the policy {} could set itself off for ever; give it times or to, or set --until",
           policy->where, quote(policy->name));
  }
  if (!plan.delay) return;
  if (std::ranges::any_of(plan.policies.list,
                          [](const Policy& each) { return each.lifts || each.until; }))
    refuse("delayed attempts may wait for ever for a status to end; set --until");
  const auto moves = [](const Policy& each) {
    return !each.is_intervention() && !each.moves.empty();
  };
  const auto may_attempt_for_ever = [](const StateTransitions& own) {
    const auto is_sure = [](const SpontaneousTransition* exit) { return exit->value.min() > 0; };
    return !own.induces.empty() && own.sojourn == nullptr &&
           std::ranges::none_of(own.spontaneous, is_sure);
  };
  if (std::ranges::any_of(plan.policies.list, moves) &&
      std::ranges::any_of(transitions_by_state(plan.process), may_attempt_for_ever))
    refuse("delayed attempts may wait for ever for a policy to move a node; set --until");
}

void refuse_endless_imports(const Problem& problem) {
  for (const Policy& policy : problem.policies.list) {
    if (!policy.is_endless_clock() || !policy.infects(problem.process.model)) continue;
    refuse("{}: the policy {} brings in cases for ever; give it times or to, or set --until",
           policy.where, quote(policy.name));
  }
}

std::optional<double> default_until(const Plan& plan) {
  if (plan.policies.steered) return std::nullopt;  // The caller says how far they go.
  if (plan.process.model.dynamics == Dynamics::bitstring) return 2000;  // as published
  refuse_if_never_ending(plan);
  if (plan.can_go_on_for_ever()) return usual_cut_off(plan);
  refuse_endless_imports(plan);
  if (plan.delay && plan.temporal && plan.temporal->repeats())
    refuse("delayed attempts may miss repeating contacts for ever; set --until");
  return std::nullopt;
}

void refuse_if_too_frequent(const Policy& policy, const Plan& plan) {
  constexpr double most_firings = 1e7;
  if (policy.every == 0 || plan.process.time == Time::discrete) return;
  const double usual =
      std::max(slowest_sojourn(plan.process), policy.lasts ? policy.lasts->period.mean() : 0);
  const double span = std::min(policy.to, plan.until.value_or(policy.from + usual)) - policy.from;
  if (std::min(span / policy.every, static_cast<double>(policy.times)) <= most_firings) return;
  refuse("{}: every = {:g} would fire over {} times in a run; raise it", policy.where, policy.every,
         readable(most_firings));
}

/// A power of two far below the quickest thing that happens. The series thins it as runs go on.
double fine_tick(const Plan& plan) {
  const Process& process = plan.process;

  std::vector<double> spans;
  spans.reserve(process.spontaneous.size() + process.sojourns.size());
  for (const SpontaneousTransition& transition : process.spontaneous)
    spans.push_back(1 / transition.value.max());
  for (const Sojourn& sojourn : process.sojourns) spans.push_back(sojourn.period.mean());
  for (const Scaling& each : plan.policies.scalings)
    spans.insert(spans.end(), {each.from, each.to});
  for (const Policy& each : plan.policies.list) {
    spans.insert(spans.end(), {each.from, each.to, each.every, each.delay.period.mean(),
                               each.lasts ? each.lasts->period.mean() : 0});
  }
  if (plan.delay) spans.push_back(plan.delay->mean());
  if (plan.temporal) spans.push_back(plan.temporal->length());
  std::erase_if(spans, [](double span) { return span <= 0 || std::isinf(span); });
  const double longest = spans.empty() ? 0 : std::ranges::max(spans);

  double quickest = spans.empty() ? longest_time : std::ranges::min(spans);
  for (const InducedTransition& transition : process.induced) {
    if (const double rate = transition.bound(); rate > 0) quickest = std::min(quickest, 1 / rate);
  }
  const double tick = std::max({quickest * 0x1p-20, longest * 0x1p-40, shortest_time});
  return std::ldexp(1, std::ilogb(std::min(tick, longest_time)));
}

void find_decimal_digits(Plan& plan) {
  double divisor = 1;
  for (int places = 0; places <= 22; ++places, divisor *= 10) {
    const double digits = std::round(plan.every * divisor);
    if (digits / divisor != plan.every) continue;
    plan.every_digits = digits;
    plan.every_divisor = divisor;
    return;
  }
}

}  // namespace

std::uint64_t Plan::tick_from(double time) const {
  if (process.time == Time::discrete && every == 1 && time <= max_steps)
    return static_cast<std::uint32_t>(time);
  if (time / every > most_ticks) {
    if (every_given) refuse("--every: the curves would have far too many rows; raise it");
    refuse("a run has not ended by time {:g}, as some rate is tiny beside the others; set --until",
           every * most_ticks);
  }
  auto tick = static_cast<std::uint64_t>(std::ceil(time / every));
  while (tick > 0 && uncapped_time_of(tick - 1) >= time) --tick;  // the division may round
  while (uncapped_time_of(tick) < time) ++tick;
  return tick;
}

double usual_cut_off(const Plan& plan) {
  if (!plan.temporal) return 100;
  const double length = plan.temporal->length();
  if (plan.process.time == Time::continuous) return length;
  return std::min<double>(std::ceil(length), max_steps);
}

void set_horizon(Plan& plan, std::optional<double> until, std::optional<double> every,
                 Warnings& warnings) {
  plan.until = until;
  plan.until_given = until.has_value();
  if (!plan.until) plan.until = default_until(plan);
  if (!plan.until && !plan.policies.steered) note_endless_imports(plan.process, warnings);
  for (const Policy& policy : plan.policies.list) refuse_if_too_frequent(policy, plan);
  plan.every_given = every.has_value();
  plan.every = every.value_or(1);
  if (plan.process.time == Time::continuous) {
    if (!plan.every_given)
      plan.every = plan.until > 0 ? round_up_to_1_2_5(*plan.until / 200) : fine_tick(plan);
    if (plan.every_given || plan.until > 0) find_decimal_digits(plan);
  }
  const auto note_late = [&](const auto& each, double delay) {
    if (!plan.until || each.from + delay <= *plan.until) return;
    if (!plan.until_given) {
      refuse("{} comes after time {}, when the runs of this model stop by default; set --until",
             each.where, *plan.until);
    }
    warnings.add("{} comes after the runs stop at time {}; raise --until", each.where, *plan.until);
  };
  for (const Scaling& each : plan.policies.scalings) note_late(each, 0);
  // The delay of a move counts too, as it is often that move which calls for a cut-off.
  for (const Policy& each : plan.policies.list)
    note_late(each, each.moves.empty() ? 0 : each.delay.period.mean());
}

void note_endless_imports(const Process& process, Warnings& warnings) {
  if (!StateGraph(process).is_fed(only(0))) return;
  warnings.add(
      "infection from outside never ends, so it goes on until nobody is left to infect; "
      "set --until");
}

}  // namespace netspread
