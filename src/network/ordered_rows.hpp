// Undirected rows that come in the order of their targets, as most generators give them. Each
// node's own rows are together already, so the rows can go while the arcs are made, and the two
// never take memory at once.
#pragma once

#include <vector>

#include "network/build.hpp"

namespace netspread {

/// Whether no row is a self-loop, and no target is below the one before.
bool are_in_order_of_targets(const std::vector<EdgeRow>& rows);

/// An arc each way for each row. Each node's arcs are sorted, repeats included.
Adjacency arcs_of_ordered_rows(std::vector<EdgeRow> rows, NodeId nodes, const Control& control);

}  // namespace netspread
