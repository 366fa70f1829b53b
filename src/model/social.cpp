#include "model/social.hpp"

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr double one_after_adding_up = 1 + 1e-9;

/// A distribution is drawn from in each run; anything else gives each node one value.
Thresholds thresholds_from(const Parameters::Value& value, const Network& network, Job& job) {
  if (!to_number(value.text)) {
    Spec spec(value.text, value.option);
    const auto law = Distribution::read(spec);
    if (law && law->kind() != Distribution::Kind::fixed) return {.drawn = law};
  }
  return {.fixed = read_node_values(value.text, value.option, value.owner, network, job)};
}

Thresholds read_bit_thresholds(const Network& network, const Parameters& parameters, Job& job) {
  if (!parameters.given("threshold")) {
    refuse("the model bitstring needs a threshold; add for example --set threshold=15");
  }
  const auto [text, option, owner] = parameters.require("threshold");
  NodeValues bits = read_node_values(text, option, owner, network, job);
  if (bits.max() > 32) refuse("{}: {:g} is above the 32 bits of a word", option, bits.max());
  return {.fixed = std::move(bits)};
}

Thresholds read_linear_thresholds(const Network& network, const Parameters& parameters, Job& job) {
  const bool counted = parameters.given("count");
  if (counted && parameters.given("threshold")) {
    refuse("--set count takes the place of --set threshold; keep one of them");
  }
  if (counted && !network.weights.empty()) {
    refuse("--set count counts neighbours, whatever their weight; with --weight, set threshold");
  }
  Thresholds thresholds =
      thresholds_from(parameters.require(counted ? "count" : "threshold"), network, job);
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
    job.warnings.add(
        "the weights into some nodes add up to more than 1, while thresholds are "
        "drawn from 0 to 1; for another range, add --set threshold=uniform:0,HIGH");
  }
  return thresholds;
}

}  // namespace

void check_social_setting(const Process& process, const Job& job) {
  const Model& model = process.model;
  if (process.time != Time::discrete &&
      (model.rule != Rule::reactions || model.name == "cascade")) {
    refuse("--time continuous: the model {} goes in steps; leave it out", model.name);
  }
  if (model.rule != Rule::bitstring) return;
  if (process.network->directed) {
    refuse("the model bitstring changes both ends of an edge; add --undirected");
  }
  if (!process.network->weights.empty()) {
    refuse("the model bitstring draws its own chance for each edge; leave out --weight");
  }
  if (job.has("immune")) refuse("the model bitstring has no immunity; leave out --immune");
}

std::vector<double> in_weights(const Network& network) {
  std::vector<double> totals(network.node_count());
  for (ArcId arc = 0; arc < network.out.arc_count(); ++arc) {
    totals[network.out.ends[arc]] += network.weights.empty() ? 1 : network.weights[arc];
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

Thresholds read_thresholds(const Process& process, const Parameters& parameters, Job& job) {
  if (process.model.rule == Rule::bitstring) {
    return read_bit_thresholds(*process.network, parameters, job);
  }
  return read_linear_thresholds(*process.network, parameters, job);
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
