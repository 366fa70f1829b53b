#include "network/measures/measures.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/random.hpp"
#include "base/text.hpp"
#include "network/measures/betweenness.hpp"
#include "network/measures/cores.hpp"
#include "network/measures/pagerank.hpp"
#include "numerics/perron.hpp"

namespace netspread {
namespace {

constexpr std::string_view sampled_name = "sampled-betweenness";
constexpr NodeId usual_sample = 1000;

std::vector<NodeId> every_node(const Network& network) {
  std::vector<NodeId> nodes(network.node_count());
  std::iota(nodes.begin(), nodes.end(), 0);
  return nodes;
}

/// Nodes that are alike by symmetry can differ in their last digits, as sums take other orders.
std::vector<double> with_ties_joined(std::vector<double> values) {
  std::vector<std::pair<double, NodeId>> sorted(values.size());
  for (NodeId node = 0; node < values.size(); ++node) sorted[node] = {values[node], node};
  std::sort(sorted.begin(), sorted.end());
  double first = -1, rounded = 0;
  for (const auto& [value, node] : sorted) {
    if (value - first > 1e-11 * value) {
      first = rounded = value;
      const double unit = std::pow(10.0, 13 - std::ceil(std::log10(value)));  // 6, not 5.99...98
      if (unit >= 1 && unit <= 1e22) rounded = std::round(value * unit) / unit;
    }
    values[node] = rounded;
  }
  return values;
}

std::vector<double> degree_measure(const Network& network, Control&) {
  std::vector<double> values(network.node_count());
  for (NodeId node = 0; node < values.size(); ++node) values[node] = network.out.degree(node);
  return values;
}

std::vector<double> strength_measure(const Network& network, Control&) {
  return network.weights.empty() ? strengths(network) : with_ties_joined(strengths(network));
}

std::vector<double> betweenness_measure(const Network& network, Control& control) {
  return with_ties_joined(betweenness(network, every_node(network), control).values);
}

std::vector<double> eigenvector_measure(const Network& network, Control& control) {
  const Control::Phase phase(control, "computing eigenvector centrality");
  std::vector<double> weights;
  if (!network.weights.empty()) {
    for (const ArcId arc : out_arcs_of_in_arcs(network)) weights.push_back(network.weights[arc]);
  }
  const SparseMatrix matrix{
      .rows = &network.in(), .symmetric = !network.directed, .values = weights};
  return with_ties_joined(perron(matrix, control).vector);
}

std::vector<double> pagerank_measure(const Network& network, Control& control) {
  const Control::Phase phase(control, "computing PageRank");
  return with_ties_joined(pagerank(network, control));
}

std::vector<double> core_measure(const Network& network, Control& control) {
  const Control::Phase phase(control, "computing core numbers");
  const std::vector<ArcId> cores = core_numbers(network, control);
  return {cores.begin(), cores.end()};
}

struct Measure {
  std::string_view name;
  std::vector<double> (*compute)(const Network&, Control&);
};

constexpr Measure all_measures[] = {
    {"degree", degree_measure},
    {"strength", strength_measure},
    {"betweenness", betweenness_measure},
    {sampled_name, nullptr},
    {"eigenvector", eigenvector_measure},
    {"pagerank", pagerank_measure},
    {"k-core", core_measure},
};

const Measure* measure_named(std::string_view text) {
  const auto bare = [](std::string_view name) {
    std::string letters = lower(trim(name));
    if (letters.starts_with('-')) return letters;  // a sign, not a hyphen
    std::erase_if(letters, [](char c) { return c == '-' || c == '_'; });
    return letters;
  };
  for (const Measure& known : all_measures) {
    const std::string_view name =
        known.name == sampled_name ? text.substr(0, text.find(':')) : text;
    if (bare(name) == bare(known.name)) return &known;
  }
  return nullptr;
}

void note_sampling_error(const std::vector<double>& values, const std::vector<double>& errors,
                         NodeId sources, Context& context) {
  std::vector<std::pair<double, double>> nodes;
  for (std::size_t node = 0; node < values.size(); ++node) {
    if (values[node] > 0) nodes.emplace_back(values[node], errors[node] / values[node]);
  }
  const auto top = std::ssize(nodes) / 100 + 1;
  double typical = 0;
  if (!nodes.empty()) {
    std::ranges::nth_element(nodes, nodes.begin() + top - 1, std::greater());
    for (const auto& node : std::span(nodes).first(top)) typical += node.second;
  }
  context.warnings.add("betweenness was estimated from {} of {}; {}", readable(sources),
                       counted(values.size(), "node"),
                       nodes.empty() ? "none of their paths passes through a node"
                                     : "for the top 1% of nodes, the standard error averages " +
                                           percent(typical / static_cast<double>(top)));
}

/// Returns the name under which the values are in the cache.
std::string cache_sampled(const Network& network, std::string_view name, Context& context) {
  const std::size_t colon = name.find(':');
  const auto count =
      static_cast<NodeId>(colon == std::string_view::npos
                              ? usual_sample
                              : parse_count(name.substr(colon + 1), sampled_name, 2, max_nodes));
  if (count >= network.node_count()) {
    measure(network, "betweenness", context);
    return "betweenness";
  }
  auto& cache = network.measures->values;
  const std::string key = fmt::format("{}:{} {}", sampled_name, count, context.seed());
  if (!cache.contains(key)) {
    std::vector<NodeId> sources = every_node(network);
    Random(context.seed(), sampled_name).shuffle(sources);
    Betweenness estimate = betweenness(network, std::span(sources).first(count), context.control);
    cache[key + " errors"] = std::move(estimate.errors);
    cache.emplace(key, with_ties_joined(std::move(estimate.values)));
  }
  note_sampling_error(cache[key], cache[key + " errors"], count, context);
  return key;
}

/// Likewise, for any measure. The caller holds the cache's lock.
std::string cache_measure(const Network& network, std::string_view name, Context& context) {
  const Measure* known = measure_named(name);
  if (known == nullptr) {
    refuse("{} is not a measure; choose from {}", quote(name), join(measure_names()));
  }
  if (known->name == sampled_name) return cache_sampled(network, name, context);
  auto& cache = network.measures->values;
  std::string key(known->name);
  if (!cache.contains(key)) cache.emplace(key, known->compute(network, context.control));
  const auto weighted = [](const Network& layer) { return !layer.weights.empty(); };
  if (std::ranges::any_of(network.layers, weighted)) {
    if (key == "strength" || key == "eigenvector" || key == "pagerank")
      context.warnings.add("with layers, {} goes by distinct neighbours, and ignores weights", key);
  } else if (key == "strength" && network.weights.empty()) {
    context.warnings.add("without --weight, strength is the same as degree");
  }
  if (key == "eigenvector" && std::ranges::max(cache[key]) == 0) {
    context.warnings.add(
        "eigenvector centrality is 0 for all nodes, as no walk returns to its start");
  }
  return key;
}

}  // namespace

std::vector<std::string> measure_names() {
  std::vector<std::string> names;
  for (const Measure& known : all_measures) names.emplace_back(known.name);
  return names;
}

bool is_measure(std::string_view name) {
  return measure_named(name) != nullptr;
}

const std::vector<double>& measure(const Network& network, std::string_view name,
                                   Context& context) {
  const std::lock_guard lock(network.measures->mutex);
  return network.measures->values[cache_measure(network, name, context)];
}

const std::vector<double>& measure_errors(const Network& network, std::string_view name,
                                          Context& context) {
  const std::lock_guard lock(network.measures->mutex);
  return network.measures->values[cache_measure(network, name, context) + " errors"];
}

std::vector<double> strengths(const Network& network) {
  std::vector<double> sums(network.node_count());
  for (NodeId node = 0; node < sums.size(); ++node) {
    const auto weight = [&](NodeId at) {
      return network.weights.begin() + network.out.offsets[at];
    };
    sums[node] = network.weights.empty() ? network.out.degree(node)
                                         : std::accumulate(weight(node), weight(node + 1), 0.0);
  }
  return sums;
}

}  // namespace netspread
