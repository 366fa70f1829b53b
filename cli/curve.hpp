#pragma once

#include <string>

#include "report/output.hpp"

namespace netspread::cli {

/// A line of blocks for each state's mean over time, or nothing if the output has no such curves.
std::string small_curves(const Output& output);

}  // namespace netspread::cli
