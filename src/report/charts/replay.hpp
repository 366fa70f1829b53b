#pragma once

#include "report/output.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// One run on a drawing of the network, for the page's script. It always has a `caption`. Unless
/// that says why there is no replay, it also has `states` and their `colours`; `labels`, `x` and
/// `y` for each node drawn; `edges`, as pairs in one list; and for each of `times` the whole
/// network's `counts` and one of `frames`, in which node i is in state frame[i] - '0'.
/// In `colours` and `counts` the `statuses` follow the states, and `status_frames` counts them from
/// 1. A layout by group adds `groups`, their `group_places` and the nodes' `spacing`.
Json replay_json(const Plan& plan, const Output& output, Control& control);

/// The highest rate or chance at which a node moves on by itself.
double fastest_spontaneous(const Process& process);

}  // namespace netspread
