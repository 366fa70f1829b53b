#pragma once

#include <functional>
#include <vector>

#include "model/process.hpp"

namespace netspread {

/// A partition of the nodes into sets that one equation can stand for.
struct Classes {
  /// All nodes in one class.
  explicit Classes(NodeId nodes) : of_node(nodes), first{0}, sizes{static_cast<double>(nodes)} {}
  static Classes one_for_each(NodeId nodes);

  NodeId count() const { return static_cast<NodeId>(first.size()); }

  /// Keeps together only nodes of equal value. Classes stay in the order of their first nodes.
  void split_by(const std::function<double(NodeId)>& value);
  void split_by_parameters(const Process& process);

  std::vector<NodeId> of_node;
  std::vector<NodeId> first;  // a node of each class
  std::vector<double> sizes;
};

}  // namespace netspread
