#include "model/edge_betas.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/table.hpp"
#include "base/text.hpp"
#include "model/scaling.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

bool only_switches(const NodeValues& factors, NodeId nodes) {
  for (NodeId node = 0; node < nodes; ++node) {
    if (factors[node] != 0 && factors[node] != 1) return false;
  }
  return true;
}

std::vector<double> merged_chances(const EdgeColumn& column, const Transmission& transition,
                                   const std::string& where, std::string scaling,
                                   Warnings& warnings) {
  const Network& network = *transition.network;
  if (!only_switches(transition.susceptibility, network.node_count())) scaling = "--susceptibility";
  if (!only_switches(transition.infectivity, network.node_count())) scaling = "--infectivity";
  std::vector<double> chances(column.merged.size());
  for (ArcId arc = 0; arc < chances.size(); ++arc) {
    const auto [rate, chance] = column.merged[arc];
    if (std::isnan(chance)) {
      refuse("{}: a row of {} is above 1, but here the values are chances", where,
             describe_arc(network, arc));
    }
    // Only where the two agree is a factor on the merged chance a factor on that of each row.
    if (!scaling.empty() && std::abs(chance - rate) > 1e-12 * rate) {
      refuse(
          "{}: {} has several rows, and {} can't scale their chances one by one; give each edge "
          "one row, or rows of one chance and --weight count",
          where, describe_arc(network, arc), scaling);
    }
    chances[arc] = chance;
  }
  warnings.add("{}: an edge with several rows has the chance that any of them transmits", where);
  return chances;
}

}  // namespace

std::vector<double> edge_betas(const Transmission& transition, const Value& value, bool as_chances,
                               const std::string& scaled_by, Warnings& warnings) {
  const Network& network = *transition.network;
  const std::string where = value.where();
  const EdgeColumn& column = edge_column(network, value.get<Value::Column>()->name, where);
  std::vector<double> rates = column.values;
  std::ranges::transform(column.merged, rates.begin(), &MergedBeta::rate);
  const auto bad = std::ranges::find_if(rates, [](double rate) { return !(rate >= 0); });
  if (bad != rates.end()) {
    refuse("{}: {} has a negative value", where,
           describe_arc(network, static_cast<ArcId>(bad - rates.begin())));
  }
  return column.merged.empty() || !as_chances
             ? rates
             : merged_chances(column, transition, where, scaled_by, warnings);
}

}  // namespace netspread
