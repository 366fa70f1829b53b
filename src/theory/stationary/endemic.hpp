// The endemic equilibrium [VanMieghem2009] of a model in which one contact sends a node round a
// loop, as in SIS.
#pragma once

#include <span>
#include <vector>

#include "base/control.hpp"
#include "model/process.hpp"

namespace netspread {

/// x_i = ceiling_i f_i / (f_i + turnover_i), where x is the chance to be infectious, and f_i the
/// chance or rate at which i's sources pull it. For SIS the ceiling is 1 and the cycle_rate gamma.
struct EndemicEquations {
  Time time = Time::discrete;
  const Adjacency* sources = nullptr;
  std::vector<double> strengths;  // for each arc
  std::vector<double> ceiling;
  std::vector<double> cycle_rate;  // above 0

  double force_of_infection(NodeId node, const double* x) const;
  double level(NodeId node, double force) const {
    return ceiling[node] * force / (force + cycle_rate[node]);
  }
  /// What no solution can exceed.
  std::vector<double> highest() const;
};

/// Finds the largest solution, which is exactly 0 wherever the infection dies out. It keeps its
/// scratch space between calls.
class EndemicSolver {
 public:
  EndemicSolver(double tolerance, const Control& control)
      : tolerance_(tolerance), control_(control) {}

  /// `x` comes in no lower than the answer: highest(), or the solution of a system with more arcs.
  /// Throws NotConverged.
  void solve(const EndemicEquations& equations, std::vector<double>& x);
  /// The same, if the system is one undirected component.
  void solve_connected(const EndemicEquations& equations, std::vector<double>& x);

 private:
  struct Sweep {
    double change = 0;
    double largest = 0;
  };

  void solve_block(std::span<const NodeId> block, bool fed);
  template <Time time>
  Sweep sweep();
  bool must_die_out() const;
  double newton_step();
  template <typename Added>
  void relax(Added added);
  void precondition_residual();
  void multiply(const std::vector<double>& in, std::vector<double>& out);

  double tolerance_;
  const Control& control_;
  const EndemicEquations* equations_ = nullptr;
  double* x_ = nullptr;
  std::span<const NodeId> block_;
  std::vector<NodeId> everyone_;
  std::vector<double> slopes_;    // the Jacobian, by arc
  std::vector<double> by_node_;   // by node, and 0 outside the block
  std::vector<double> residual_;  // these go by place in the block
  std::vector<double> step_;
};

}  // namespace netspread
