#include "model/transmission.hpp"

namespace netspread {

Transmission::Shape Transmission::shape() const {
  if (!arc_betas.empty() || !network->weights.empty()) return Shape::by_arc;
  if (infectivity.uniform()) return susceptibility.uniform() ? Shape::uniform : Shape::by_target;
  return susceptibility.uniform() ? Shape::by_source : Shape::by_both_ends;
}

double Transmission::bound() const {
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
