#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "network/attributes.hpp"
#include "network/components.hpp"
#include "network/generated.hpp"
#include "network/measures/structure.hpp"
#include "network/random_graphs.hpp"

namespace netspread::test {
namespace {

double mean_degree(const Network& network) {
  return 1.0 * network.out.arc_count() / network.node_count();
}

double mean_clustering(const Network& network) {
  Control control;
  return clustering(network, control).mean_local;
}

/// The last degree stands for all that are higher.
::testing::AssertionResult degrees_follow(const Network& network, ArcId last,
                                          double (*law)(double)) {
  std::vector<double> counts(last + 1), chances(last + 1);
  for (NodeId v = 0; v < network.node_count(); ++v) ++counts[std::min(network.out.degree(v), last)];
  for (ArcId k = 0; k < last; ++k) chances[k] = law(k);
  chances[last] = 1 - std::accumulate(chances.begin(), chances.end(), 0.0);
  return fits(counts, chances);
}

TEST(Generators, ErdosRenyiHasPoissonDegrees) {
  const Network network = generated("erdos-renyi:n=20000,degree=6");
  EXPECT_TRUE(degrees_follow(
      network, 15, [](double k) { return std::exp(k * std::log(6) - 6 - std::lgamma(k + 1)); }));
  EXPECT_EQ(network.repeats_merged + network.self_loops_dropped, 0);
}

TEST(Generators, BarabasiAlbertHasItsKnownDegrees) {
  const Network network = generated("barabasi-albert:n=20000,m=3");
  EXPECT_EQ(network.edge_count(), 3 * (20000 - 3));
  EXPECT_TRUE(degrees_follow(network, 40,
                             [](double k) { return k < 3 ? 0 : 24 / (k * (k + 1) * (k + 2)); }));
}

TEST(Generators, PowerLawHasItsExponent) {
  // An odd end is left out, which can isolate one node.
  const Network network = generated("power-law:n=20000,exponent=4,min=1");
  EXPECT_TRUE(degrees_follow(network, 10,
                             [](double k) { return k < 1 ? 5e-5 : std::pow(k, -4) / 1.0824; }));
}

TEST(Generators, WattsStrogatzLosesClusteringAsItIsRewired) {
  EXPECT_NEAR(mean_clustering(generated("watts-strogatz:n=100,degree=6,rewire=0")), 0.6, 1e-12);
  const Network network = generated("watts-strogatz:n=10000,degree=6,rewire=0.1");
  EXPECT_EQ(network.edge_count(), 30000);
  EXPECT_NEAR(mean_clustering(network), 0.6 * std::pow(0.9, 3), 0.015);
  EXPECT_EQ(generated("watts-strogatz:n=5,degree=4,rewire=1").edge_count(), 10);
}

/// A graph on up to 8 nodes has a bit for each pair.
std::uint64_t pair_bit(NodeId a, NodeId b) {
  return std::uint64_t{1} << (8 * std::min(a, b) + std::max(a, b));
}

std::uint64_t ring_bits(NodeId n, NodeId degree) {
  std::uint64_t ring = 0;
  for (NodeId i = 0; i < n * degree / 2; ++i) ring |= pair_bit(i % n, (i + i / n + 1) % n);
  return ring;
}

/// The chance of each graph, by following every way to rewire the ring's edges in turn.
std::map<std::uint64_t, double> rewired_ring_law(NodeId n, NodeId degree, double rewire) {
  std::map<std::uint64_t, double> law = {{ring_bits(n, degree), 1}};
  for (NodeId i = 0; i < n * degree / 2; ++i) {
    const NodeId node = i % n, other = (i + i / n + 1) % n;
    for (const auto& [graph, chance] : std::exchange(law, {})) {
      std::vector<std::uint64_t> moves;
      for (NodeId to = 0; to < n; ++to) {
        if (to == node || (graph & pair_bit(node, to)) != 0) continue;
        moves.push_back(graph ^ pair_bit(node, other) ^ pair_bit(node, to));
      }
      law[graph] += moves.empty() ? chance : chance * (1 - rewire);
      for (const auto moved : moves)
        law[moved] += chance * rewire / static_cast<double>(moves.size());
    }
  }
  return law;
}

TEST(Generators, WattsStrogatzHasOneLawSparseOrDense) {
  const Control control;
  for (const auto& [n, degree] : {std::pair<NodeId, NodeId>(6, 4), {8, 6}}) {
    // How many pairs of the ring's own are missing, and whether 0 and 1 are joined.
    const std::uint64_t ring = ring_bits(n, degree);
    const auto kind = [&](std::uint64_t graph) {
      return 2 * std::popcount(ring & ~graph) + ((graph & pair_bit(0, 1)) != 0 ? 0 : 1);
    };
    std::vector<double> chances(2 * n), counts(2 * n);
    for (const auto& [graph, chance] : rewired_ring_law(n, degree, 0.3))
      chances[kind(graph)] += chance;
    Random random(1, "rings");
    for (int trial = 0; trial < 20000; ++trial) {
      std::uint64_t graph = 0;
      for (const auto [a, b] : graphs::watts_strogatz(n, degree, 0.3, random, control))
        graph |= pair_bit(a, b);
      ASSERT_EQ(std::popcount(graph), n * degree / 2);
      ++counts[kind(graph)];
    }
    EXPECT_TRUE(fits(counts, chances)) << n;
  }
  EXPECT_EQ(generated("watts-strogatz:n=800,degree=798,rewire=1").edge_count(), 800 * 399);
}

TEST(Generators, GeometricHasItsDegreeAndClustering) {
  const Network network = generated("geometric:n=10000,degree=12");
  EXPECT_NEAR(mean_degree(network), 12, 0.25);
  EXPECT_NEAR(mean_clustering(network), 0.5865, 0.015);  // 1 - 3 sqrt(3) / (4 pi), without borders
}

TEST(Generators, RegularOnesAreExact) {
  for (const auto& [n, k] : {std::pair(500, 3), {6, 2}, {10, 9}, {40, 25}, {7, 0}}) {
    const auto counts = degree_counts(generated(fmt::format("regular:n={},degree={}", n, k)).out);
    EXPECT_EQ(counts.size(), k + 1);
    EXPECT_EQ(counts.back(), n);
  }
  EXPECT_EQ(generated("complete:n=300").edge_count(), 300 * 299 / 2);
  EXPECT_EQ(degree_counts(generated("lattice:width=5,height=4").out),
            (std::vector<NodeId>{0, 0, 4, 10, 6}));
}

TEST(Generators, BlocksHaveTheirDegreesWithinAndBetween) {
  const Network network = generated("blocks:sizes=6000/4000,within=8,between=1");
  const Groups blocks = groups_by(network, "block", "");
  EXPECT_EQ(blocks.sizes, (std::vector<NodeId>{6000, 4000}));
  double across = 0;
  for (NodeId v = 0; v < network.node_count(); ++v) {
    for (const NodeId end : network.out[v]) across += blocks.of_node[v] != blocks.of_node[end];
  }
  EXPECT_NEAR(across / 10000, 1, 0.06);
  EXPECT_NEAR(mean_degree(network), 9, 0.18);
}

TEST(Generators, AnOwnSeedComesFirst) {
  const auto ends = [](const std::string& seed) {
    return generated("regular:n=50,degree=3" + seed).out.ends;
  };
  EXPECT_EQ(ends(""), ends(",seed=1"));
  EXPECT_NE(ends(""), ends(",seed=2"));
}

TEST(Generators, RefuseImpossibleParameters) {
  for (const auto& entry : {std::pair("complete:n=1000000", "limits"),
                            {"regular:n=5,degree=3", "even"},
                            {"erdos-renyi:n=5", "degree is missing"},
                            {"erdos-renyi:n=5,degree=9", "from 0 to 4"},
                            {"complete:n=5,m=2", "no meaning"},
                            {"erdos:n=5", "erdos-renyi"}}) {
    EXPECT_THAT(refusal([&] { generated(entry.first); }), ::testing::HasSubstr(entry.second));
  }
}

TEST(Components, AreThoseOfPassingLabelsAlongEveryEdge) {
  for (const char* degree : {"0.5", "1.2", "2", "5"}) {
    const Network network = generated(std::string("erdos-renyi:n=400,degree=") + degree);
    std::vector<NodeId> lowest(network.node_count());
    std::iota(lowest.begin(), lowest.end(), 0);
    for (NodeId pass = 0; pass < network.node_count(); ++pass) {
      for (NodeId node = 0; node < network.node_count(); ++node) {
        for (const NodeId other : network.out[node])
          lowest[node] = std::min(lowest[node], lowest[other]);
      }
    }
    const Components found = find_components(network, Control());
    EXPECT_EQ(found.sizes.size(), std::set(lowest.begin(), lowest.end()).size());
    for (NodeId node = 0; node < network.node_count(); ++node)
      ASSERT_EQ(found.of_node[node], found.of_node[lowest[node]]) << degree;
  }
}

TEST(Components, TheLargestKeepsItsOrderAndWeights) {
  const Control control;
  Network network = build_network(
      {true, numbered_labels(6), {{0, 2}, {4, 1}, {4, 3}}, {{"w", {1, 2, 3}}}}, control);
  choose_weight(network, "w", "");
  EXPECT_EQ(find_components(network, control).sizes, (std::vector<NodeId>{2, 3, 1}));
  keep_largest_component(network, control);
  EXPECT_EQ(network.labels[2], "4");
  EXPECT_EQ(network.weights, (std::vector<double>{2, 3}));
  EXPECT_EQ(network.in().ends, (std::vector<NodeId>{2, 2}));
}

}  // namespace
}  // namespace netspread::test
