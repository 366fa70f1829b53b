// The method of stages: a Markovian form of a model, for equations to follow. A state with a period
// becomes a row of stages, and a healthy state gets a copy for nodes that have never been infected.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/process.hpp"

namespace netspread {

/// A chance for each state and member, as [state][member]. Members are nodes, classes or arcs.
using Probabilities = std::vector<std::vector<double>>;

struct Stages {
  struct Stage {
    State state;
    bool never_infected;
  };
  struct Move {
    std::size_t from;
    std::size_t to;
    NodeValues value;
  };
  struct Force {
    std::size_t from;
    std::size_t to;
    std::size_t transition;
    NodeValues share;  // of those that it moves, as its destination may be a branch
  };

  /// Has the stages that can be reached from the `start` chances. Refuses a period that it can't
  /// turn into stages.
  Stages(const Process& process, const Probabilities& start, bool track_never_infected);

  std::size_t size() const { return list.size(); }

  /// Blocks hold a chance for each stage and member, stage by stage. This appends one, in which
  /// each member starts like its node.
  void append_start(const Probabilities& start, std::span<const NodeId> nodes,
                    std::vector<double>& block) const;
  /// Each member's chance to be in a state.
  void sum(const double* block, State state, std::span<double> chances) const;

  /// The next step in discrete time, and the derivative in continuous time. `pulled[contact]` is
  /// the chance or rate at which that contact moves each member.
  void advance(const double* block, std::span<const NodeId> nodes, const Probabilities& force,
               double* out) const;

  Time time;
  std::vector<Stage> list;
  std::vector<Move> moves;
  std::vector<Force> forces;
  std::vector<std::pair<State, std::size_t>> starts;  // each start state, and its first stage
};

}  // namespace netspread
