#include "model/social.hpp"

#include <algorithm>
#include "base/text.hpp"

namespace netspread {
namespace {

constexpr double one_after_adding_up = 1 + 1e-9;

/// A distribution is drawn from in each run; anything else gives each node one value.
AdoptionThresholds thresholds_from(const Value& value, const std::string& name,
                                   const Network& network, Context& context) {
  const auto* law = value.get<Distribution>();
  if (law != nullptr && !law->is_fixed()) return {.drawn = *law};
  return {.fixed = bind_to_nodes(value, name, network, context)};
}

AdoptionThresholds bind_bit_thresholds(const Network& network, const ParameterLookup& parameters,
                                       Context& context) {
  if (!parameters.given("threshold")) {
    refuse("the model bitstring needs a threshold; add for example --set threshold=15");
  }
  const Value& value = parameters.require("threshold");
  NodeValues bits = bind_to_nodes(value, "threshold", network, context);
  if (bits.max() > 32) refuse("{}: {:g} is above the 32 bits of a word", value.source, bits.max());
  return {.fixed = std::move(bits)};
}

AdoptionThresholds bind_linear_thresholds(const Network& network, const ParameterLookup& parameters,
                                          Context& context) {
  const bool counted = parameters.given("count");
  if (counted && parameters.given("threshold")) {
    refuse("--set count takes the place of --set threshold; keep one of them");
  }
  if (counted && !network.weights.empty()) {
    refuse("--set count counts neighbours, whatever their weight; with --weight, set threshold");
  }
  const std::string name = counted ? "count" : "threshold";
  AdoptionThresholds thresholds = thresholds_from(parameters.require(name), name, network, context);
  thresholds.counted = counted;
  if (!counted && network.weights.empty() && !thresholds.drawn && thresholds.fixed[0] > 1 &&
      thresholds.fixed.uniform()) {
    refuse(
        "--set threshold is a share of a node's neighbours, so {0:g} is never reached; for a "
        "number of them, use --set count={0:g}",
        thresholds.fixed[0]);
  }
  if (!network.weights.empty() && !parameters.given("threshold") &&
      NodeValues(in_weights(network)).max() > one_after_adding_up) {
    context.warnings.add(
        "the weights into some nodes add up to more than 1, while thresholds are "
        "drawn from 0 to 1; for another range, add --set threshold=uniform:0,HIGH");
  }
  return thresholds;
}

}  // namespace

void check_social_setting(const Process& process) {
  const Model& model = process.model;
  if (process.time != Time::discrete && (!model.has_reactions() || model.name == "cascade")) {
    refuse("--time continuous: the model {} goes in steps; leave it out", model.name);
  }
  if (!model.has_reactions() && !process.network->layers.empty())
    refuse("the model {} has no layers; give it a network without them", model.name);
  if (model.dynamics != Dynamics::bitstring) return;
  if (process.network->directed) {
    refuse("the model bitstring changes both ends of an edge; add --undirected");
  }
  if (!process.network->weights.empty()) {
    refuse("the model bitstring draws its own chance for each edge; leave out --weight");
  }
  if (model.immune) refuse("the model bitstring has no immunity; leave out --immune");
}

std::vector<double> in_weights(const Network& network) {
  std::vector<double> totals(network.node_count());
  for (ArcId arc = 0; arc < network.out.arc_count(); ++arc) {
    totals[network.out.ends[arc]] += network.weight(arc);
  }
  return totals;
}

NodeValues weighted_cascade_chances(const Network& network) {
  std::vector<double> chances = in_weights(network);
  for (NodeId node = 0; node < chances.size(); ++node) {
    if (chances[node] > 0 && chances[node] * one_after_adding_up < 1) {
      refuse(
          "the weighted cascade counts a weight as so many contacts, but the node {} has only "
          "{:g}; if the weights are chances, use --beta column:NAME in place of --weight",
          quote(network.labels[node]), chances[node]);
    }
    chances[node] = 1 / std::max(chances[node], 1.0);
  }
  return NodeValues(std::move(chances));
}

AdoptionThresholds bind_thresholds(const Process& process, const ParameterLookup& parameters,
                                   Context& context) {
  if (process.model.dynamics == Dynamics::bitstring) {
    return bind_bit_thresholds(*process.network, parameters, context);
  }
  return bind_linear_thresholds(*process.network, parameters, context);
}

bool picks_one_neighbour(const Process& process) {
  const auto& law = process.thresholds.drawn;
  const bool unit_range = law && law->kind() == Distribution::Kind::uniform && law->mean() == 0.5 &&
                          law->survival(0.25) == 0.75;
  if (!unit_range || process.thresholds.counted) return false;
  return process.network->weights.empty() ||
         NodeValues(in_weights(*process.network)).max() <= one_after_adding_up;
}

}  // namespace netspread
