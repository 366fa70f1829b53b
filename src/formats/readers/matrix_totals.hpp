#pragma once

#include "formats/readers/matrix.hpp"

namespace netspread {

/// Takes out a last row or column that holds the sums of the others, with a note.
void drop_totals(Matrix& matrix, TextReader& text);

}  // namespace netspread
