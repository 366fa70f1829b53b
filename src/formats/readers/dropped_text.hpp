#pragma once

#include <string>

#include "formats/table/row_reader.hpp"

namespace netspread {

/// In rows without a header, text after the second cell is an attribute, or else a sign that the
/// first two cells are not the ends. Gives the cause and the fix if the sample shows the latter.
std::string misplaced_ends_fault(const RowReader& reader);

}  // namespace netspread
