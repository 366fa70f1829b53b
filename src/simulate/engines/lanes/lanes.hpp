// The `lanes` engine: discrete time, 256 runs in each pass over the network. This is multi-spin
// coding [Jacobs1981]; see docs/lanes.md.
//
// A node holds a word for each state, with a bit for each run. A step lists the lanes that each
// reaction moves (block.hpp), and the statistics are counted from those lists. A step costs up to
// one visit to each node and arc, and skips nodes that are quiet in every run.
#pragma once

#include <memory>
#include <string>

#include "simulate/engines/engine.hpp"

namespace netspread {

std::unique_ptr<Engine> make_lanes(const Plan& plan, const Control& control);

/// The most memory that it needs on so many threads.
double lanes_bytes(const Plan& plan, std::size_t threads);

/// The work of a step in which every node is busy, in the units of TrialEffort.
double lanes_work_per_step(const Plan& plan);

}  // namespace netspread
