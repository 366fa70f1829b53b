#pragma once

#include <string>
#include <string_view>

#include "base/control.hpp"
#include "base/table.hpp"
#include "formats/io/output_file.hpp"

namespace netspread {

/// Whether a spreadsheet would run this text as a formula, once leading apostrophes are dropped.
/// Such text is written with one more apostrophe in front, which our readers take off again.
bool needs_formula_guard(std::string_view text);

/// Appends text as one cell: guarded, and quoted where it must be.
void append_csv_cell(std::string& line, std::string_view text);

/// Numbers are written with the fewest digits that read back exactly; missing ones are empty.
void write_csv(const Table& table, OutputFile& file, const Control& control);

}  // namespace netspread
