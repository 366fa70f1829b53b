#pragma once

#include <vector>

#include "report/output.hpp"

namespace netspread {

/// All that there is to see of an output.
struct Pictures {
  std::vector<Chart> charts;
  Json replay;  // null, what replay_json() gives, or only a `caption` that says why not
};

/// The output's charts and whatever its illustrate() adds. Traces are thinned to what can be seen,
/// and each has its colour.
Pictures pictures_of(const Output& output, Control& control);

/// As the page stores them and Python reads them.
Json pictures_json(const Pictures& pictures);

}  // namespace netspread
