#pragma once

#include "base/context.hpp"
#include "formats/io/byte_stream.hpp"
#include "network/build.hpp"

namespace netspread {

/// Adds the columns of a table to the nodes with those labels. A label that the network lacks
/// becomes an isolated node. A column replaces an earlier one of its name.
void add_node_table(RawNetwork& raw, OpenedFile file, Context& context);

}  // namespace netspread
