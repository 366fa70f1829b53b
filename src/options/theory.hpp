// The options of the commands that solve equations.
#pragma once

#include "options/job.hpp"
#include "theory/mean_field/curves.hpp"
#include "theory/threshold/immune_sets.hpp"

namespace netspread {

/// --immune.
ImmuneSets read_immune_sets(const Process& process, Job& job);
/// The same from what read_immune_nodes() gave.
ImmuneSets immune_sets_of(const Process& process, const InitialConditions& starts, Job& job);
/// --until and --every.
TimeGrid read_time_grid(const Process& process, Job& job);
/// --at, in order; by default everyone.
std::vector<NodeId> read_bounded_nodes(const Network& network, Job& job);
/// The two ends of --window.
std::pair<double, double> read_window(Job& job);

struct ScaledProfile {
  NodeValues divisors;
  TextList of_node;
};

/// --scaled. `high` is the window's upper end.
ScaledProfile read_scaled_profile(const Network& network, double high, Job& job);

/// The groups of --target, and the share that each is to have.
std::pair<Groups, std::vector<double>> read_targets(const Network& network, Job& job);

}  // namespace netspread
