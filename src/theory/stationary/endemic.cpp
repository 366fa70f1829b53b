// The map is monotone and concave, so from above both Gauss-Seidel sweeps and Newton's method fall
// to its largest fixed point. Sweeps are cheap, and enough far from the threshold. Once they slow
// down, Newton steps take over. Strongly connected blocks
// are solved in turn, so that a rounding error in one that has died out can't feed the next.
#include "theory/stationary/endemic.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/bicgstab.hpp"
#include "numerics/eigensolver.hpp"
#include "numerics/sparse_matrix.hpp"
#include "theory/mean_field/mixing.hpp"

namespace netspread {
namespace {

template <Time time>
double force_in(const EndemicEquations& equations, NodeId node, const double* x) {
  const Adjacency& sources = *equations.sources;
  return combined<time>(sources.offsets[node], sources.offsets[node + 1],
                        [x, of = equations.strengths.data(),
                         ends = sources.ends.data()](ArcId arc) { return of[arc] * x[ends[arc]]; });
}

}  // namespace

double EndemicEquations::force_of_infection(NodeId node, const double* x) const {
  return time == Time::discrete ? force_in<Time::discrete>(*this, node, x)
                                : force_in<Time::continuous>(*this, node, x);
}

std::vector<double> EndemicEquations::highest() const {
  std::vector<double> x = ceiling;
  for (NodeId node = 0; node < x.size() && time == Time::discrete; ++node) x[node] = level(node, 1);
  return x;
}

void EndemicSolver::solve(const EndemicEquations& equations, std::vector<double>& x) {
  equations_ = &equations;
  x_ = x.data();
  const Adjacency& sources = *equations.sources;
  const StrongBlocks blocks = strong_blocks(
      {.rows = &sources, .values = equations.strengths, .row_scale = equations.ceiling}, control_);
  for (NodeId block = 0; block < blocks.members.node_count(); ++block) {
    bool fed = false;
    for (const NodeId node : blocks.members[block]) {
      for (ArcId arc = sources.offsets[node]; arc < sources.offsets[node + 1] && !fed; ++arc) {
        const NodeId source = sources.ends[arc];
        fed = blocks.of_row[source] != block && equations.strengths[arc] * x[source] > 0;
      }
    }
    solve_block(blocks.members[block], fed);
  }
}

void EndemicSolver::solve_connected(const EndemicEquations& equations, std::vector<double>& x) {
  equations_ = &equations;
  x_ = x.data();
  while (everyone_.size() < x.size()) everyone_.push_back(static_cast<NodeId>(everyone_.size()));
  solve_block(std::span(everyone_).first(x.size()), false);
}

/// A block that is `fed` from outside can't die out.
void EndemicSolver::solve_block(std::span<const NodeId> block, bool fed) {
  block_ = block;
  const bool discrete = equations_->time == Time::discrete;
  const auto clear = [&] {
    for (const NodeId node : block) x_[node] = 0;
  };
  if (!fed && must_die_out()) return clear();  // an even start shows it best on an even network
  double last_change = HUGE_VAL;
  bool slow = false;
  for (int round = 0; round < 500; ++round) {
    control_.check();
    const double step = slow ? newton_step() : 0;
    const auto [change, largest] = discrete ? sweep<Time::discrete>() : sweep<Time::continuous>();
    if (!fed && (largest < 10 * tolerance_ || must_die_out())) return clear();
    const double ratio = change / last_change;
    if (slow ? std::max(step, change) <= std::max(tolerance_ * largest, 1e-14)
             : change == 0 || (round > 0 && ratio < 0.6 && change <= tolerance_ * largest)) {
      return;
    }
    slow = slow || (round >= 4 && ratio >= 0.6);
    last_change = change;
  }
  throw NotConverged("the stationary state");
}

template <Time time>
EndemicSolver::Sweep EndemicSolver::sweep() {
  Sweep found;
  for (const NodeId node : block_) {
    const double level = equations_->level(node, force_in<time>(*equations_, node, x_));
    found.change = std::max(found.change, std::abs(x_[node] - level));
    found.largest = std::max(found.largest, x_[node] = level);
  }
  return found;
}

/// If even the linear map raises no entry of x, its spectral radius is at most 1.
bool EndemicSolver::must_die_out() const {
  return std::all_of(block_.begin(), block_.end(), [&](NodeId node) {
    return equations_->ceiling[node] * force_in<Time::continuous>(*equations_, node, x_) <=
           equations_->cycle_rate[node] * x_[node];
  });
}

/// Returns the length of the step.
double EndemicSolver::newton_step() {
  const EndemicEquations& equations = *equations_;
  const Adjacency& sources = *equations.sources;
  slopes_.resize(std::max<std::size_t>(slopes_.size(), sources.arc_count()));
  by_node_.resize(std::max<std::size_t>(by_node_.size(), sources.node_count()));
  residual_.clear();
  for (const NodeId node : block_) {
    const double force = equations.force_of_infection(node, x_),
                 total = force + equations.cycle_rate[node];
    const double slope = equations.ceiling[node] * equations.cycle_rate[node] / total / total;
    residual_.push_back(x_[node] - equations.level(node, force));
    for (ArcId arc = sources.offsets[node]; arc < sources.offsets[node + 1]; ++arc) {
      const double strength = equations.strengths[arc];
      slopes_[arc] = slope * strength;
      if (equations.time == Time::continuous) continue;
      slopes_[arc] *= (1 - force) / std::max(1 - strength * x_[sources.ends[arc]], 1e-16);
    }
  }
  precondition_residual();
  solve_linear([&](const auto& in, auto& out) { multiply(in, out); }, residual_, step_);
  double length = 0;
  for (std::size_t i = 0; i < block_.size(); ++i) {
    const NodeId node = block_[i];
    by_node_[node] = 0;
    if (!std::isfinite(step_[i])) throw NotConverged("the stationary state");
    length = std::max(length, std::abs(step_[i]));
    // An inexact step must not land on 0, which is always a fixed point.
    x_[node] = std::min(std::max(x_[node] - step_[i], x_[node] / 100), equations.ceiling[node]);
  }
  return length;
}

/// A sweep of spread = J spread + added(place) each way. Unlike a plain product, it carries a
/// change all along a chain or cycle, on which BiCGSTAB alone stalls.
template <typename Added>
void EndemicSolver::relax(Added added) {
  control_.check();
  const Adjacency& sources = *equations_->sources;
  const auto term = [&](ArcId arc) { return slopes_[arc] * by_node_[sources.ends[arc]]; };
  const auto update = [&](std::size_t i) {
    const NodeId node = block_[i];
    by_node_[node] = added(i) + combined<Time::continuous>(sources.offsets[node],
                                                           sources.offsets[node + 1], term);
  };
  for (std::size_t i = 0; i < block_.size(); ++i) update(i);
  for (std::size_t i = block_.size(); i-- > 0;) update(i);
}

void EndemicSolver::precondition_residual() {
  relax([&](std::size_t i) { return residual_[i]; });
  for (std::size_t i = 0; i < block_.size(); ++i) residual_[i] = by_node_[block_[i]];
}

/// out = (I - J) in, preconditioned like the residual.
void EndemicSolver::multiply(const std::vector<double>& in, std::vector<double>& out) {
  for (std::size_t i = 0; i < block_.size(); ++i) by_node_[block_[i]] = in[i];
  relax([](std::size_t) { return 0.0; });
  for (std::size_t i = 0; i < block_.size(); ++i) out[i] = in[i] - by_node_[block_[i]];
}

}  // namespace netspread
