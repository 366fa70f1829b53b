#pragma once

#include <vector>

#include "network/network.hpp"

namespace netspread {

/// Sorts a layer's arcs by their weight and edge columns. Real values repeat, as distances on a
/// grid do, so a formula that is worked out many times need only see one arc of each class.
struct ArcClasses {
  explicit ArcClasses(const Network& layer);

  std::vector<std::uint32_t> of_arc;
  std::vector<ArcId> examples;
};

}  // namespace netspread
