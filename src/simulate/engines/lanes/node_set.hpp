#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "network/network.hpp"

namespace netspread::lanes {

/// A bit for each node, so that a step can skip 64 quiet nodes at a time.
class NodeSet {
 public:
  explicit NodeSet(NodeId node_count) : blocks_((node_count + 63) / 64) {}

  void clear() { std::fill(blocks_.begin(), blocks_.end(), 0); }
  void insert(NodeId node) { blocks_[node / 64] |= std::uint64_t{1} << (node % 64); }
  NodeId size() const {
    NodeId count = 0;
    for (const std::uint64_t block : blocks_) count += std::popcount(block);
    return count;
  }
  std::uint64_t* blocks() { return blocks_.data(); }

  void keep_those_in(const NodeSet& other) {
    for (std::size_t i = 0; i < blocks_.size(); ++i) blocks_[i] &= other.blocks_[i];
  }

  /// In order, until `visit` returns false. Returns whether it came to the end.
  template <typename Visit>
  bool for_each_while(Visit visit) const {
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      for (std::uint64_t bits = blocks_[i]; bits != 0; bits &= bits - 1) {
        if (!visit(static_cast<NodeId>(64 * i + std::countr_zero(bits)))) return false;
      }
    }
    return true;
  }

  /// `buffer` has room for every node.
  std::span<const NodeId> list(std::vector<NodeId>& buffer) const {
    NodeId* next = buffer.data();
    for_each_while([&](NodeId node) {
      *next++ = node;
      return true;
    });
    return {buffer.data(), next};
  }

 private:
  std::vector<std::uint64_t> blocks_;
};

}  // namespace netspread::lanes
