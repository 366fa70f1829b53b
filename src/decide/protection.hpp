#pragma once

#include <span>
#include <vector>

#include "numerics/radius_bound.hpp"
#include "simulate/plan.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {

/// The problem of lowering a plan's r0 by immunizing some of its nodes.
struct Protection {
  /// The plan's model must have an immune state. Refuses one without an r0.
  Protection(const Plan& plan, Control& work_control);

  /// Each node's chance of being immune, once these are too. It guides the search, but is no basis
  /// for an r0.
  std::vector<double> removed_with(std::span<const NodeId> nodes) const;

  /// NaN if the eigenvalue does not converge.
  double r0_with(std::span<const NodeId> nodes) const;
  /// Whether r0_with() is below a positive bound, which is often much less work.
  RadiusVerdict r0_is_below(std::span<const NodeId> nodes, double bound) const;
  /// Roughly, how many products with the matrix r0_with() takes.
  int solve_cost() const;

  const Network& network;
  Invasion invasion;
  NextGeneration generation;
  ImmuneSets immune_sets;
  std::vector<NodeId> candidates;
  std::vector<double> immune_already;
  Control& control;
};

/// Outbreaks are contained below this. An r0 of exactly 1 may be computed a hair below 1.
inline constexpr double containing_r0 = 1 - 1e-8;

}  // namespace netspread
