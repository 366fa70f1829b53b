// The one way in for users' text: unpacked, decoded to UTF-8, with "\n" line ends.
#pragma once

#include <string>
#include <string_view>
#include <vector>
#include "base/context.hpp"

namespace netspread {

/// The whole of a small file, such as a model or a scenario. Adds it to context.inputs as
/// `option`'s.
std::string read_text_file(const std::string& path, std::string_view option, Context& context);

/// The labels in a list of nodes: one a line, or the first column of a table such as nodes.csv.
std::vector<std::string> read_node_list(const std::string& path, std::string_view option,
                                        Context& context);

}  // namespace netspread
