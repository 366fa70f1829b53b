// Places nodes on a page so that distances there follow distances in hops.
//
// Stress is minimised by stochastic gradient descent [Zheng2019]. Time and memory are quadratic in
// the nodes drawn.
#pragma once

#include <vector>

#include "base/control.hpp"
#include "base/random.hpp"
#include "network/build.hpp"

namespace netspread {

struct Drawing {
  struct Place {
    double x;
    double y;
  };

  std::vector<Place> points;   // from 0, and at most 1, on the same scale both ways
  std::vector<EdgeRow> edges;  // by places in the list of nodes, each pair once
  std::size_t all_edges = 0;   // with those that were left out
};

/// `count` nodes that hang together around `first`, as far as they can. Each node taken brings in
/// only a few of its neighbours at a time, so that a hub doesn't fill the sample by itself.
std::vector<NodeId> nodes_around(const Network& network, NodeId first, NodeId count,
                                 Random& random);

/// For up to a few thousand nodes. Beyond `most_edges`, it drops edges of well-connected nodes.
Drawing draw_network(const Network& network, const std::vector<NodeId>& nodes,
                     std::size_t most_edges, const Control& control);

}  // namespace netspread
