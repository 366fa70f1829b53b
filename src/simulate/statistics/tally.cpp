#include "simulate/statistics/tally.hpp"

#include <algorithm>
#include <numeric>
#include "base/huge_pages.hpp"

namespace netspread {

void Outcomes::record_counts(const Plan& plan, std::size_t run, const Census& census,
                             std::uint32_t lane) {
  for (const State state : states_below(plan.state_count()))
    finals[run * plan.state_count() + state] = census.present(0, state)[lane];
  if (places.width == 0) return;
  double* own = &figures[run * places.width];
  for (std::size_t quantity = 0; quantity <= census.infected(); ++quantity)
    own[places.entered + quantity] = static_cast<double>(census.entered(0, quantity)[lane]);
  for (std::size_t layer = 0; layer < plan.network().layers.size(); ++layer)
    own[places.by_layer + layer] = static_cast<double>(census.infections_in(layer)[lane]);
}

Series empty_series(const Plan& plan) {
  Series series(
      plan.cell_count(), !plan.every_given,
      Series::most_points(std::max(plan.cell_count(), plan.cells_shown), plan.process.time));
  if (plan.until) series.reach(plan.tick_from(*plan.until));
  return series;
}

Tally::Tally(const Plan& plan)
    : series(empty_series(plan)),
      incidence(plan.cell_count() + plan.part_count()),
      major_incidence(incidence),
      ever_by_group(plan.groups.names.size()),
      width_(plan.state_count() + 3),
      nodes_(on_huge_pages<std::uint32_t>(
          plan.detail == Detail::nodes ? plan.network().node_count() * width_ : 0)) {
  std::vector<std::uint32_t> highest(plan.quantity_count(), plan.network().node_count());
  for (const NodeId size : plan.groups.sizes)
    highest.insert(highest.end(), plan.quantity_count(), size);
  if (plan.runs * highest.size() >= std::accumulate(highest.begin(), highest.end(), std::size_t{0}))
    series.try_differences(highest, !plan.until);
  major_series = series;
}

void Tally::merge(Tally other) {
  series.merge(std::move(other.series));
  major_series.merge(std::move(other.major_series));
  incidence.merge(std::move(other.incidence));
  major_incidence.merge(std::move(other.major_incidence));
  for (std::size_t group = 0; group < ever_by_group.size(); ++group) {
    ever_by_group[group].merge(other.ever_by_group[group]);
  }
  for (NodeId node = 0; node < nodes_.size() / width_; ++node) {
    for (const State state : states_below(width_ - 3))
      ended_in(node, state) += other.ended_in(node, state);
    ever_infected(node) += other.ever_infected(node);
    add_infection_time(node, other.time_digits(node));
  }
  for (const auto& [node, carries] : other.time_carries_) time_carries_[node] += carries;
}

double Tally::infection_time_sum(NodeId node) const {
  const auto carries = time_carries_.find(node);
  return static_cast<double>(time_digits(node)) +
         (carries == time_carries_.end() ? 0 : 0x1p64 * static_cast<double>(carries->second));
}

void Tally::complete(const Plan& plan) {
  major_series.reach(series.last_tick());
  series.merge(major_series);
  incidence.merge(major_incidence);
  if (plan.detail != Detail::nodes) return;
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    const State start = plan.starts.fixed[node];
    if (plan.process.model.infected(start)) ever_infected(node) = plan.runs;
    std::uint32_t elsewhere = 0;
    for (const State state : states_below(plan.state_count())) {
      if (state != start) elsewhere += ended_in(node, state);
    }
    ended_in(node, start) = plan.runs - elsewhere;
  }
}

}  // namespace netspread
