#pragma once

#include <algorithm>
#include <cmath>
#include "model/node_values.hpp"

namespace netspread {

/// Values are chances per step in discrete time, and rates in continuous time.
enum class Time { discrete, continuous };

/// That any of `tries` succeeds, each with this chance.
inline double probability_of_any(double chance, double tries) {
  if (tries == 0 || tries == 1) return tries * chance;
  return -std::expm1(tries * std::log1p(-std::min(chance, 1.0)));
}

/// The rate that has this chance in a step.
inline double step_hazard(double chance) {
  return -std::log1p(-std::min(chance, 1.0));
}
/// A chance per step as that rate; a rate stays as it is.
inline double as_hazard(double value, Time time) {
  return time == Time::continuous ? value : step_hazard(value);
}

/// The strength of each arc: beta x edge value x infectivity x susceptibility, for each of the
/// arc's contacts. Nothing else multiplies these together. Arcs are those of Network::out.
struct Transmission {
  /// What along() depends on.
  enum class Shape { uniform, by_source, by_target, by_both_ends, by_arc };

  const Network* network = nullptr;
  Time time = Time::discrete;
  double beta = 1;
  std::vector<double> arc_betas;  // a further factor for each arc, or empty
  NodeValues infectivity;
  NodeValues susceptibility;
  /// For each of the network's layers, what stands for `arc_betas` there: a number, and a factor
  /// for each of the layer's own arcs or none.
  struct LayerBeta {
    double beta = 1;
    std::vector<double> arc_betas;
  };
  std::vector<LayerBeta> layers;

  /// The same for the arcs of one layer alone.
  Transmission of_layer(std::size_t layer) const;

  Shape shape() const;
  bool is_uniform() const { return shape() == Shape::uniform; }
  bool is_by_source_only() const { return is_uniform() || shape() == Shape::by_source; }
  bool is_by_target_only() const { return is_uniform() || shape() == Shape::by_target; }

  /// The chance or rate of a single contact; with layers, of the strongest.
  double strength(NodeId source, NodeId target, ArcId arc) const {
    if (!layers.empty()) return layered_strength(source, target, arc);
    const double base = arc_betas.empty() ? beta : beta * arc_betas[arc];
    return base * infectivity[source] * susceptibility[target];
  }
  /// That of a contact along an arc of one of Network::layers_or_self().
  double strength_in(std::uint32_t layer, NodeId source, NodeId target, ArcId arc) const {
    if (layers.empty()) return strength(source, target, arc);
    return beta * layer_factor({layer, arc}) * infectivity[source] * susceptibility[target];
  }

  /// The chance per step or the rate of all the arc's contacts: a weight w counts as w of them.
  double along(NodeId source, NodeId target, ArcId arc) const {
    if (!layers.empty()) return layered_along(source, target, arc);
    const double each = strength(source, target, arc);
    if (network->weights.empty()) return time == Time::discrete ? std::min(each, 1.0) : each;
    const double weight = network->weights[arc];
    if (time == Time::continuous) return each * weight;
    return weight == 0 ? 0 : -std::expm1(weight * std::log1p(-std::min(each, 1.0)));
  }
  /// Whether along() is above 0.
  bool is_open(NodeId source, NodeId target, ArcId arc) const {
    if (!layers.empty()) return layered_along(source, target, arc) > 0;
    return strength(source, target, arc) > 0 && network->weight(arc) > 0;
  }
  /// What the arc itself multiplies a rate by.
  double arc_factor(ArcId arc) const;

  /// No strength() is higher, but for edge values.
  double node_bound() const { return beta * infectivity.max() * susceptibility.max(); }
  /// No rate is higher.
  double bound() const;
  /// along() for each arc of Network::in().
  std::vector<double> by_in_arc() const;

  // A pair's arcs in different layers transmit independently.
  double layer_factor(LayerArcs::Arc arc) const;
  double layered_strength(NodeId source, NodeId target, ArcId arc) const;
  double layered_along(NodeId source, NodeId target, ArcId arc) const;
};

}  // namespace netspread
