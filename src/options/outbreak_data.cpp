#include "options/outbreak_data.hpp"

#include "formats/io/memory_table.hpp"
#include "formats/table/cells.hpp"
#include "infer/selected_data.hpp"
#include "model/quantity.hpp"
#include "model/state_graph.hpp"
#include "options/count_test.hpp"
#include "options/plan.hpp"
#include "options/spec.hpp"
#include "simulate/horizon.hpp"
#include "simulate/methods.hpp"

namespace netspread {
namespace {

enum NodeRowRole : std::size_t { node_role, time_role, state_role, run_role };

DataTable event_table(OpenedFile file, Context& context) {
  return {std::move(file),
          {{"node id label"}, {"time t step day"}, {"to state"}, {"run", true}},
          context};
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

StateSet states_named(std::string_view names, const Model& model,
                      std::span<const Quantity> quantities, const std::string& where,
                      std::string_view others) {
  StateSet states = 0;
  for (const std::string& name : split(names, '|')) {
    if (std::ranges::count(quantities, name, &Quantity::name) == 0)
      refuse("{}: {} is not a state; write one of {}, several like I|R, {}", where, quote(name),
             join(model.states), others);
    states |= quantities[find_quantity(quantities, name, where)].nodes.states;
  }
  return states;
}

/// The states that a node can be in without having been infected.
StateSet never_infected_states(const Plan& plan) {
  const StateSet infected = plan.process.model.infected_states;
  const StateGraph graph(plan.process);
  StateSet states = only(0);
  for (const NodeId node : plan.starts.fixed_in(~only(0))) states |= only(plan.starts.fixed[node]);
  for (const InitialConditions::Draw& draw : plan.starts.draws) states |= only(draw.state);
  for (std::size_t round = 0; round < plan.state_count(); ++round) {
    for (const State state : states_below(plan.state_count()))
      states |= contains(states & ~infected, state) ? graph.next(state) : 0;
  }
  return states & ~infected;
}

StateSet read_tested_states(const std::string& text, const Plan& plan) {
  const Model& model = plan.process.model;
  const std::vector<Quantity> quantities = quantities_of(model, {});
  if (text != "ever_infected" || std::ranges::count(quantities, text, &Quantity::name) > 0)
    return states_named(text, model, quantities, "--test", "or ever_infected");
  const StateSet ever = StateGraph(plan.process).reached(model.infected_states);
  if (const StateSet both = ever & never_infected_states(plan); both != 0) {
    refuse(
        "--test: a node in {} may or may not have been infected; name the states that test "
        "positive, "
        "as in for=I|R",
        model.states[std::countr_zero(both)]);
  }
  return ever;
}

/// Such tests would all be false alarms, and so be ignored.
void refuse_tests_of_nobody(const Observations& data, const Plan& plan) {
  const auto is_at_end = [](const Observation& row) { return row.is_test && std::isinf(row.time); };
  const auto row = std::ranges::find_if(data.rows, is_at_end);
  const std::vector<StateTransitions> transitions = transitions_by_state(plan.process);
  const auto lasts = [&](State state) {
    return contains(data.tested, state) && !transitions[state].leaves();
  };
  if (row == data.rows.end() || std::ranges::any_of(states_below(transitions.size()), lasts))
    return;
  refuse(
      "{}, line {}: when the outbreak is over, nobody is in a state that the test finds. For a "
      "test of "
      "past infection, add for=ever_infected to --test; else give the time of the test",
      data.file, row->line);
}

/// Whether some node was seen healthy after the start, and never as a case.
bool shows_an_escape(const Observations& data, NodeId nodes) {
  std::vector<bool> is_case(nodes);
  for (const Observation& row : data.rows)
    is_case[row.node] = is_case[row.node] || row.shows_case();
  return std::ranges::any_of(
      data.rows, [&](const Observation& row) { return row.time > 0 && !is_case[row.node]; });
}

/// `listed` has the node of each row, also of one that was left out. Nodes that start in a state of
/// their own need none.
void read_unlisted(Observations& data, std::span<const NodeId> listed, const Plan& plan,
                   std::ptrdiff_t least_doubted, Job& job) {
  std::vector<bool> is_listed(plan.network().node_count());
  for (const NodeId node : listed) is_listed[node] = true;
  std::vector<NodeId> unlisted = plan.starts.fixed_in(only(0));
  std::erase_if(unlisted, [&](NodeId node) { return is_listed[node]; });
  const bool lists_only_cases = std::ranges::count(is_listed, true) >= least_doubted &&
                                !shows_an_escape(data, plan.network().node_count());
  if (lists_only_cases && !unlisted.empty() && job.has("unknown") && !job.has("unlisted")) {
    refuse(
        "{} shows only cases, and has no row for {}. Say with --unlisted healthy that they "
        "escaped, or "
        "with --unlisted unknown that nobody knows",
        data.file, counted(unlisted.size(), "node"));
  }
  if (job.choice("unlisted", {"unknown", "healthy"}) == "unknown") return;
  const StateSet healthy = never_infected_states(plan);
  const StateSet ever = StateGraph(plan.process).reached(plan.process.model.infected_states);
  const bool is_drawn = std::ranges::any_of(
      plan.starts.draws, [&](const auto& draw) { return contains(ever & healthy, draw.state); });
  if (is_drawn)
    refuse(
        "--unlisted healthy can't tell those who are immune at random from past cases; name them, "
        "or "
        "give the model an immune state of its own");
  for (const NodeId node : unlisted)
    data.rows.push_back({node, plan.until.value_or(HUGE_VAL), (healthy & ~ever) | only(0)});
}

void read_test(Observations& data, const Plan& plan, Job& job) {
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
  if (const auto states = spec.take("for")) {
    data.tested = read_tested_states(*states, plan);
    data.names_tested = true;
  }
  if (!spec.take_all().empty() || !spec.arguments().empty())
    refuse(
        "--test: write it like sensitivity=0.9,specificity=0.99, perhaps with for=ever_infected");
}

/// A state of the model wins over the words for a test's result.
void read_result(Observation& row, std::string_view cell, const Model& model,
                 std::span<const Quantity> quantities, const std::string& where) {
  const std::string word = lower(cell);
  row.is_test = (word == "positive" || word == "negative") &&
                std::ranges::count(quantities, cell, &Quantity::name) == 0;
  row.is_positive = row.is_test && word == "positive";
  if (!row.is_test)
    row.states = states_named(cell, model, quantities, where, "positive or negative");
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

OpenedFile open_data(const std::string& option, Job& job) {
  const std::string path = job.required(option);
  auto* frame = job.held<MemoryTable>(option);
  return frame != nullptr ? open_memory_table(*frame) : open_unpacked(path, option, job);
}

Table starts_in_events(const std::string& path, std::string_view option, Context& context) {
  const DataTable events = event_table(open_unpacked(path, option, context), context);
  const std::vector<double> times = times_of_rows(events, "");
  TextList nodes, states;
  for (std::size_t row = 0; row < events.size(); ++row) {
    if (times[row] != 0) continue;
    nodes.push_back(events.columns[node_role][row]);
    states.push_back(events.columns[state_role][row]);
  }
  Table starts{"starts"};
  starts.add("node", std::move(nodes));
  starts.add("state", std::move(states));
  return starts;
}

OptionList event_options() {
  return {{"events", OptionKind::value, OptionType::file, "FILE",
           "Every change of state up to --until, as node,time,to. Rows at time 0 are the starts"}};
}

EventList read_event_list(Plan& plan, Job& job) {
  methods::event_list.require(traits_of(plan));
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
  const DataTable table = event_table(open_data("events", job), job);
  const std::vector<NodeId> nodes = nodes_of_rows(table, plan.network());
  const std::vector<double> times = times_of_rows(table, "");
  EventList list{table.name};
  for (std::size_t row = 0; row < table.size(); ++row) {
    const TextList& runs = table.columns[run_role];
    if (!runs.empty() && runs[row] != runs[0])
      table.fail(row, "a second run begins here; keep one, as --log-runs 1 does");
    check_data_time(table, row, times[row], plan);
    const State to =
        plan.process.model.state(table.columns[state_role][row], table.place(table.lines[row]));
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
           "For positive and negative: sensitivity=0.9,specificity=0.99. Default: both 1. Add "
           "for=ever_infected, or a state or total, unless it finds the infectious"},
          {"unlisted", OptionKind::value, OptionType::name, "WHAT",
           "What holds of the nodes without a row: unknown (default), or healthy to the end"}};
}

Observations read_observations(Plan& plan, std::ptrdiff_t least_doubted, Job& job) {
  methods::observations.require(traits_of(plan));
  const DataTable table(open_data("observed", job),
                        {{"node id label"}, {"time t step day"}, {"state result status"}}, job);
  const std::vector<NodeId> nodes = nodes_of_rows(table, plan.network());
  const std::vector<double> times = times_of_rows(table, "end");
  const std::vector<Quantity> quantities = quantities_of(plan.process.model, {});
  Observations data{.file = table.name, .tested = plan.process.model.infectious_states()};
  for (std::size_t row = 0; row < table.size(); ++row) {
    const std::string_view cell = table.columns[state_role][row];
    if (is_missing(cell) && std::ranges::count(quantities, cell, &Quantity::name) == 0) continue;
    check_data_time(table, row, times[row], plan);
    data.rows.push_back(
        {.node = nodes[row], .time = times[row], .states = 0, .line = table.lines[row]});
    read_result(data.rows.back(), cell, plan.process.model, quantities,
                table.place(table.lines[row]));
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
  if (std::ranges::any_of(data.rows, &Observation::is_test)) read_test(data, plan, job);
  for (Observation& row : data.rows) {
    row.time = std::min(row.time, until.value_or(HUGE_VAL));
    if (!row.is_test) continue;
    row.states = data.tested;
    row.if_in = row.is_positive ? data.sensitivity : 1 - data.sensitivity;
    row.if_not = row.is_positive ? 1 - data.specificity : data.specificity;
  }
  refuse_tests_of_nobody(data, plan);
  read_unlisted(data, nodes, plan, least_doubted, job);
  refuse_recruited_households(plan, data, job.control);
  sort_by_node(data.rows);
  return data;
}

}  // namespace netspread
