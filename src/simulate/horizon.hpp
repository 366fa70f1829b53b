#pragma once

#include "simulate/plan.hpp"

namespace netspread {

inline constexpr double shortest_time = 1e-100;
inline constexpr double longest_time = 1e100;

/// When the runs of a model that can go on for ever stop by default.
double usual_cut_off(const Plan& plan);

/// Sets when runs stop and the spacing of their curves, by default to suit the rest of the plan.
void set_horizon(Plan& plan, std::optional<double> until, std::optional<double> every,
                 Warnings& warnings);

/// For a process that is followed with no end in time.
void note_endless_imports(const Process& process, Warnings& warnings);

}  // namespace netspread
