#include "decide/protection.hpp"

#include "decide/contest.hpp"
#include "network/eigensolver.hpp"

namespace netspread {

Protection::Protection(const Plan& plan, Control& job_control)
    : network(plan.network()),
      generation(plan.process),
      candidates(open_nodes(plan)),
      immune_already(plan.starts.chances(plan.state_count())[*plan.process.model.immune]),
      control(job_control) {}

std::vector<double> Protection::removed_with(std::span<const NodeId> nodes) const {
  std::vector<double> removed = immune_already;
  for (const NodeId node : nodes) removed[node] = 1;
  return removed;
}

double Protection::r0_with(std::span<const NodeId> nodes) const {
  try {
    return generation.r0(control, removed_with(nodes));
  } catch (const NotConverged&) {
    return NAN;
  }
}

RadiusVerdict Protection::r0_is_below(std::span<const NodeId> nodes, double bound) const {
  std::vector<double> row_scale;
  const SparseMatrix matrix = generation.view(removed_with(nodes), row_scale);
  if (matrix.symmetric) return test_radius(matrix, bound / generation.factor(), control);
  return {r0_with(nodes) < bound, solve_cost()};
}

int Protection::solve_cost() const {
  std::vector<double> row_scale;
  const SparseMatrix matrix = generation.view({}, row_scale);
  return static_cast<int>(std::min<NodeId>(matrix.size(), matrix.symmetric ? 100 : 400));
}

}  // namespace netspread
