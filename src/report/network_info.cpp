#include "report/network_info.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "network/components.hpp"
#include "network/measures/degree_tail.hpp"
#include "network/measures/measures.hpp"
#include "network/measures/structure.hpp"

namespace netspread {
namespace {

/// Puts each finding into the summary and into the text.
class NetworkReport {
 public:
  NetworkReport(const Network& network, Context& context) : network_(network), context_(context) {}

  void add_reading() {
    summary()["self_loops_dropped"] = network_.self_loops_dropped;
    summary()["repeats_merged"] = network_.repeats_merged;
    say("dropped", fmt::format("{}, {}", counted(network_.self_loops_dropped, "self-loop"),
                               counted(network_.repeats_merged, "repeated edge")));
    add_column_names("node", network_.node_columns);
    add_column_names("edge", network_.edge_columns);
    summary()["weighted"] = std::ranges::any_of(
        network_.layers_or_self(), [](const Network& layer) { return !layer.weights.empty(); });
    if (network_.weights.empty()) return;
    const auto [least, most] = std::ranges::minmax(network_.weights);
    const double sum = std::accumulate(network_.weights.begin(), network_.weights.end(), 0.0);
    const double mean = sum / static_cast<double>(network_.weights.size());
    summary()["weight"] = {{"mean", mean},
                           {"min", least},
                           {"max", most},
                           {"total", network_.directed ? sum : sum / 2}};
    say("weights",
        fmt::format("mean {}, from {} to {}", readable(mean), readable(least), readable(most)));
  }

  void add_layers() {
    for (std::size_t i = 0; i < network_.layers.size(); ++i)
      add_layer(network_.layer_names[i], network_.layers[i]);
  }

  void add_components() {
    const Components components = find_components(network_, context_.control);
    const NodeId largest = components.sizes[components.largest()];
    const auto isolated = static_cast<std::uint64_t>(std::ranges::count(components.sizes, 1));
    summary()["components"] = components.sizes.size();
    summary()["largest_component"] = largest;
    summary()["isolated_nodes"] = isolated;
    say("components",
        fmt::format("{}{}; the largest has {} ({}); {}",
                    readable(static_cast<double>(components.sizes.size())),
                    network_.directed ? ", ignoring direction" : "", counted(largest, "node"),
                    percent(1.0 * largest / network_.node_count()),
                    counted(isolated, "isolated node")));
  }

  void add_degrees() {
    const std::vector<NodeId> counts = degree_counts(network_.out);
    const std::vector<NodeId> in_counts = network_.directed ? degree_counts(network_.in()) : counts;
    add_moments("degree", network_.directed ? "out-degree" : "degree", counts);
    if (network_.directed) add_moments("in_degree", "in-degree", in_counts);
    add_tail(classify_degree_tail(counts));
    Integers degrees, nodes, in_nodes;
    for (std::size_t k = 0; k < std::max(counts.size(), in_counts.size()); ++k) {
      const NodeId out = k < counts.size() ? counts[k] : 0,
                   in = k < in_counts.size() ? in_counts[k] : 0;
      if (out == 0 && in == 0) continue;
      degrees.push_back(static_cast<std::int64_t>(k));
      nodes.push_back(out);
      in_nodes.push_back(in);
    }
    Table& table = output.tables.emplace_back(Table{"degrees"});
    table.add("degree", std::move(degrees));
    table.add("nodes", std::move(nodes));
    if (network_.directed) table.add("nodes_by_in_degree", std::move(in_nodes));
  }

  void add_mixing() {
    const Clustering found = clustering(network_, context_.control);
    summary()["clustering"] = found.mean_local;
    summary()["transitivity"] = found.transitivity;
    summary()["triangles"] = found.triangles;
    say("clustering",
        fmt::format("{} (mean over nodes); transitivity {}; {}", readable(found.mean_local),
                    readable(found.transitivity), counted(found.triangles, "triangle")));
    const double assortativity = degree_assortativity(network_, context_.control);
    summary()["assortativity"] = std::isnan(assortativity) ? Json() : Json(assortativity);
    say("assortativity", std::isnan(assortativity) ? "none, as the degrees of neighbours don't vary"
                                                   : readable(assortativity) + " (by degree)");
  }

  void add_measure(const std::string& name) {
    const std::vector<double>& values = measure(network_, name, context_);
    const auto top = std::ranges::max_element(values);
    const std::string_view label = network_.labels[top - values.begin()];
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / network_.node_count();
    summary()["measures"][name] = {{"mean", mean}, {"max", *top}, {"top_node", label}};
    say(name, fmt::format("mean {}; highest {}, at node {}", readable(mean), readable(*top),
                          quote(label)));
  }

  void write_text() {
    std::size_t width = 0;
    for (const auto& line : lines_) width = std::max(width, line.first.size());
    for (const auto& [topic, finding] : lines_) {
      output.text += fmt::format("  {:{}}  {}\n", topic, width, finding);
    }
  }

  Output output;

 private:
  Json& summary() { return output.summary; }
  void say(std::string topic, std::string finding) {
    lines_.emplace_back(std::move(topic), std::move(finding));
  }

  void add_layer(const std::string& name, const Network& layer) {
    NodeId joined = 0;
    for (NodeId node = 0; node < layer.node_count(); ++node)
      joined += layer.out.degree(node) + layer.in().degree(node) > 0 ? 1 : 0;
    const bool weighted = !layer.weights.empty(), timed = layer.timed_rows != nullptr;
    Json& entry = summary()["network"]["layers"][name];
    entry = {{"edges", layer.edge_count()},
             {"nodes", joined},
             {"weighted", weighted},
             {"timed", timed},
             {"edge_columns", Json::array()}};
    std::string columns;
    for (const EdgeColumn& column : layer.edge_columns) {
      entry["edge_columns"].push_back(column.name);
      columns += (columns.empty() ? "; columns " : ", ") + quote(column.name);
    }
    say("layer " + quote(name),
        fmt::format("{} among {}{}{}{}", counted(layer.edge_count(), "edge"),
                    counted(joined, "node"), weighted ? ", weighted" : "",
                    timed ? ", with times" : "", columns));
  }

  template <typename Columns>
  void add_column_names(const std::string& owner, const Columns& columns) {
    std::vector<std::string> names, shown;
    for (const auto& column : columns) {
      names.push_back(column.name);
      shown.push_back(quote(column.name));
    }
    summary()[owner + "_columns"] = names;
    if (!names.empty()) say(owner + " columns", join(shown));
  }

  void add_moments(const char* key, const char* topic, const std::vector<NodeId>& counts) {
    const double nodes = network_.node_count(), mean = network_.out.arc_count() / nodes;
    double squares = 0, spread = 0;
    for (ArcId k = 0; k < counts.size(); ++k) {
      squares += 1.0 * k * k * counts[k];
      spread += (k - mean) * (k - mean) * counts[k];
    }
    const auto least =
        std::ranges::find_if(counts, [](NodeId n) { return n > 0; }) - counts.begin();
    const double sd = std::sqrt(spread / nodes);
    summary()[key] = {{"mean", mean},
                      {"sd", sd},
                      {"mean_square", squares / nodes},
                      {"min", least},
                      {"max", counts.size() - 1}};
    say(topic,
        fmt::format("mean {}, sd {}, mean square {}, from {} to {}", readable(mean), readable(sd),
                    readable(squares / nodes), readable(static_cast<double>(least)),
                    readable(static_cast<double>(counts.size() - 1))));
  }

  void add_tail(const DegreeTail& tail) {
    Json fits = Json::array();
    for (const TailFit& fit : tail.fits) {
      Json entry = {{"class", fit.name}, {"log_likelihood", fit.log_likelihood}, {"bic", fit.bic}};
      if (fit.exponent) entry["exponent"] = *fit.exponent;
      if (fit.decay) entry["decay"] = *fit.decay;
      if (fit.curvature) entry["curvature"] = *fit.curvature;
      fits.push_back(std::move(entry));
    }
    summary()["degree_tail"] = tail.verdict;
    summary()["degree_tail_fit"] = {
        {"reason", tail.reason},
        {"min_degree", tail.fits.empty() ? Json() : Json(tail.min_degree)},
        {"nodes", tail.nodes},
        {"fits", std::move(fits)}};
    const bool has_exponent =
        !tail.fits.empty() && tail.fits[0].name == tail.verdict && tail.fits[0].exponent;
    say("degree tail",
        fmt::format("{}{}: {}", tail.verdict,
                    has_exponent ? fmt::format(", exponent {:.2f}", *tail.fits[0].exponent) : "",
                    tail.reason));
  }

  const Network& network_;
  Context& context_;
  std::vector<std::pair<std::string, std::string>> lines_;
};

}  // namespace

Table node_table(const Network& network, std::span<const std::string> measures, Context& context) {
  Table table{"nodes"};
  table.add("node", network.labels);
  for (const std::string& name : measures) {
    table.add(name, measure(network, name, context));
    const std::vector<double>& errors = measure_errors(network, name, context);
    if (!errors.empty()) table.add(name + "_se", errors);
  }
  for (const NodeColumn& column : network.node_columns) {
    std::string name = column.name;  // A file from Gephi may well have its own "degree".
    while (std::ranges::count(table.columns, name, &Column::name) > 0) name += "_given";
    table.add(std::move(name), column.values);
  }
  return table;
}

Output report_network(const Network& network, std::span<const std::string> measures,
                      Context& context) {
  NetworkReport report(network, context);
  report.add_reading();
  report.add_layers();
  report.add_components();
  report.add_degrees();
  report.add_mixing();
  for (const std::string& name : measures) report.add_measure(name);
  report.output.tables.push_back(node_table(network, measures, context));
  report.write_text();
  return std::move(report.output);
}

}  // namespace netspread
