// Which columns of a table tell when a contact starts and ends.
#pragma once

#include <string>

#include "formats/table/row_reader.hpp"

namespace netspread {

struct EdgeLayout;

bool names_time(const std::string& name);
/// Such as start, start_time or onset; and their opposites.
bool names_start(const std::string& name);
bool names_end(const std::string& name);

/// Whether the sample's column holds only dates or clock times that can't be numbers.
bool holds_timestamps(const RowReader& reader, std::size_t column);
/// Whether it holds only the likes of 20190131, or of 0955 with a leading zero somewhere.
bool holds_compact_times(const RowReader& reader, std::size_t column);

/// Renames columns "time" and "end", unless some have those names, and finds the dates
/// that go with clock times.
void name_time_columns(EdgeLayout& layout, const RowReader& reader);

}  // namespace netspread
