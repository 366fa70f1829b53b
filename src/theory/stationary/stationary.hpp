// Where the equations come to rest.
#pragma once

#include <optional>

#include "base/control.hpp"
#include "theory/mean_field/equations.hpp"
#include "theory/stationary/endemic.hpp"

namespace netspread {

inline constexpr double stationary_tolerance = 1e-11;

/// A model with one contact, after which every node comes back to the first state by itself, as in
/// SIS, SIRS and SEIRS. Its stationary state needs only the mean times on the way.
struct ReinfectionCycle {
  static std::optional<ReinfectionCycle> of(const Process& process);
  /// One for each contact, as if it were alone. Empty unless all are loops, and none leads to a
  /// state that infects for another.
  static std::vector<ReinfectionCycle> strains(const Process& process);

  const InducedTransition& transition() const { return process->induced[index]; }

  /// With everyone taking part. The arcs are left for on_network() or a pool to supply.
  EndemicEquations without_arcs() const;
  EndemicEquations on_network() const;

  /// The chance of any infected state, over that of the infectious one.
  double infected_per_infectious(NodeId node) const;

  const Process* process;
  std::vector<NodeValues> times;  // in each state, for each round
  std::size_t index = 0;          // of the contact
};

/// The chance of each node to be infectious. `equations` has no arcs.
std::vector<double> solve_in_pool(const EndemicEquations& equations, const Mixing& pool,
                                  const Control& control, std::size_t transition = 0);

/// As [state][node], if the model is a ReinfectionCycle, or has strains of which at most one could
/// last alone: on the network, or in a pool. Nodes that the starts can't reach stay healthy. Throws
/// NotConverged.
std::optional<Probabilities> stationary_loop(const Process& process, const Probabilities& start,
                                             const Mixing* pool, const Control& control);

/// The same for SIS in the pair approximation, unless recovery can be certain or impossible.
std::optional<Probabilities> stationary_pairs(const Process& process, const Probabilities& start,
                                              const Control& control);

/// For any model, by following the equations until they rest. Throws NotConverged.
Probabilities stationary_by_waiting(Equations& equations, const Control& control);

}  // namespace netspread
