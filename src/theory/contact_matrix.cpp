#include "theory/contact_matrix.hpp"

#include <algorithm>

namespace netspread {

std::vector<double> strengths_by_target(const Process& process, const Contact& contact) {
  const Network& network = *process.network;
  const Adjacency& in = network.in();
  // An undirected edge has the same values both ways, so either of its arcs will do.
  const auto out_arcs = network.directed ? out_arcs_of_in_arcs(network) : std::vector<ArcId>();
  std::vector<double> strengths(in.arc_count());
  for (NodeId node = 0; node < in.node_count(); ++node) {
    for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
      strengths[arc] =
          process.along(contact, in.ends[arc], node, network.directed ? out_arcs[arc] : arc);
    }
  }
  return strengths;
}

std::vector<double> by_target(const Network& network, std::vector<double> values) {
  if (!network.directed || values.empty()) return values;
  std::vector<double> turned;
  turned.reserve(values.size());
  for (const ArcId arc : out_arcs_of_in_arcs(network)) turned.push_back(values[arc]);
  return turned;
}

ArcId back_arc(const Adjacency& adjacency, NodeId node, ArcId arc) {
  const NodeId other = adjacency.ends[arc];
  const auto ends = adjacency[other];
  const auto found = std::lower_bound(ends.begin(), ends.end(), node);
  if (found == ends.end() || *found != node) return no_arc;
  return adjacency.offsets[other] + static_cast<ArcId>(found - ends.begin());
}

std::vector<ArcId> back_arcs(const Adjacency& adjacency) {
  std::vector<ArcId> back(adjacency.arc_count());
  for (NodeId node = 0; node < adjacency.node_count(); ++node) {
    for (ArcId arc = adjacency.offsets[node]; arc < adjacency.offsets[node + 1]; ++arc) {
      back[arc] = back_arc(adjacency, node, arc);
    }
  }
  return back;
}

ContactMatrix::ContactMatrix(const Process& process, const Contact& contact)
    : rows(&process.network->in()), symmetric(!process.network->directed) {
  const std::vector<double>& weights = process.network->weights;
  if (process.time == Time::discrete && !weights.empty()) {  // 1 - (1 - b)^w has no factors
    values = strengths_by_target(process, contact);
    symmetric = symmetric && contact.infectivity.uniform() && contact.susceptibility.uniform();
    return;
  }
  factor = contact.beta;
  values = weights.empty() ? contact.arc_betas : weights;
  if (!weights.empty()) {
    for (ArcId arc = 0; arc < contact.arc_betas.size(); ++arc)
      values[arc] *= contact.arc_betas[arc];
  }
  values = by_target(*process.network, std::move(values));
  scale_rows(contact.susceptibility);
  scale_columns(contact.infectivity);
}

void ContactMatrix::scale(std::vector<double>& side, const NodeValues& factors) {
  if (factors.uniform()) {
    factor *= factors[0];
    return;
  }
  side.resize(rows->node_count(), 1);
  for (NodeId node = 0; node < side.size(); ++node) side[node] *= factors[node];
}

}  // namespace netspread
