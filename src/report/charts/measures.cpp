#include "report/charts/measures.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_measures_marked = 6;

/// An intervention as the user wrote it, but for its times.
std::string without_times(const std::string& text) {
  std::vector<std::string> parts = split(text, ',');
  std::erase_if(parts, [](const std::string& part) {
    const std::string_view key = trim(std::string_view(part).substr(0, part.find('=')));
    return key != part && (key == "at" || key == "from" || key == "to");
  });
  return join(parts, ",");
}

/// The plan has them as scalings and as policies, each kind in the order of the options.
std::vector<Chart::Period> intervention_periods(const Plan& plan, const Options& options) {
  std::vector<Chart::Period> periods;
  std::size_t next_scaling = 0, next_policy = plan.policies.shown();
  const auto [first, last] = options.equal_range("intervene");
  for (auto option = first; option != last; ++option) {
    Chart::Period& period = periods.emplace_back(Chart::Period{without_times(option->second)});
    if (trim(option->second).starts_with("scale")) {
      period.from = plan.policies.scalings.at(next_scaling).from;
      period.to = plan.policies.scalings.at(next_scaling++).to;
    } else {
      const Policy& policy = plan.policies.list.at(next_policy++);
      period.from = policy.from;
      period.to = policy.lasts ? policy.from + policy.lasts->period.mean() : policy.to;
    }
    period.at = period.from;
  }
  return periods;
}

void add_first_firings(const Json& summary, std::vector<Chart::Period>& periods) {
  if (!summary.contains("policies")) return;
  for (const auto& policy : summary["policies"].items()) {
    const Json& first = policy.value()["first_time"];
    if (first["median"].is_null()) continue;
    std::string name = policy.key();
    if (policy.value()["probability"] < 1)
      name += fmt::format(" ({} of runs)", percent(policy.value()["probability"]));
    periods.push_back({std::move(name), first["median"], first["q05"], first["q95"], true});
  }
}

}  // namespace

void mark_measures(const Plan& plan, const Output& output, Chart& chart) {
  const double end = chart.traces.at(0).x.back();
  std::vector<Chart::Period> periods = intervention_periods(plan, output.options);
  add_first_firings(output.summary, periods);
  std::erase_if(periods, [&](const Chart::Period& period) { return period.at > end; });
  std::ranges::stable_sort(periods, {}, &Chart::Period::at);
  const std::size_t all = periods.size();
  periods.resize(std::min(all, most_measures_marked));
  for (Chart::Period& period : periods) period.to = std::min(period.to, end);
  if (!std::ranges::all_of(periods, &Chart::Period::uncertain))
    chart.caption += " Grey bars show when interventions act.";
  if (std::ranges::any_of(periods, &Chart::Period::uncertain)) {
    chart.caption += plan.runs == 1 ? " Diamonds mark a policy's first firing."
                                    : " Diamonds mark a policy's first firing: the median and the "
                                      "middle 90% of all runs in which it fires.";
  }
  if (all > periods.size())
    chart.caption += fmt::format(" These are the first {} of {} measures.", periods.size(), all);
  chart.periods = std::move(periods);
}

}  // namespace netspread
