// What the collections KONECT and SNAP say of an edge list in the comments above it.
#pragma once

#include "formats/readers/draft.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {

/// Whether KONECT's third column says if a row adds an edge or removes one.
bool is_konect_dynamic(const RowReader& reader);

/// Adds the nodes that KONECT counts but no edge has, and notes a wrong count of `rows`.
void apply_konect_sizes(const RowReader& reader, std::uint64_t rows, Draft& draft);

/// Notes SNAP's "Directed graph", unless an option settles the direction.
void note_snap_direction(const RowReader& reader);

}  // namespace netspread
