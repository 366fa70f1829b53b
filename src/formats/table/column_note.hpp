#pragma once

#include <map>
#include <string>

#include "formats/table/edge_layout.hpp"

namespace netspread {

/// Tells in one line which column is what, if any was taken by position or is not used. `unused`
/// has, for each such column, an example of its text if it is not numeric.
void note_columns(const EdgeLayout& layout, const std::map<std::size_t, std::string>& unused,
                  TextReader& text);

}  // namespace netspread
