#include "commands/fitted_plan.hpp"

#include "decide/spreading_power.hpp"
#include "options/plan.hpp"
#include "options/unknowns.hpp"
#include "store/stored_fit.hpp"

namespace netspread {
namespace {

StoredFit open_fit(Job& job) {
  return {joined({find_command("fit").options, common_options()}), job};
}

void add_start(NodeId node, State state, OpenProblem& open) {
  if (open.open_starts.empty()) {
    open.starts.fixed[node] = state;
  } else {
    const NodeSelector one{NodeSelector::Kind::named, "--fitted", {node}, 1};
    open.open_starts.push_back({OpenSelector{one}, state});
  }
}

/// Gives the request its network, with the values that the fit had from memory.
void settle_network(StoredFit& stored, Request& request) {
  if (!request.loaded_network() && request.held<const LoadedNetwork>("network") == nullptr)
    stored.hand_network_options();
  stored.hand_options(fitted_options());
  if (stored.lends_nodes()) request.use_own(std::make_shared<const Network>(stored.load_network()));
  if (auto columns = stored.columns_missing_in(request.network()); !columns.empty())
    request.use_own(with_node_columns(request.network(), std::move(columns)));
}

}  // namespace

Network load_fitted_network(Job& job, Frames frames, std::vector<LayerSource> layers) {
  StoredFit stored = open_fit(job);
  stored.hand_network_options();
  return stored.load_network(frames, std::move(layers));
}

Plan read_fitted_plan(Request& request) {
  StoredFit stored = open_fit(request);
  settle_network(stored, request);
  const auto further_starts = stored.hand_starts(request.network());
  ParameterDraws draws{stored.names, std::move(stored.draws)};
  OpenProblem& open = draws.open = read_open_problem(request.network(), request, Use::simulation);
  for (const auto& [node, state] : further_starts) add_start(node, state, open);
  const auto typical =
      parameter_values(draws.names, draws.rows[draws.rows.size() / 2], "--unknown ");
  Plan plan = read_plan(bind_problem(open, typical, request), request);
  if (starts_from_each(plan) || plan.quasi_stationary)
    refuse("{} can't go with --fitted, as it needs one value for each parameter",
           plan.quasi_stationary ? "--quasi-stationary" : "--infect each");
  stored.check_inputs(request.network());

  plan.draws = std::make_shared<const ParameterDraws>(std::move(draws));
  return plan;
}

}  // namespace netspread
