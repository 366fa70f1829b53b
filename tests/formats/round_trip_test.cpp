// Seeded properties: whatever is written reads back the same, and damage never crashes a reader.
#include <set>

#include "base/random.hpp"
#include "formats/reading.hpp"
#include "formats/writers/csv_writer.hpp"
#include "formats/writers/network_writer.hpp"
#include "fuzz/targets.hpp"

namespace netspread::test {
namespace {

using Spelling = std::string (*)(std::string_view);

struct Sketch {
  struct Edge {
    NodeId source, target;
    double weight;
  };

  explicit Sketch(Random& random) : directed(random.bernoulli(0.5)) {
    labels = {"1",        "01",  "1.0", "NA",  "Zoë", "Li, A", "a b",
              "=SUM(A1)", "<b>", "#7",  "x;y", "中",  "R&D"};
    random.shuffle(labels);
    labels.resize(4 + random.below(9));
    edges.push_back(
        {0, 1, 99});  // Its weight is unlike any other, so no matrix of arcs is symmetric.
    for (NodeId a = 0; a < labels.size(); ++a) {
      for (NodeId b = directed ? 0 : a; b < labels.size(); ++b) {
        if (a == b || (a == 0 && b == 1) || !random.bernoulli(0.3)) continue;
        edges.push_back({a, b, (1 + random.below(40)) / 4.0});
      }
    }
  }

  std::string expected() const {
    RawNetwork raw{directed, {}, {}, {{"weight"}}};
    for (const std::string& label : labels) raw.labels.push_back(label);
    for (const Edge& edge : edges) {
      raw.rows.push_back({edge.source, edge.target});
      raw.edge_columns[0].values.push_back(edge.weight);
    }
    Control control;
    Job job(weighted, control);
    return Loaded{prepare_network(raw, job)}.edges();
  }

  double weight(NodeId a, NodeId b) const {
    for (const auto& [from, to, value] : edges) {
      if ((from == a && to == b) || (!directed && from == b && to == a)) return value;
    }
    return 0;
  }

  /// A pattern sees a node's number from 1 and its label; or those of both ends, and the weight.
  std::string each_node(const std::string& pattern, Spelling spell) const {
    std::string text;
    for (NodeId i = 0; i < labels.size(); ++i) {
      text += fmt::format(fmt::runtime(pattern), i + 1, spell(labels[i]));
    }
    return text;
  }
  std::string each_edge(const std::string& pattern, Spelling spell) const {
    std::string text;
    for (const auto& [a, b, value] : edges) {
      text += fmt::format(fmt::runtime(pattern), a + 1, b + 1, spell(labels[a]), spell(labels[b]),
                          value);
    }
    return text;
  }

  bool directed;
  std::vector<std::string> labels;
  std::vector<Edge> edges;
};

std::string as_csv(std::string_view label) {
  std::string cell;
  append_csv_cell(cell, label);
  return cell;
}
std::string as_xml(std::string_view label) {
  std::string text;
  for (const char c : label) text += c == '&' ? "&amp;" : c == '<' ? "&lt;" : std::string(1, c);
  return text;
}
std::string as_is(std::string_view label) {
  return std::string(label);
}

std::vector<std::string> in_every_format(const Sketch& sketch) {
  const std::string kind = sketch.directed ? "directed" : "undirected";
  const std::size_t n = sketch.labels.size();
  std::string matrix = sketch.each_node(",{1}", as_csv) + "\n", cells;
  for (NodeId a = 0; a < n; ++a) {
    std::string row;
    for (NodeId b = 0; b < n; ++b) row += fmt::format(",{}", sketch.weight(a, b));
    matrix += as_csv(sketch.labels[a]) + row + "\n";
    cells += row + "\n";
  }
  const std::string xml_nodes = sketch.each_node("<node id='{1}'/>", as_xml);
  return {
      "source,target,weight,type\n" + sketch.each_edge("{2},{3},{4}," + kind + "\n", as_csv) +
          sketch.each_node("{1},,,\n", as_csv),
      matrix,
      fmt::format("dl n={}\nlabels:\n{}data:\n{}", n, sketch.each_node("\"{1}\"\n", as_is), cells),
      fmt::format("*Vertices {}\n{}*{}\n{}", n, sketch.each_node("{0} \"{1}\"\n", as_is),
                  sketch.directed ? "Arcs" : "Edges", sketch.each_edge("{0} {1} {4}\n", as_is)),
      fmt::format("graph [ directed {:d}\n{}{}]", sketch.directed,
                  sketch.each_node("node [ id {0} label \"{1}\" ]\n", as_xml),
                  sketch.each_edge("edge [ source {0} target {1} weight {4} ]\n", as_xml)),
      "<graphml><key id='w' attr.name='weight'/><graph edgedefault='" + kind + "'>" + xml_nodes +
          sketch.each_edge("<edge source='{2}' target='{3}'><data key='w'>{4}</data></edge>",
                           as_xml) +
          "</graph></graphml>",
      "<gexf><graph defaultedgetype='" + kind + "'><nodes>" + xml_nodes + "</nodes><edges>" +
          sketch.each_edge("<edge source='{2}' target='{3}' weight='{4}'/>", as_xml) +
          "</edges></graph></gexf>",
  };
}

std::string as_matrix_market(const Sketch& sketch) {
  return fmt::format("%%MatrixMarket matrix coordinate real {0}\n{1} {1} {2}\n{3}",
                     sketch.directed ? "general" : "symmetric", sketch.labels.size(),
                     sketch.edges.size(), sketch.each_edge("{0} {1} {4}\n", as_is));
}

TEST(RoundTrip, EveryFormatGivesTheSameNetwork) {
  for (int trial = 0; trial < 60; ++trial) {
    Random random(1, "formats", trial);
    Sketch sketch(random);
    for (const std::string& text : in_every_format(sketch)) {
      const Loaded read = load(text, weighted);
      ASSERT_EQ(read.edges(), sketch.expected()) << text;
      ASSERT_EQ(read.network.node_count(), sketch.labels.size()) << text;
    }
    for (NodeId i = 0; i < sketch.labels.size(); ++i) sketch.labels[i] = std::to_string(i + 1);
    ASSERT_EQ(load(as_matrix_market(sketch), weighted).edges(), sketch.expected());
  }
}

TEST(RoundTrip, GeneratedFilesKeepIsolatedNodes) {
  const auto label_set = [](const Loaded& loaded) {
    const auto labels = split(loaded.labels(), '|');
    return std::set(labels.begin(), labels.end());
  };
  for (int trial = 0; trial < 24; ++trial) {
    const Loaded made = load_path(
        fmt::format("erdos-renyi:n={},degree={},seed={}", 3 + trial, trial % 4 * 0.6, trial),
        {{"split", "kind:<A>=0.5,R&D=0.5"}});
    for (const std::string name : {"n.csv", "n.tsv", "n.txt", "n.txt.gz", "n.graphml"}) {
      Control control;
      Job job({}, control);
      const auto path = scratch_path(name);
      write_network(made.network, path, job);
      const Loaded read = load_path(path);
      ASSERT_EQ(read.edges(), made.edges()) << content_of(path);
      ASSERT_EQ(label_set(read), label_set(made)) << content_of(path);
      if (name != "n.graphml") continue;
      ASSERT_EQ(read.labels() + read.column("kind"), made.labels() + made.column("kind"));
    }
  }
}

TEST(Damage, GivesARefusalOrASoundNetwork) {
  int accepted = 0, refused = 0;
  for (int trial = 0; trial < 100; ++trial) {
    Random random(1, "damage", trial);
    const Sketch sketch(random);
    std::vector<std::string> files = in_every_format(sketch);
    files.push_back(as_matrix_market(sketch));
    for (std::string& text : files) {
      const auto place = [&] { return random.below(static_cast<std::uint32_t>(text.size())); };
      text[place()] = "\n\",[]<>*0 -\xFF"[random.below(12)];
      if (trial % 3 == 0) text.resize(place() + 1);
      const std::string path = file_with(text);
      ++(read_or_refuse("auto", path) ? accepted : refused);
      read_or_refuse(trial % 2 == 0 ? "nodes" : "node-list", path);
    }
  }
  EXPECT_GT(accepted, 50);
  EXPECT_GT(refused, 50);
}

}  // namespace
}  // namespace netspread::test
