#pragma once

#include "report/output.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// One run, as the nodes that are drawn went through it.
struct RecordedRun {
  struct Change {
    std::uint64_t tick;  // the first that shows it
    NodeId place;        // among `nodes`
    State state;
    StatusSet statuses;
  };

  std::vector<NodeId> nodes;
  std::vector<Change> changes;
  Series series;  // of the whole network
  NodeId reach;
};

/// One run on a drawing of the network, for the page's script. It has a `caption`, which starts
/// with `which`; `states` and their `colours`; `labels`, `x` and `y` for each node drawn; `edges`,
/// as pairs in one list; and for each of `times` the whole network's `counts` and one of `frames`,
/// in which node i is in state frame[i] - '0'. In `colours` and `counts` the `statuses` follow the
/// states, and `status_frames` counts them from
/// 1. A layout by group adds `groups`, their `group_places` and the nodes' `spacing`.
Json replay_json(const Plan& plan, const RecordedRun& take, const std::string& which,
                 const Control& control);

}  // namespace netspread
