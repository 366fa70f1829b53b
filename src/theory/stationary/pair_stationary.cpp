// At rest, the two ends of an arc are a Markov chain of four states, driven by the forces of
// infection from their other neighbours. The unknown of an arc is the chance that its source is
// infected if its target is not. As in endemic.cpp, sweeps and then Newton steps fall to the
// largest fixed point, one strongly connected block at a time.
#include "theory/stationary/pair_stationary.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numerics/bicgstab.hpp"
#include "numerics/eigensolver.hpp"
#include "numerics/sparse_matrix.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/stationary/stationary.hpp"

namespace netspread {
namespace {

struct PairEnd {
  double outside;  // the force of infection from its other neighbours
  double partner;  // the force of infection from the other end, while that is infected
  double heals;
};

/// Chances or rates as [from][to]. Bit 0 of a state is set if the source is infected, and bit 1 if
/// the target is.
using PairChain = std::array<std::array<double, 4>, 4>;

PairChain pair_chain(Time time, const PairEnd& source, const PairEnd& target) {
  const auto flips = [&](const PairEnd& end, bool infected, bool partner_infected) {
    if (infected) return end.heals;
    if (!partner_infected) return end.outside;
    return time == Time::discrete ? either(end.outside, end.partner) : end.outside + end.partner;
  };
  const double together = time == Time::discrete ? 1 : 0;
  PairChain chain{};
  for (unsigned state = 0; state < 4; ++state) {
    const double of_source = flips(source, (state & 1) != 0, (state & 2) != 0);
    const double of_target = flips(target, (state & 2) != 0, (state & 1) != 0);
    chain[state][state ^ 1] = of_source * (1 - together * of_target);
    chain[state][state ^ 2] = of_target * (1 - together * of_source);
    chain[state][state ^ 3] = together * of_source * of_target;
  }
  return chain;
}

/// Eliminates the states with an infected target [Grassmann1985]. Nothing is
/// subtracted, so tiny chances keep their digits.
double infected_given_healthy(Time time, const PairEnd& source, const PairEnd& target) {
  PairChain chain = pair_chain(time, source, target);
  for (std::size_t gone = 3; gone >= 2; --gone) {
    double leaving = 0;
    for (std::size_t to = 0; to < gone; ++to) leaving += chain[gone][to];
    for (std::size_t to = 0; to < gone; ++to) {
      const double share = chain[gone][to] / leaving;
      for (std::size_t from = 0; from < gone; ++from) chain[from][to] += chain[from][gone] * share;
    }
  }
  return chain[0][1] / (chain[0][1] + chain[1][0]);
}

class PairSolver {
 public:
  PairSolver(const EndemicEquations& sis, const Control& control)
      : sis_(sis),
        in_(*sis.sources),
        control_(control),
        back_(back_arcs(in_)),
        given_(in_.arc_count()),
        outside_(given_),
        by_node_(given_),
        force_(in_.node_count()),
        node_sums_(force_) {}

  std::vector<double> run() {
    const StrongBlocks blocks = strong_blocks({.rows = &in_, .values = sis_.strengths}, control_);
    for (NodeId block = 0; block < blocks.members.node_count(); ++block) {
      block_ = blocks.members[block];
      solve_block();
    }
    std::vector<double> x(force_.size());
    for (NodeId node = 0; node < x.size(); ++node) x[node] = sis_.level(node, force_[node]);
    return x;
  }

 private:
  struct Slopes {
    double weight;  // of the arc in its target's rate
    double by_source;
    double by_target;
  };

  template <typename Visit>
  void for_live_arcs(Visit visit) const {
    for (const NodeId node : block_) {
      for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
        if (sis_.strengths[arc] > 0) visit(node, arc);
      }
    }
  }

  void solve_block() {
    bool fed = false;  // only earlier blocks are pulled yet
    for_live_arcs([&](NodeId, ArcId arc) { fed = fed || force_[in_.ends[arc]] > 0; });
    fill_block(1);
    double last_change = HUGE_VAL;
    bool slow = false;
    for (int round = 0; round < 500; ++round) {
      control_.check();
      const double step = slow ? newton_step() : 0;
      const auto [change, largest] = sweep();
      if (!fed && largest < 10 * stationary_tolerance) return fill_block(0);
      const double ratio = change / last_change, enough = stationary_tolerance * largest;
      if (slow ? std::max(step, change) <= std::max(enough, 1e-14)
               : change == 0 || (round > 0 && ratio < 0.6 && change <= enough)) {
        return;
      }
      slow = slow || (round >= 8 && ratio >= 0.6);
      last_change = change;
    }
    throw NotConverged("the stationary state");
  }

  void fill_block(double chance) {
    for_live_arcs([&](NodeId, ArcId arc) { given_[arc] = chance; });
    for (const NodeId node : block_) gather_forces(node);
  }

  void gather_forces(NodeId node) {
    const auto add = [&](double a, double b) {
      return sis_.time == Time::discrete ? either(a, b) : a + b;
    };
    double before = 0, after = 0;
    for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
      outside_[arc] = before;
      before = add(sis_.strengths[arc] * given_[arc], before);
    }
    for (ArcId arc = in_.offsets[node + 1]; arc-- > in_.offsets[node];) {
      outside_[arc] = add(outside_[arc], after);
      after = add(sis_.strengths[arc] * given_[arc], after);
    }
    force_[node] = before;
  }

  PairEnd source_of(ArcId arc) const {
    const NodeId source = in_.ends[arc];
    if (back_[arc] == no_arc) return {force_[source], 0, sis_.cycle_rate[source]};
    return target_of(source, back_[arc]);
  }

  PairEnd target_of(NodeId node, ArcId arc) const {
    return {outside_[arc], sis_.strengths[arc], sis_.cycle_rate[node]};
  }

  /// Returns the largest change and the largest chance.
  std::pair<double, double> sweep() {
    double change = 0, largest = 0;
    for (const NodeId node : block_) {
      for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
        if (sis_.strengths[arc] == 0) continue;
        const double next = infected_given_healthy(sis_.time, source_of(arc), target_of(node, arc));
        if (!std::isfinite(next)) throw NotConverged("the stationary state");
        change = std::max(change, std::abs(next - given_[arc]));
        largest = std::max(largest, given_[arc] = next);
      }
      gather_forces(node);
    }
    return {change, largest};
  }

  /// Forces of infection enter as rates, which add up in discrete time too. The differences shrink
  /// with the forces of infection, and so stay exact enough as the Jacobian turns singular at the
  /// threshold.
  void linearise(NodeId node, ArcId arc) {
    PairEnd source = source_of(arc), target = target_of(node, arc);
    const double next = infected_given_healthy(sis_.time, source, target);
    const auto spared = [&](double force) { return sis_.time == Time::discrete ? 1 - force : 1; };
    const auto slope = [&](PairEnd& end) {
      const double kept = end.outside;
      const double nudge =
          1e-4 * std::min(source.outside + target.outside, kept + end.heals) + 1e-150;
      end.outside += nudge * spared(kept);
      const double nudged = infected_given_healthy(sis_.time, source, target);
      end.outside = kept;
      return (nudged - next) / nudge;
    };
    const double weight = target.partner / std::max(spared(target.partner * given_[arc]), 1e-16);
    slopes_.push_back({weight, slope(source), slope(target)});
    residual_.push_back(given_[arc] - next);
  }

  /// out = (I - J) in
  void multiply(const std::vector<double>& in, std::vector<double>& out) {
    control_.check();
    for (const NodeId node : block_) node_sums_[node] = 0;
    std::size_t i = 0;
    for_live_arcs([&](NodeId node, ArcId arc) {
      node_sums_[node] += by_node_[arc] = slopes_[i].weight * in[i];
      ++i;
    });
    i = 0;
    for_live_arcs([&](NodeId node, ArcId arc) {
      const double echo = back_[arc] == no_arc ? 0 : by_node_[back_[arc]];
      out[i] = in[i] - slopes_[i].by_source * (node_sums_[in_.ends[arc]] - echo) -
               slopes_[i].by_target * (node_sums_[node] - by_node_[arc]);
      ++i;
    });
  }

  /// Returns the length of the step.
  double newton_step() {
    slopes_.clear();
    residual_.clear();
    for_live_arcs([&](NodeId node, ArcId arc) { linearise(node, arc); });
    solve_linear([&](const auto& in, auto& out) { multiply(in, out); }, residual_, step_);
    double length = 0;
    std::size_t i = 0;
    for_live_arcs([&](NodeId node, ArcId arc) {
      length = std::max(length, std::abs(step_[i]));
      // An inexact step must not land on 0, which is always a fixed point.
      given_[arc] = std::clamp(given_[arc] - step_[i++], given_[arc] / 100, 1.0);
      by_node_[arc] = node_sums_[node] = 0;
    });
    for (const NodeId node : block_) gather_forces(node);
    return length;
  }

  const EndemicEquations& sis_;
  const Adjacency& in_;
  const Control& control_;
  const std::vector<ArcId> back_;
  std::span<const NodeId> block_;
  std::vector<double> given_;    // by arc: the unknowns
  std::vector<double> outside_;  // by arc: the force of infection on its target from the others
  std::vector<double> by_node_;  // by arc, and 0 outside the block
  std::vector<double> force_;    // by node
  std::vector<double> node_sums_;
  std::vector<Slopes> slopes_;  // these go by live arc of the block
  std::vector<double> residual_;
  std::vector<double> step_;
};

}  // namespace

std::vector<double> solve_pairs(EndemicEquations sis, const Control& control) {
  const Adjacency& in = *sis.sources;
  for (NodeId node = 0; node < in.node_count(); ++node) {
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
      if (sis.ceiling[node] == 0 || sis.ceiling[in.ends[arc]] == 0) sis.strengths[arc] = 0;
    }
  }
  return PairSolver(sis, control).run();
}

}  // namespace netspread
