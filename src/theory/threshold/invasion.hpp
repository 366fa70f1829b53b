// What r0 needs of a model. Every command that gives or uses an r0 starts from linearise().
//
// r0 comes from the equations, linearised where nobody is infected. So each node must be in a known
// healthy state then, and no healthy neighbour may move it. An r0 below 1 shows that outbreaks die
// out only if the linear equations also bound the full ones [CastilloChavez2002].
#pragma once

#include <set>
#include <span>
#include <string>
#include <vector>

#include "model/process.hpp"

namespace netspread {

/// A process as a small outbreak meets it.
struct Invasion {
  /// Has only the contacts that act from the start. Those out of state 0 act on the unprotected,
  /// and any others on the immune.
  Process process;
  /// Where the immune differ only in being infected less readily, this factor stands in for their
  /// contacts. It is 0 for full protection.
  double leak = 0;
  /// The places in the whole process of the contacts that matter, also those behind `leak`.
  std::vector<std::size_t> origins;
  /// Whether nothing but one kind of infection, once at most, moves a node because of another.
  bool percolates = false;

  std::string
      caveat;         // why outbreaks may be large or lasting at an r0 below 1; empty if they can't
  std::string scope;  // when r0 holds, if not at all times

  /// The factor on a contact's strength into a node. `immune` is empty, or has a share for each
  /// node.
  double exposure(const InducedTransition& transition, std::span<const double> immune,
                  NodeId node) const {
    const double share = immune.empty() ? 0 : immune[node];
    return transition.from != 0 ? share : 1 - share * (1 - leak);
  }

  /// Whether two contacts can succeed along one arc in one step, so that only one of them counts.
  bool has_rivals() const;
  /// Whether r0 is in proportion to the strength of the contacts.
  bool is_linear() const;
  /// For each arc of Network::in(), the chance or rate at which a contact moves its target.
  std::vector<double> strengths(const InducedTransition& transition) const;
};

/// Refuses a model that has no r0. `with_immune` says whether any node starts in the immune state.
Invasion linearise(const Process& process, bool with_immune = false);

/// The parameters of branches, periods and the nodes' factors.
std::set<std::string> parameters_beside_rates(const Process& process);

/// Notes when r0 holds, and each parameter that it doesn't depend on. `timing_matters` if the
/// result also has a rate of growth.
void note_scope(const Process& process, const Invasion& invasion, bool timing_matters,
                Warnings& warnings);

}  // namespace netspread
