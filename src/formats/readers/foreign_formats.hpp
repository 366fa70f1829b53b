// Recognises the kinds of file that have no reader.
#pragma once

#include <string>
#include <string_view>

#include "formats/io/text_reader.hpp"

namespace netspread {

/// The name of the first element, without a prefix.
std::string xml_root_name(std::string_view start);

/// Whether all the first rows are like `a: b c`.
bool has_colon_rows(std::string_view start);

/// Whether the file's name or start shows rows of a node and all its neighbours.
bool is_plain_adjacency_list(TextReader& text);

/// Refuses a file of a kind that has no reader, but could pass for an edge list.
void refuse_foreign_format(TextReader& text);

}  // namespace netspread
