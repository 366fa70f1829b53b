#include "model/edge_betas.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/text.hpp"
#include "model/intervention.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

bool only_switches(const NodeValues& factors, NodeId nodes) {
  for (NodeId node = 0; node < nodes; ++node) {
    if (factors[node] != 0 && factors[node] != 1) return false;
  }
  return true;
}

/// An option that multiplies the contact's beta by something other than 0 or 1.
std::optional<std::string> scaling_option(const Contact& contact, NodeId nodes, const Job& job) {
  if (!only_switches(contact.infectivity, nodes)) return "--infectivity";
  if (!only_switches(contact.susceptibility, nodes)) return "--susceptibility";
  for (const auto& [name, value] : job.options()) {
    const bool scales = name == "intervene" && lower(trim(value)).starts_with("scale");
    if (scales || name == "target" || name == "r0") return flag_name(name);
  }
  return std::nullopt;
}

std::vector<double> merged_chances(const Network& network, const EdgeColumn& column,
                                   const Contact& contact, const Spec& spec, Job& job) {
  const auto scaling = scaling_option(contact, network.node_count(), job);
  std::vector<double> chances(column.merged.size());
  for (ArcId arc = 0; arc < chances.size(); ++arc) {
    const auto [rate, chance] = column.merged[arc];
    if (std::isnan(chance)) {
      refuse("{}: a row of {} is above 1, but here the values are chances", spec.where(),
             describe_arc(network, arc));
    }
    // Only where the two agree is a factor on the merged chance a factor on that of each row.
    if (scaling && std::abs(chance - rate) > 1e-12 * rate) {
      refuse(
          "{}: {} has several rows, and {} can't scale their chances one by one; give each edge "
          "one row, or rows of one chance and --weight count",
          spec.where(), describe_arc(network, arc), *scaling);
    }
    chances[arc] = chance;
  }
  job.warnings.add("{}: an edge with several rows has the chance that any of them transmits",
                   spec.where());
  return chances;
}

}  // namespace

std::vector<double> read_edge_betas(const Process& process, const Contact& contact,
                                    const Spec& spec, Job& job) {
  const Network& network = *process.network;
  const EdgeColumn& column = edge_column(network, spec.arguments()[0], spec.where());
  std::vector<double> rates = column.values;
  std::ranges::transform(column.merged, rates.begin(), &MergedBeta::rate);
  const auto bad = std::ranges::find_if(rates, [](double rate) { return !(rate >= 0); });
  if (bad != rates.end()) {
    refuse("{}: {} has a negative value", spec.where(),
           describe_arc(network, static_cast<ArcId>(bad - rates.begin())));
  }
  const bool delayed = job.has("transmission_delay") && infects(process.model, contact);
  if (column.merged.empty() || (process.time == Time::continuous && !delayed)) return rates;
  return merged_chances(network, column, contact, spec, job);
}

}  // namespace netspread
