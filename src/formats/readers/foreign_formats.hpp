// Recognises the kinds of file that have no reader.
#pragma once

#include <string>
#include <string_view>

#include "formats/io/text_reader.hpp"

namespace netspread {

/// The name of the first element, without a prefix.
std::string xml_root_name(std::string_view start);

/// Refuses a file of a kind that has no reader, but could pass for an edge list.
void refuse_foreign_format(TextReader& text);

}  // namespace netspread
