// Splitting a line into cells, and finding what separates them.
#pragma once

#include <string>
#include <string_view>
#include <vector>
#include "formats/io/row_source.hpp"

namespace netspread {

/// As a separator, this stands for any run of spaces and tabs.
inline constexpr char blanks = ' ';

enum class SplitResult { done, open_quote, text_after_quote };

/// Cells are trimmed, and keep their quotes. Python's `{'weight': 2}` is one cell, and so is
/// `(0, 1)` between blanks.
SplitResult split_cells(std::string_view line, char separator, Cells& cells);

/// Starts with # or %, or with "// ".
bool is_comment(std::string_view line);

/// The first lines that are neither blank nor comments.
std::vector<std::string_view> content_lines(std::string_view text, std::size_t most);

/// Tab, semicolon, bar, comma or blanks: whichever splits most of these lines alike.
char detect_separator(std::string_view text);

}  // namespace netspread
