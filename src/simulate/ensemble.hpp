#pragma once

#include <string>

#include "base/job.hpp"
#include "simulate/tally.hpp"

namespace netspread {

class Sharing;

/// All that the runs of a plan gave.
struct Ensemble {
  std::string engine;
  Tally tally;
  Outcomes outcomes;
};

OptionList engine_options();

/// The engine that --engine forces, or "auto". Refuses one that can't run the plan, saying why.
std::string read_engine(const Plan& plan, Job& job);

/// Runs a plan on all workers. "auto" chooses by the problem, never by the machine, so the result
/// depends on nothing but the plan. With `sharing`, other processes do some of the runs.
Ensemble simulate(const Plan& plan, const std::string& engine, Control& control,
                  Sharing* sharing = nullptr);

}  // namespace netspread
