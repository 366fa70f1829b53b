// What a caller does to runs that are paused.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "model/model.hpp"

namespace netspread {

struct Action {
  enum class Kind { give, lift, move };

  Kind kind = Kind::give;
  std::uint8_t what = 0;  // the status, or the state to move to
  std::optional<double> lasting;
};

/// A flag for each node, in a row for each run; or in one row that serves all.
struct NodeMask {
  std::span<const std::uint8_t> flags;
  std::size_t nodes = 0;

  bool has_one_row() const { return flags.size() == nodes; }
  std::span<const std::uint8_t> row(std::size_t run) const {
    return has_one_row() ? flags : flags.subspan(run * nodes, nodes);
  }
  NodeMask rows(std::size_t first, std::size_t count) const {
    return has_one_row() ? *this : NodeMask{flags.subspan(first * nodes, count * nodes), nodes};
  }
};

}  // namespace netspread
