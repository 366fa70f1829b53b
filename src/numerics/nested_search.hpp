#pragma once

#include <functional>
#include <vector>

namespace netspread {

/// Each share must be continuous in the values, and rise from 0 with the value of the same index.
using SharesAt = std::function<std::vector<double>(const std::vector<double>& values)>;

/// Moves `values` until each share is at its target, or is short of it with its value at the
/// `highest`. A value whose highest is 0 stays 0. Every search keeps a bracket, so it can't swing,
/// but each further value multiplies the work by about ten.
void search_nested(const SharesAt& shares_at, const std::vector<double>& targets,
                   const std::vector<double>& highest, std::vector<double>& values);

}  // namespace netspread
