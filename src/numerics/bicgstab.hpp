#pragma once

#include <functional>
#include <vector>

namespace netspread {

using LinearProduct = std::function<void(const std::vector<double>& in, std::vector<double>& out)>;

/// Solves M step = residual to a few digits, as a Newton step towards a stationary state needs.
/// Uses up `residual`. Throws NotConverged.
void solve_linear(const LinearProduct& multiply, std::vector<double>& residual,
                  std::vector<double>& step);

}  // namespace netspread
