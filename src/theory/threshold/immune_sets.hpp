// Who is immune at the start, for the methods that need to know it of each node.
//
// A random choice can't be replaced by an equal share of immunity for all: the radius of the mean
// matrix is not the mean radius, and on a network with hubs it is far lower.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/initial_conditions.hpp"
#include "model/process.hpp"

namespace netspread {

/// One set of nodes, or a sample of sets if they are chosen at random.
class ImmuneSets {
 public:
  /// Nobody is immune.
  ImmuneSets() = default;
  ImmuneSets(const Process& process, const InitialConditions& starts, std::uint64_t seed);

  /// Whether chance decides who is immune, so that the seed matters.
  static bool are_random(const Process& process, const InitialConditions& starts);

  bool any() const { return !starts_.fixed.empty(); }
  std::size_t count() const { return count_; }

  /// 1 for each node of a set and of `also`, and 0 for the others; empty unless any(). As in a run,
  /// the draws are made among the nodes that are not chosen otherwise.
  std::vector<double> set(std::size_t index, std::span<const NodeId> also = {}) const;

 private:
  InitialConditions starts_;
  State immune_ = 0;
  std::uint64_t seed_ = 0;
  std::size_t count_ = 1;
};

}  // namespace netspread
