#include "decide/protection.hpp"

#include "decide/strategies.hpp"
#include "numerics/eigensolver.hpp"

namespace netspread {

Protection::Protection(const Plan& plan, Control& work_control)
    : network(plan.network()),
      invasion(linearise(plan.process, true)),
      generation(invasion),
      immune_sets(plan.process, plan.starts, plan.seed),
      candidates(open_nodes(plan)),
      immune_already(plan.starts.chances(plan.state_count())[*plan.process.model.immune]),
      control(work_control) {
  generation.sort_rows();
}

std::vector<double> Protection::removed_with(std::span<const NodeId> nodes) const {
  std::vector<double> removed = immune_already;
  for (const NodeId node : nodes) removed[node] = 1;
  return removed;
}

double Protection::r0_with(std::span<const NodeId> nodes) const {
  try {
    return generation.mean_r0(control, immune_sets, nodes);
  } catch (const NotConverged&) {
    return NAN;
  }
}

RadiusVerdict Protection::r0_is_below(std::span<const NodeId> nodes, double bound) const {
  std::vector<double> row_scale;
  const SparseMatrix matrix = generation.view(immune_sets.set(0, nodes), row_scale);
  if (matrix.symmetric && immune_sets.count() == 1)
    return test_radius(matrix, bound / generation.factor(), control);
  return {r0_with(nodes) < bound, solve_cost()};
}

int Protection::solve_cost() const {
  std::vector<double> row_scale;
  const SparseMatrix matrix = generation.view({}, row_scale);
  const NodeId products = std::clamp<NodeId>(matrix.size(), 1, matrix.symmetric ? 100 : 400);
  return static_cast<int>(immune_sets.count() * products);
}

}  // namespace netspread
