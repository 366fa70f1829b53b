// How long the nodes of a list of events stayed in each state, and how those stays ended.
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "infer/posterior.hpp"

namespace netspread {

using MoveKind = std::pair<State, State>;

struct SeenStays {
  struct Stay {
    NodeId node;
    State state;
    double length;
  };

  SeenStays(const EventList& list, const Plan& plan);

  std::vector<Stay> stays;
  std::map<MoveKind, double> moves;  // how many there are of each kind
};

/// Says which state is left far more or less often than the time spent in it predicts; or nothing.
std::string misfit_of_stays(const OpenPlan& open, const EventList& list,
                            const Posterior& posterior);

}  // namespace netspread
