#pragma once

#include <string>

#include "report/output.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// A simulation's summary and tables, told to a person.
std::string simulation_text(const Plan& plan, const Output& output);

}  // namespace netspread
