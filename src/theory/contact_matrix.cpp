#include "theory/contact_matrix.hpp"

#include <algorithm>

namespace netspread {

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

bool has_proportional_arcs(const Network& network, Time time) {
  if (time == Time::continuous) return true;
  const auto unweighted = [](const Network& layer) { return layer.weights.empty(); };
  return std::ranges::all_of(network.layers_or_self(), unweighted) &&
         network.layer_arcs.arcs.size() <= network.out.arc_count();
}

bool has_target_values(const InducedTransition& transition) {
  return std::ranges::count(transition.dependences, End::target, &Dependence::end) > 0;
}

ContactMatrix::ContactMatrix(const Transmission& transition)
    : rows(&transition.network->in()), symmetric(!transition.network->directed) {
  if (!has_proportional_arcs(*transition.network,
                             transition.time)) {  // 1 - (1 - b)^w has no factors
    values = transition.by_in_arc();
    symmetric =
        symmetric && transition.infectivity.uniform() && transition.susceptibility.uniform();
    return;
  }
  factor = transition.beta;
  if (transition.shape() == Transmission::Shape::by_arc) values.resize(rows->arc_count());
  for (ArcId arc = 0; arc < values.size(); ++arc) values[arc] = transition.arc_factor(arc);
  values = by_target(*transition.network, std::move(values));
  scale_rows(transition.susceptibility);
  scale_columns(transition.infectivity);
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
