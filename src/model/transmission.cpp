#include "model/transmission.hpp"

namespace netspread {

Transmission::Shape Transmission::shape() const {
  if (!layers.empty() || !arc_betas.empty() || !network->weights.empty()) return Shape::by_arc;
  if (infectivity.uniform()) return susceptibility.uniform() ? Shape::uniform : Shape::by_target;
  return susceptibility.uniform() ? Shape::by_source : Shape::by_both_ends;
}

Transmission Transmission::of_layer(std::size_t layer) const {
  return {&network->layers[layer], time,        beta * layers[layer].beta,
          layers[layer].arc_betas, infectivity, susceptibility};
}

double Transmission::layer_factor(LayerArcs::Arc arc) const {
  const LayerBeta& own = layers[arc.layer];
  return own.arc_betas.empty() ? own.beta : own.beta * own.arc_betas[arc.arc];
}

double Transmission::layered_strength(NodeId source, NodeId target, ArcId arc) const {
  double strongest = 0;
  for (const LayerArcs::Arc each : network->layer_arcs[arc])
    strongest = std::max(strongest, layer_factor(each));
  return beta * strongest * infectivity[source] * susceptibility[target];
}

double Transmission::layered_along(NodeId source, NodeId target, ArcId arc) const {
  const double common = beta * infectivity[source] * susceptibility[target];
  if (time == Time::continuous) return common * arc_factor(arc);
  double any = 0;
  for (const LayerArcs::Arc each : network->layer_arcs[arc]) {
    any += (1 - any) * probability_of_any(std::min(common * layer_factor(each), 1.0),
                                          network->layers[each.layer].weight(each.arc));
  }
  return any;
}

double Transmission::arc_factor(ArcId arc) const {
  if (layers.empty()) return network->weight(arc) * (arc_betas.empty() ? 1 : arc_betas[arc]);
  double sum = 0;
  for (const LayerArcs::Arc each : network->layer_arcs[arc])
    sum += layer_factor(each) * network->layers[each.layer].weight(each.arc);
  return sum;
}

double Transmission::bound() const {
  double over_layers = 0;
  for (std::size_t layer = 0; layer < layers.size(); ++layer)
    over_layers += of_layer(layer).bound();
  if (!layers.empty()) return over_layers;
  const auto highest = [](const std::vector<double>& values) {
    return values.empty() ? 1 : std::ranges::max(values);
  };
  return beta * highest(arc_betas) * highest(network->weights) * infectivity.max() *
         susceptibility.max();
}

std::vector<double> Transmission::by_in_arc() const {
  // An undirected edge has the same values both ways, so either of its arcs will do.
  const bool turned = network->directed && shape() == Shape::by_arc;
  const auto out_arcs = turned ? out_arcs_of_in_arcs(*network) : std::vector<ArcId>();
  std::vector<double> values(network->out.arc_count());
  network->in().for_each_arc([&](NodeId target, NodeId source, ArcId arc) {
    values[arc] = along(source, target, turned ? out_arcs[arc] : arc);
  });
  return values;
}

}  // namespace netspread
