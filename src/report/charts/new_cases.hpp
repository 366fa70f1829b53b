#pragma once

#include "report/output.hpp"

namespace netspread {

/// The epidemic curve of a simulation. `apart` draws major outbreaks and the other runs apart, and
/// needs some of each.
Chart new_cases_chart(const Output& output, bool apart);

}  // namespace netspread
