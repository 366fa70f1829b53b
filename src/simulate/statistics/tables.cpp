#include "simulate/statistics/tables.hpp"

#include <array>

namespace netspread {
namespace {

template <typename List, typename Value>
List list_of(std::size_t count, Value value_at) {
  List list(count);
  for (std::uint32_t i = 0; i < count; ++i) list[i] = value_at(i);
  return list;
}

/// A row for each quantity of each part at each point. Returns the last point's statistics.
std::vector<Statistics> fill_curves(
    Table& table, const Plan& plan, std::size_t quantities,
    const std::function<void(const PointVisitor&)>& for_each_point) {
  constexpr std::array<std::pair<const char*, double Statistics::*>, 5> statistics = {
      {{"mean", &Statistics::mean},
       {"sd", &Statistics::sd},
       {"q05", &Statistics::q05},
       {"median", &Statistics::median},
       {"q95", &Statistics::q95}}};
  const std::vector<Quantity> names = quantities_of(plan.process.model, plan.policies.status_names);
  std::vector<Statistics> last;
  Numbers times;
  TextList groups;
  TextList states;
  std::array<Numbers, statistics.size()> values;
  for_each_point([&](std::uint64_t tick, const std::vector<Statistics>& cells) {
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      const std::size_t part = cell / quantities;
      times.push_back(plan.time_of(tick));
      groups.push_back(part == 0 ? "all" : plan.groups.names[part - 1]);
      states.push_back(names[cell % quantities].name);
      for (std::size_t i = 0; i < values.size(); ++i)
        values[i].push_back(cells[cell].*statistics[i].second);
    }
    last = cells;
  });
  table.add("time", std::move(times));
  table.add("group", std::move(groups));
  table.add("state", std::move(states));
  for (std::size_t i = 0; i < values.size(); ++i)
    table.add(statistics[i].first, std::move(values[i]));
  return last;
}

}  // namespace

Curves series_table(std::string name, const Plan& plan, const Series& series) {
  Curves curves{Table{std::move(name)}};
  curves.finals = fill_curves(curves.table, plan, plan.quantity_count(),
                              [&](const PointVisitor& visit) { series.for_each_point(visit); });
  return curves;
}

Table incidence_table(std::string name, const Plan& plan, const Incidence& incidence,
                      const Series& grid) {
  Table table{std::move(name)};
  fill_curves(table, plan, plan.quantity_count() + 1,
              [&](const PointVisitor& visit) { incidence.for_each_point(grid, visit); });
  return table;
}

Numbers figure_of_runs(const Outcomes& outcomes, std::size_t place) {
  return list_of<Numbers>(outcomes.rows.size(), [&](std::size_t run) {
    return outcomes.figures[run * outcomes.places.width + place];
  });
}

Table runs_table(const Plan& plan, const Ensemble& ensemble) {
  const auto& rows = ensemble.outcomes.rows;
  const std::size_t runs = rows.size();
  Table table{"runs"};
  table.add("run", list_of<Integers>(runs, std::identity()));
  table.add("ever_infected",
            list_of<Integers>(runs, [&](auto i) { return rows[i].ever_infected; }));
  table.add("peak", list_of<Integers>(runs, [&](auto i) { return rows[i].peak; }));
  table.add("peak_time", list_of<Numbers>(runs, [&](auto i) { return rows[i].peak_time; }));
  table.add("end_time", list_of<Numbers>(runs, [&](auto i) { return rows[i].end_time; }));
  for (const State state : states_below(plan.state_count())) {
    const auto count = [&](auto i) {
      return ensemble.outcomes.finals[i * plan.state_count() + state];
    };
    table.add(plan.process.model.states[state], list_of<Integers>(runs, count));
  }
  return table;
}

Table nodes_table(const Plan& plan, const Ensemble& ensemble) {
  const Tally& tally = ensemble.tally;
  const NodeId nodes = plan.network().node_count();
  const double runs = plan.runs;
  Table table{"nodes"};
  table.add("node", plan.network().labels);
  table.add("p_ever_infected",
            list_of<Numbers>(nodes, [&](NodeId node) { return tally.ever_infected(node) / runs; }));
  for (const State state : states_below(plan.state_count())) {
    const auto chance = [&](NodeId node) { return tally.ended_in(node, state) / runs; };
    table.add("p_" + plan.process.model.states[state], list_of<Numbers>(nodes, chance));
  }
  table.add("mean_infection_time", list_of<Numbers>(nodes, [&](NodeId node) {
              const double infections = tally.ever_infected(node);
              return infections == 0
                         ? NAN
                         : tally.infection_time_sum(node) / infections * plan.time_quantum();
            }));
  return table;
}

}  // namespace netspread
