#include "options/outbreak_data.hpp"

#include "formats/table/cells.hpp"
#include "model/quantity.hpp"
#include "options/count_test.hpp"
#include "options/plan.hpp"
#include "options/spec.hpp"
#include "simulate/horizon.hpp"

namespace netspread {
namespace {

enum NodeRowRole : std::size_t { node_role, time_role, state_role, run_role };

void refuse_hidden_causes(const Plan& plan, std::string_view option, const Job& job) {
  if (!plan.process.model.has_reactions())
    refuse("{} needs a model of states and reactions, which {} is not", option,
           plan.process.model.name);
  for (const char* name : {"policy", "intervene", "transmission_delay"}) {
    if (job.has(name))
      refuse("{} can't go with {}; fit serves it with --cases", flag_name(name), option);
  }
  if (plan.temporal && plan.temporal->starts_at_random())
    refuse("{} needs to know when each contact was, so --temporal can't have start=random", option);
}

std::vector<NodeId> nodes_of_rows(const DataTable& table, const Network& network) {
  std::vector<std::string> labels;
  labels.reserve(table.size());
  for (std::size_t row = 0; row < table.size(); ++row) {
    labels.emplace_back(table.columns[node_role][row]);
    if (labels.back().empty()) table.fail(row, "the node is missing; fill it in or remove the row");
  }
  return find_nodes(network, labels, table.name);
}

std::vector<double> times_of_rows(const DataTable& table, std::string_view besides) {
  if (is_timestamp(table.columns[time_role][0]))
    table.fail(0,
               "give the times as numbers, counted from the start of the outbreak; only --cases "
               "takes dates");
  return table.numbers(time_role, besides);
}

template <typename Row>
void sort_by_node(std::vector<Row>& rows) {
  std::ranges::stable_sort(rows, {}, [](const Row& row) { return std::pair(row.node, row.time); });
}

void read_test(Observations& data, Job& job) {
  const auto text = job.text("test");
  if (!text) {
    job.warnings.add("{}: the tests were taken as perfect; --test says otherwise", data.file);
    return;
  }
  Spec spec("test:" + *text, "--test");
  for (auto [key, chance] :
       {std::pair("sensitivity", &data.sensitivity), {"specificity", &data.specificity}}) {
    if (const auto given = spec.take(key)) *chance = parse_share(*given, "--test");
    if (*chance < 0 || *chance > 1) refuse("--test: the {} is a chance, from 0 to 1", key);
  }
  if (!spec.take_all().empty() || !spec.arguments().empty())
    refuse("--test: write it like sensitivity=0.9,specificity=0.99");
}

/// A state of the model wins over the words for a test's result.
void read_result(Observation& row, std::string_view cell, const Model& model,
                 std::span<const Quantity> quantities, const std::string& where) {
  const std::string word = lower(cell);
  row.is_test = (word == "positive" || word == "negative") &&
                std::ranges::count(quantities, cell, &Quantity::name) == 0;
  row.is_positive = row.is_test && word == "positive";
  for (const State state : states_below(row.is_test ? model.states.size() : 0))
    row.states |= model.infectious(state) ? only(state) : 0;
  for (const std::string& name : split(row.is_test ? "" : cell, '|')) {
    if (std::ranges::count(quantities, name, &Quantity::name) == 0)
      refuse("{}: {} is not a state; write one of {}, several like I|R, positive or negative",
             where, quote(name), join(model.states));
    row.states |= quantities[find_quantity(quantities, name, where)].nodes.states;
  }
}

}  // namespace

void check_data_time(const DataTable& table, std::size_t row, double time, const Plan& plan) {
  if (std::isnan(time)) table.fail(row, "the time is missing; fill it in or remove the row");
  if (time < 0) table.fail(row, "the time {} is before the outbreak starts, at time 0", time);
  if (std::isinf(time)) return;
  const bool in_steps = plan.process.time == Time::discrete;
  if (in_steps && time != std::floor(time))
    table.fail(row, "the time {} is no whole step; round it, or use --time continuous", time);
  if (time > (in_steps ? max_steps : longest_time) || (time > 0 && time < shortest_time))
    table.fail(row,
               "the time {} is out of range; count from the start of the outbreak, in a usual unit",
               time);
}

OptionList event_options() {
  return {{"events", OptionKind::value, OptionType::file, "FILE",
           "Every change of state up to --until, as node,time,to. Rows at time 0 are the starts"}};
}

EventList read_event_list(Plan& plan, Job& job) {
  refuse_hidden_causes(plan, "--events", job);
  for (const char* name : {"infect", "immune"}) {
    if (job.has(name))
      refuse("{} can't go with --events, whose rows at time 0 are the starts", flag_name(name));
  }
  const auto until = read_until(plan, job);
  if (!until)
    refuse(
        "--events needs --until, the end of observation: who escaped for how long counts as much "
        "as who fell ill");
  set_horizon(plan, until, std::nullopt, job.warnings);
  const DataTable table(job.required("events"), "events",
                        {{"node id label"}, {"time t step day"}, {"to state"}, {"run", true}}, job);
  const std::vector<NodeId> nodes = nodes_of_rows(table, plan.network());
  const std::vector<double> times = times_of_rows(table, "");
  EventList list{table.name};
  for (std::size_t row = 0; row < table.size(); ++row) {
    const TextList& runs = table.columns[run_role];
    if (!runs.empty() && runs[row] != runs[0])
      table.fail(row, "a second run begins here; keep one, as --log-runs 1 does");
    check_data_time(table, row, times[row], plan);
    const State to = plan.process.model.state(
        table.columns[state_role][row], fmt::format("{}, line {}", table.name, table.lines[row]));
    list.events.push_back({nodes[row], times[row], to, table.lines[row]});
  }
  drop_late_rows(list.events, *until, list.file, job.warnings);
  sort_by_node(list.events);
  const auto twin = std::ranges::adjacent_find(list.events, {}, [](const EventList::Event& each) {
    return std::pair(each.node, each.time);
  });
  if (twin != list.events.end()) {
    refuse("{}, line {}: node {} moves at time {} on line {} too; keep one row", list.file,
           twin[1].line, quote(plan.network().labels[twin->node]), twin->time, twin->line);
  }
  return list;
}

OptionList observation_options() {
  return {{"observed", OptionKind::value, OptionType::file, "FILE",
           "Tests or snapshots, as node,time,state. A state may be I|R, positive or negative; a "
           "time may be end"},
          {"test", OptionKind::value, OptionType::text, "SPEC",
           "For positive and negative: sensitivity=0.9,specificity=0.99. Default: both 1"}};
}

Observations read_observations(Plan& plan, Job& job) {
  refuse_hidden_causes(plan, "--observed", job);
  const DataTable table(job.required("observed"), "observed",
                        {{"node id label"}, {"time t step day"}, {"state result status"}}, job);
  const std::vector<NodeId> nodes = nodes_of_rows(table, plan.network());
  const std::vector<double> times = times_of_rows(table, "end");
  const std::vector<Quantity> quantities = quantities_of(plan.process.model, {});
  Observations data{table.name};
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::string_view cell = table.columns[state_role][row];
    if (is_missing(cell) && std::ranges::count(quantities, cell, &Quantity::name) == 0) continue;
    check_data_time(table, row, times[row], plan);
    data.rows.push_back(
        {.node = nodes[row], .time = times[row], .states = 0, .line = table.lines[row]});
    read_result(data.rows.back(), cell, plan.process.model, quantities,
                fmt::format("{}, line {}", table.name, table.lines[row]));
  }
  if (data.rows.empty()) refuse("{}: no row has a state", data.file);
  if (data.rows.size() < table.size())
    job.warnings.add("{}: left out {} without a state", data.file,
                     counted(table.size() - data.rows.size(), "row"));
  const double last = std::ranges::max(data.rows, {}, &Observation::time).time;
  const auto until = read_until(plan, job);
  if (until || last < HUGE_VAL) set_horizon(plan, until.value_or(last), std::nullopt, job.warnings);
  if (!plan.until) set_horizon(plan, std::nullopt, std::nullopt, job.warnings);
  if (plan.until == 0)
    refuse("{}: time 0 is the start of the outbreak, so give later times, or --until", data.file);
  if (until) drop_late_rows(data.rows, *until, data.file, job.warnings);
  if (std::ranges::any_of(data.rows, &Observation::is_test)) read_test(data, job);
  for (Observation& row : data.rows) {
    row.time = std::min(row.time, until.value_or(HUGE_VAL));
    if (!row.is_test) continue;
    row.if_in = row.is_positive ? data.sensitivity : 1 - data.sensitivity;
    row.if_not = row.is_positive ? 1 - data.specificity : data.specificity;
  }
  sort_by_node(data.rows);
  return data;
}

}  // namespace netspread
