// The standard network models, as rows of edges between the nodes 0 to n - 1. Each takes expected
// time linear in nodes plus edges. The caller checks the parameters.
#pragma once

#include <span>
#include <vector>

#include "base/control.hpp"
#include "base/random.hpp"
#include "network/build.hpp"

namespace netspread::graphs {

using Rows = std::vector<EdgeRow>;

/// Every pair is joined independently: with its block's chance if both nodes are in one block, and
/// else with `between`. One block gives G(n, p).
Rows blocks(std::span<const NodeId> sizes, std::span<const double> within, double between,
            Random& random, const Control& control);

/// Blocks in which a node has `degree` neighbours on average, named in the node column "block".
RawNetwork planted_partition(std::span<const NodeId> sizes, double degree, double between,
                             Random& random, const Control& control);

/// Grows from a star on m + 1 nodes. Each new node joins m others, chosen in proportion to degree.
Rows barabasi_albert(NodeId n, NodeId m, Random& random, const Control& control);

/// A ring of even `degree`, each of whose edges has one end moved with chance `rewire`.
Rows watts_strogatz(NodeId n, NodeId degree, double rewire, Random& random, const Control& control);

/// Points in the unit square, joined within the distance at which two lie with `chance`, which is
/// at most `highest_geometric_chance`.
Rows geometric(NodeId n, double chance, Random& random, const Control& control);
inline constexpr double highest_geometric_chance = 0.97;

/// A square grid without wrapping, numbered row by row.
Rows lattice(NodeId width, NodeId height, const Control& control);

/// Independent degrees from `low` to `high`, with chances in proportion to degree^-exponent.
std::vector<NodeId> power_law_degrees(NodeId n, double exponent, NodeId low, NodeId high,
                                      Random& random, const Control& control);

/// Pairs the ends of edges at random, so self-loops and repeats occur. An odd end is left out.
Rows configuration(std::span<const NodeId> degrees, Random& random, const Control& control);

/// Every node has exactly `degree` neighbours.
Rows regular(NodeId n, NodeId degree, Random& random, const Control& control);

}  // namespace netspread::graphs
