#pragma once

#include "formats/readers/draft.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {

/// Whether the sample starts with 0,1 or 0,1,2, which pandas writes above columns without names.
bool starts_with_column_numbers(const RowReader& reader);

/// Notes a first edge that may have been a header or a line of sizes. `column_numbers` is what
/// the function above said before the rows were read.
void note_odd_first_row(const Draft& draft, bool column_numbers, std::size_t width);

}  // namespace netspread
