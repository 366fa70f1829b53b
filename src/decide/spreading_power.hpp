// How far an outbreak goes from each node in turn [Kitsak2010].
#pragma once

#include <vector>

#include "simulate/engines/engines.hpp"

namespace netspread {

/// For each node. NaN where it is no start, and for the errors of a single run.
struct SpreadingPower {
  std::vector<double> mean_outbreak, mean_outbreak_se;
  std::vector<double> p_major, p_major_se;
  bool by_percolation = false;
};

/// Whether one of the plan's starts is each node in turn.
bool starts_from_each(const Plan& plan);

/// From plan.runs runs for each node. Where the model allows it and no `engine` is named, one
/// sample gives a run from every node. Otherwise each is simulated.
SpreadingPower spreading_power(Plan plan, const EngineInfo* engine, Control& control);

}  // namespace netspread
