// A workbook stores dates, times and durations as numbers of days. Only a cell's format tells.
#pragma once

#include <string>
#include <string_view>

namespace netspread {

enum class NumberKind : char { plain, date, date_time, time, duration };

NumberKind kind_of_builtin_format(unsigned id);
/// For a code such as `dd/mm/yyyy hh:mm`.
NumberKind kind_of_format(std::string_view code);

/// As a RowSource gives it. A date that no calendar has stays a number.
std::string spell_number(double number, NumberKind kind, bool from_1904);

}  // namespace netspread
