// When runs stop, and the grid on which their curves are reported.
#include "simulate/horizon.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "model/state_graph.hpp"

namespace netspread {
namespace {

constexpr double shortest_time = 1e-100;
constexpr double longest_time = 1e100;
constexpr double most_ticks = 0x1p62;

std::optional<double> read_time(const Plan& plan, Job& job, const std::string& name,
                                bool may_be_0) {
  if (plan.process.time == Time::discrete) {
    const auto steps = job.count(name, may_be_0 ? 0 : 1, max_steps);
    return steps ? std::optional(static_cast<double>(*steps)) : std::nullopt;
  }
  const auto time = job.number(name);
  if (may_be_0 && time == 0) return 0.0;
  if (time && (*time < shortest_time || *time > longest_time)) {
    refuse("{} must be above 0, from 1e-100 to 1e100", flag_name(name));
  }
  return time;
}

std::optional<double> default_until(const Plan& plan) {
  const Process& process = plan.process;
  if (process.model.rule == Rule::bitstring) return 2000;  // as published
  if (!process.can_go_on_for_ever()) {
    if (!plan.delay || !plan.schedule || !plan.schedule->repeats()) return std::nullopt;
    refuse("delayed attempts may miss repeating contacts for ever; set --until");
  }
  if (!plan.schedule) return 100;
  const double length = plan.schedule->length();
  if (process.time == Time::continuous) return length;
  return std::min<double>(std::ceil(length), max_steps);
}

/// 1, 2 or 5 times a power of ten, such that a run has at most 200 ticks.
double round_tick(double until) {
  const int exponent = static_cast<int>(std::floor(std::log10(until / 200)));
  for (const int digits : {1, 2, 5, 10}) {
    const double tick = *to_number(fmt::format("{}e{}", digits, exponent));
    if (until / tick <= 200) return tick;
  }
  return until / 200;
}

/// A power of two far below the quickest thing that happens. The series thins it as runs go on.
double fine_tick(const Plan& plan) {
  const Process& process = plan.process;
  const Network& network = plan.network();
  std::vector<double> spans;
  spans.reserve(process.exits.size() + process.stays.size());
  for (const Exit& exit : process.exits) spans.push_back(1 / exit.value.max());
  for (const Stay& stay : process.stays) spans.push_back(stay.period.mean());
  for (const Intervention& each : plan.interventions)
    spans.insert(spans.end(), {each.from, each.to});
  if (plan.delay) spans.push_back(plan.delay->mean());
  if (plan.schedule) spans.push_back(plan.schedule->length());
  std::erase_if(spans, [](double span) { return span <= 0 || std::isinf(span); });
  const double longest = spans.empty() ? 0 : std::ranges::max(spans);

  const auto highest = [](const std::vector<double>& values) {
    return values.empty() ? 1 : std::ranges::max(values);
  };
  double quickest = spans.empty() ? longest_time : std::ranges::min(spans);
  for (const Contact& contact : process.contacts) {
    const double rate = contact.beta * highest(contact.arc_betas) * highest(network.weights) *
                        contact.infectivity.max() * contact.susceptibility.max();
    if (rate > 0) quickest = std::min(quickest, 1 / rate);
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

double uncapped_time(const Plan& plan, std::uint64_t tick) {
  const auto ticks = static_cast<double>(tick);
  return plan.every_digits / plan.every_divisor != plan.every
             ? ticks * plan.every
             : ticks * plan.every_digits / plan.every_divisor;
}

}  // namespace

std::uint64_t Plan::tick_from(double time) const {
  if (time / every > most_ticks) {
    if (every_given) refuse("--every: the curves would have far too many rows; raise it");
    refuse("a run has not ended by time {:g}, as some rate is tiny beside the others; set --until",
           every * most_ticks);
  }
  auto tick = static_cast<std::uint64_t>(std::ceil(time / every));
  while (tick > 0 && uncapped_time(*this, tick - 1) >= time) --tick;  // the division may round
  while (uncapped_time(*this, tick) < time) ++tick;
  return tick;
}

double Plan::time_of(std::uint64_t tick) const {
  return std::min(uncapped_time(*this, tick), until.value_or(HUGE_VAL));
}

void read_horizon(Plan& plan, Job& job) {
  plan.until = read_time(plan, job, "until", true);
  plan.until_given = plan.until.has_value();
  if (!plan.until) plan.until = default_until(plan);
  if (!plan.until) note_endless_imports(plan.process, job.warnings);
  plan.every_given = job.has("every");
  plan.every = read_time(plan, job, "every", false).value_or(1);
  if (plan.process.time == Time::continuous) {
    if (!plan.every_given) plan.every = plan.until > 0 ? round_tick(*plan.until) : fine_tick(plan);
    if (plan.every_given || plan.until > 0) find_decimal_digits(plan);
  }
  for (const Intervention& each : plan.interventions) {
    if (!plan.until || each.from <= *plan.until) continue;
    job.warnings.add("{} comes after the runs stop at time {}; raise --until", each.where,
                     *plan.until);
  }
}

void note_endless_imports(const Process& process, Warnings& warnings) {
  if (!StateGraph(process).is_fed(only(0))) return;
  warnings.add(
      "infection from outside never ends, so it goes on until nobody is left to infect; "
      "set --until");
}

}  // namespace netspread
