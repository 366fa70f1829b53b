#pragma once

#include "model/model.hpp"

namespace netspread {

/// A bit for each status.
using StatusSet = std::uint32_t;

/// The nodes that are in any of some states, or have any of some statuses.
struct NodeClass {
  StateSet states = 0;
  StatusSet statuses = 0;

  bool empty() const { return states == 0 && statuses == 0; }
};

/// What results count and policies watch: a state, a total or a status.
struct Quantity {
  std::string name;
  NodeClass nodes;
};

/// The states, the totals, these statuses, and last the infected.
std::vector<Quantity> quantities_of(const Model& model, std::span<const std::string> statuses);

/// Refuses an unknown name, giving the nearest.
std::size_t find_quantity(std::span<const Quantity> quantities, std::string_view name,
                          std::string_view where);

}  // namespace netspread
