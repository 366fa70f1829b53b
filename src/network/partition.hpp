#pragma once

#include "network/network.hpp"

namespace netspread {

/// The nodes that share a value of a column. One with a blank is in no group.
struct Partition {
  static constexpr std::uint32_t none = UINT32_MAX;

  std::vector<std::uint32_t> of_node;
  Adjacency members;  // of each group

  bool empty() const { return of_node.empty(); }
};

Partition partition_by(const Network& network, std::string_view column,
                       bool (*is_blank)(std::string_view), std::string_view where);

}  // namespace netspread
