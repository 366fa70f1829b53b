#include "model/branches.hpp"
#include <algorithm>

namespace netspread {
namespace {

std::vector<Arrival> arrivals_of(const Branch& branch, const BranchArrivals& others,
                                 Evaluator& evaluator) {
  std::map<State, NodeValues> sums;
  for (const auto& [to, value] : branch.ways) {
    const NodeValues taken = evaluator.at_nodes(value, fmt::format("{} {}", branch.name, to));
    const std::vector<Arrival> at_once = {{to}};
    for (const Arrival& next : is_branch(to) ? others[to - first_branch] : at_once) {
      NodeValues& sum = sums.try_emplace(next.state, 0.0).first->second;
      sum = sum.combined(taken.combined(next.probability, std::multiplies()), std::plus());
    }
  }
  std::vector<Arrival> arrivals;
  arrivals.reserve(sums.size());
  for (auto& [state, probability] : sums) arrivals.push_back({state, std::move(probability)});
  return arrivals;
}

void check_sum(std::span<const Arrival> arrivals, const Branch& branch, const Model& model,
               const Network& network) {
  NodeValues sum(0.0);
  for (const Arrival& arrival : arrivals) sum = sum.combined(arrival.probability, std::plus());
  for (NodeId node = 0; node < (sum.uniform() ? 1 : network.node_count()); ++node) {
    if (std::abs(sum[node] - 1) <= 1e-9) continue;
    refuse(
        "{}: the chances of the branch {} add up to {:.10g}{}, not 1; write the last as 1 minus "
        "the others",
        model.name, branch.name, sum[node],
        sum.uniform() ? "" : " for the node " + quote(network.labels[node]));
  }
}

}  // namespace

BranchArrivals bind_branches(const Model& model, const Network& network, Evaluator& evaluator) {
  BranchArrivals all(model.branches.size());
  const auto is_ready = [&](const Branch::Way& way) {
    return !is_branch(way.to) || !all[way.to - first_branch].empty();
  };
  for (std::size_t round = 0; round < all.size(); ++round) {
    for (std::size_t index = 0; index < all.size(); ++index) {
      const Branch& branch = model.branches[index];
      if (!all[index].empty() || !std::ranges::all_of(branch.ways, is_ready)) continue;
      all[index] = arrivals_of(branch, all, evaluator);
      check_sum(all[index], branch, model, network);
    }
  }
  return all;
}

std::vector<std::string> branch_parameters(const Process& process) {
  const ParameterLookup parameters(process.model, process.given);
  std::vector<std::string> names;
  for (const Branch& branch : process.model.branches) {
    for (const Branch::Way& way : branch.ways) {
      for (const Dependence& each : parameters.dependences(way.probability))
        names.push_back(each.name);
    }
  }
  return names;
}

}  // namespace netspread
