#include "network/arc_classes.hpp"

#include <bit>
#include <functional>
#include <map>

namespace netspread {

ArcClasses::ArcClasses(const Network& layer) : of_arc(layer.out.arc_count()) {
  const auto refine = [&](const auto& values, auto number_of) {
    std::map<std::pair<std::uint32_t, std::uint64_t>, std::uint32_t> known;
    for (ArcId arc = 0; arc < values.size(); ++arc) {
      const auto bits = std::bit_cast<std::uint64_t>(std::invoke(number_of, values[arc]));
      of_arc[arc] = known.try_emplace({of_arc[arc], bits}, static_cast<std::uint32_t>(known.size()))
                        .first->second;
    }
  };
  refine(layer.weights, std::identity());
  for (const EdgeColumn& column : layer.edge_columns) {
    refine(column.values, std::identity());
    refine(column.merged, &MergedBeta::rate);
    refine(column.merged, &MergedBeta::chance);
  }
  for (ArcId arc = 0; arc < of_arc.size(); ++arc) {
    if (of_arc[arc] == examples.size()) examples.push_back(arc);
  }
}

}  // namespace netspread
