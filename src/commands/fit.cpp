#include "report/fit.hpp"

#include "base/text.hpp"
#include "commands/command.hpp"
#include "options/case_curve.hpp"
#include "options/network.hpp"
#include "options/outbreak_data.hpp"
#include "options/plan.hpp"
#include "options/unknowns.hpp"

namespace netspread {
namespace {

/// No file holds these values, so the result keeps them for `simulate --fitted`.
void keep_values_from_memory(Request& request, Output& output) {
  const LoadedNetwork* given = request.given_network();
  if (given == nullptr) return;
  // A study's scenario has only a mark for its network, and not the options that shaped it.
  for (const auto& [name, value] : request.has("network") ? given->options : Options()) {
    if (!is_one_of(name, "network nodes add_layer seed threads"))
      output.summary["network"]["options"].push_back(Json::array({name, value}));
  }
  if (!given->held_columns) return;
  Table& nodes = output.tables.emplace_back(Table{"nodes"});
  nodes.add("node", given->network->labels);
  for (const NodeColumn& column : given->network->node_columns) {
    if (column.name != "node" && std::ranges::count(*given->held_columns, column.name) > 0)
      nodes.add(column.name, column.values);
  }
  if (!given->generator.empty() && (!given->used_seed || given->seed() == request.peek("seed")))
    output.summary["network"]["generator"] = given->generator;
}

Output run_fit(Request& request) {
  const bool has_curve = request.has("cases");
  const std::array<std::string, 3> kinds = {"cases", "events", "observed"};
  if (std::ranges::count_if(kinds, [&](const std::string& kind) { return request.has(kind); }) != 1)
    refuse(
        "give one kind of data: --cases for a curve, --events for every change of state, or "
        "--observed for tests, snapshots and final outcomes");
  if (!request.has("unknown")) refuse("say what to fit, like --unknown beta=0:0.2");
  OpenPlan open = read_open_plan(request.network(), request,
                                 has_curve ? curve_unknowns : std::vector<std::string>());
  std::string time_unit = read_time_unit(open.plan, request);
  const auto fit_to = [&](const auto& data) {
    request.check_inputs();
    Output output = report_fit(open, fit(open, data, request.control), time_unit, request.warnings);
    keep_values_from_memory(request, output);
    return output;
  };
  if (has_curve) return fit_to(read_case_curve(open, time_unit, request));
  if (!request.has("events"))
    return fit_to(read_observations(open.plan, /*least_doubted=*/1, request));
  const EventList events = read_event_list(open.plan, request);
  Output output = fit_to(events);
  output.tables.push_back(starts_table(open.plan, events));
  return output;
}

}  // namespace

Command fit_command() {
  return {"fit", "Which parameters explain the data?",
          "netspread fit contacts.csv --gamma 0.2 --unknown beta=0:0.2 --cases curve.csv "
          "--reported 0.5 --out fitted",
          joined({network_options(), fitted_options(), unknown_options(), curve_options(),
                  event_options(), observation_options()}),
          run_fit};
}

}  // namespace netspread
