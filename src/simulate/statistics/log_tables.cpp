#include "simulate/statistics/log_tables.hpp"

#include <algorithm>
#include <cmath>
#include "simulate/run/event_log.hpp"

namespace netspread {
namespace {

std::string_view label_or_none(const Plan& plan, NodeId node) {
  return node == no_node ? std::string_view() : plan.network().labels[node];
}

Table events_table(const Plan& plan, const Outcomes& outcomes, const Control& control) {
  Integers runs;
  Numbers times;
  TextList nodes, froms, tos, sources;
  for (std::uint32_t run = 0; run < outcomes.logs.size(); ++run) {
    for (const Move& move : outcomes.logs[run]) {
      control.check();
      runs.push_back(run);
      times.push_back(move.time);
      nodes.push_back(plan.network().labels[move.node]);
      froms.push_back(plan.process.model.states[move.from]);
      tos.push_back(plan.process.model.states[move.to]);
      sources.push_back(label_or_none(plan, move.source));
    }
  }
  Table table{"events"};
  table.add("run", std::move(runs));
  table.add("time", std::move(times));
  table.add("node", std::move(nodes));
  table.add("from", std::move(froms));
  table.add("to", std::move(tos));
  table.add("source", std::move(sources));
  return table;
}

/// One infection of one node. Cases are numbered within their run, in order of time.
struct Case {
  const Move* move;
  std::uint32_t source_case;
  std::uint32_t generation;
  std::uint32_t offspring = 0;
  bool ended = false;
};
constexpr std::uint32_t no_case = UINT32_MAX;

/// `latest` has no_case for each node, and is left so.
std::vector<Case> find_cases(const Model& model, const std::vector<Move>& log,
                             std::vector<std::uint32_t>& latest) {
  std::vector<Case> cases;
  for (const Move& move : log) {
    if (model.infected(move.from) == model.infected(move.to)) continue;
    if (model.infected(move.from)) {
      cases[latest[move.node]].ended = true;
      continue;
    }
    const std::uint32_t parent = move.source == no_node ? no_case : latest[move.source];
    if (parent != no_case) ++cases[parent].offspring;
    latest[move.node] = static_cast<std::uint32_t>(cases.size());
    cases.push_back({&move, parent, parent == no_case ? 0 : cases[parent].generation + 1});
  }
  for (const Case& each : cases) latest[each.move->node] = no_case;
  return cases;
}

/// Sums over runs for a ratio's standard error, since the cases of one run are not independent.
struct Generation {
  double cases = 0;
  double offspring = 0;
  double unfinished = 0;
  double cases_squared = 0;
  double offspring_squared = 0;
  double products = 0;

  double ratio() const { return offspring / cases; }
  double standard_error(double runs) const {
    if (runs < 2) return NAN;
    const double scatter =
        offspring_squared - 2 * ratio() * products + ratio() * ratio() * cases_squared;
    return std::sqrt(std::max(scatter, 0.0) * runs / (runs - 1)) / cases;
  }
};

void add_generations(const std::vector<Case>& cases, std::vector<Generation>& totals) {
  std::vector<Generation> of_run;
  for (const Case& each : cases) {
    if (each.generation == of_run.size()) of_run.emplace_back();
    Generation& generation = of_run[each.generation];
    ++generation.cases;
    generation.offspring += each.offspring;
    generation.unfinished += each.ended ? 0 : 1;
  }
  totals.resize(std::max(totals.size(), of_run.size()));
  for (std::size_t i = 0; i < of_run.size(); ++i) {
    const Generation& own = of_run[i];
    totals[i].cases += own.cases;
    totals[i].offspring += own.offspring;
    totals[i].unfinished += own.unfinished;
    totals[i].cases_squared += own.cases * own.cases;
    totals[i].offspring_squared += own.offspring * own.offspring;
    totals[i].products += own.cases * own.offspring;
  }
}

Table generations_table(const std::vector<Generation>& generations, double runs) {
  Integers numbers, cases, unfinished;
  Numbers ratios, errors;
  for (const Generation& each : generations) {
    numbers.push_back(std::ssize(numbers));
    cases.push_back(static_cast<std::int64_t>(each.cases));
    unfinished.push_back(static_cast<std::int64_t>(each.unfinished));
    ratios.push_back(each.ratio());
    errors.push_back(each.standard_error(runs));
  }
  Table table{"generations"};
  table.add("generation", std::move(numbers));
  table.add("cases", std::move(cases));
  table.add("still_infected", std::move(unfinished));
  table.add("reproduction_number", std::move(ratios));
  table.add("se", std::move(errors));
  return table;
}

}  // namespace

LogTables log_tables(const Plan& plan, const Outcomes& outcomes, const Control& control) {
  std::uint64_t events = 0;  // some may have been logged by other processes
  for (const auto& log : outcomes.logs) events += log.size();
  check_log_size(plan, events);
  Integers runs, numbers, generations, offspring;
  Numbers times, source_cases;
  TextList nodes, sources;
  std::vector<Generation> totals;
  std::vector<std::uint32_t> latest(plan.network().node_count(), no_case);
  for (std::uint32_t run = 0; run < outcomes.logs.size(); ++run) {
    const std::vector<Case> cases = find_cases(plan.process.model, outcomes.logs[run], latest);
    add_generations(cases, totals);
    for (const Case& each : cases) {
      control.check();
      runs.push_back(run);
      numbers.push_back(&each - cases.data());
      times.push_back(each.move->time);
      nodes.push_back(plan.network().labels[each.move->node]);
      sources.push_back(label_or_none(plan, each.move->source));
      source_cases.push_back(each.source_case == no_case ? NAN
                                                         : static_cast<double>(each.source_case));
      generations.push_back(each.generation);
      offspring.push_back(each.offspring);
    }
  }
  Table tree{"transmissions"};
  tree.add("run", std::move(runs));
  tree.add("case", std::move(numbers));
  tree.add("time", std::move(times));
  tree.add("node", std::move(nodes));
  tree.add("source", std::move(sources));
  tree.add("source_case", std::move(source_cases));
  tree.add("generation", std::move(generations));
  tree.add("offspring", std::move(offspring));
  return {events_table(plan, outcomes, control), std::move(tree),
          generations_table(totals, plan.logged_runs)};
}

}  // namespace netspread
