// The course of one case: the infectious states that it passes through, and when. All arcs out of a
// node share its course, so a branch makes them a mixture, which no mean period can stand for.
#pragma once

#include <span>
#include <vector>

#include "base/random.hpp"
#include "model/process.hpp"

namespace netspread {

/// For a process whose contacts all infect state 0 and lead to one destination, and in which no
/// node comes back to a state. Read-only, and shared by all threads.
class Courses {
 public:
  /// A stay in an infectious state, in time since the infection.
  struct Stay {
    State state;
    double start;
    double length;
  };

  explicit Courses(const Process& process);

  /// Appends the stays of a new case.
  void draw(NodeId node, Random& random, std::vector<Stay>& stays) const;
  /// When a case first transmits along an arc of Network::in(); infinite if it never does.
  double draw_wait(std::span<const Stay> stays, ArcId arc, Random& random) const;

 private:
  State arrive(State destination, NodeId node, Random& random) const;
  State pick_exit(State state, NodeId node, Random& random) const;

  const Process& process_;
  std::vector<StateTransitions> states_;
  std::vector<std::vector<double>> hazards_;  // [state][arc]; empty for a state that doesn't infect
};

}  // namespace netspread
