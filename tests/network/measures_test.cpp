#include <hwy/targets.h>

#include <cmath>
#include <numeric>

#include "base/parallel.hpp"
#include "base/random.hpp"
#include "network/generated.hpp"
#include "network/measures/betweenness.hpp"
#include "network/measures/degree_tail.hpp"
#include "network/measures/structure.hpp"

namespace netspread::test {
namespace {

/// From the definition, with the distances and path counts of all pairs.
std::vector<double> slow_betweenness(const Network& network) {
  const NodeId n = network.node_count();
  std::vector<std::vector<double>> hops(n, std::vector<double>(n, 1e9)),
      paths(n, std::vector<double>(n));
  for (NodeId s = 0; s < n; ++s) {
    hops[s][s] = 0;
    paths[s][s] = 1;
    std::vector<NodeId> queue{s};
    for (std::size_t i = 0; i < queue.size(); ++i) {
      for (const NodeId end : network.out[queue[i]]) {
        if (hops[s][end] > n) queue.push_back(end);
        hops[s][end] = std::min(hops[s][end], hops[s][queue[i]] + 1);
        if (hops[s][end] == hops[s][queue[i]] + 1) paths[s][end] += paths[s][queue[i]];
      }
    }
  }
  std::vector<double> values(n);
  for (NodeId v = 0; v < n; ++v) {
    for (NodeId s = 0; s < n; ++s) {
      for (NodeId t = 0; t < n; ++t) {
        if (s == v || t == v || hops[s][t] > n || hops[s][v] + hops[v][t] != hops[s][t]) continue;
        values[v] += paths[s][v] * paths[v][t] / paths[s][t] / (network.directed ? 1 : 2);
      }
    }
  }
  return values;
}

TEST(Betweenness, MatchesItsDefinition) {
  for (int trial = 0; trial < 80; ++trial) {
    Random random(1, "betweenness", trial);
    const NodeId n = 1 + random.below(30);
    RawNetwork raw{trial % 2 == 0, numbered_labels(n)};
    for (NodeId left = random.below(6 * n); left > 0; --left) {
      raw.rows.push_back({random.below(n), random.below(1 + random.below(n))});
    }
    const Network network = build_network(raw, Control());
    ASSERT_THAT(measured(network, "betweenness"),
                ::testing::Pointwise(::testing::DoubleNear(1e-9), slow_betweenness(network)));
  }
}

TEST(Betweenness, IsTheSameOnAnyThreadsAndSeesTies) {
  std::vector<double> one, three;
  with_threads(1, [&] { one = measured(generated("barabasi-albert:n=400,m=2"), "betweenness"); });
  with_threads(3, [&] { three = measured(generated("barabasi-albert:n=400,m=2"), "betweenness"); });
  EXPECT_EQ(one, three);
  const Network ring = generated("watts-strogatz:n=101,degree=6,rewire=0");
  for (const std::string& name : measure_names()) {
    const std::vector<double> values = measured(ring, name);
    EXPECT_THAT(values, ::testing::Each(values[0])) << name;
  }
}

TEST(Betweenness, IsTheSameAtAnyVectorWidth) {
  const auto values = [] { return measured(generated("geometric:n=300,degree=6"), "betweenness"); };
  const std::vector<double> widest = values();
  for (auto left = hwy::SupportedTargets() & HWY_TARGETS & ~HWY_SSSE3; left != 0;
       left &= left - 1) {
    hwy::SetSupportedTargetsForTest(left & -left);
    EXPECT_EQ(values(), widest) << hwy::TargetName(left & -left);
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Betweenness, IsExactWhereABatchHasTooManyPaths) {
  constexpr NodeId rungs = 920;  // each joined wholly to the next, which doubles the paths
  std::vector<EdgeRow> rows;
  for (NodeId node = 2; node < 2 * rungs; ++node) {
    for (const NodeId side : {0, 1}) rows.push_back({node / 2 * 2 - 2 + side, node});
  }
  const auto values =
      measured(build_network(numbered_network(2 * rungs, rows), Control()), "betweenness");
  // Half of the paths across a rung, and a quarter of those within each rung beside it.
  EXPECT_NEAR(values[2 * 400], 2.0 * 400 * (rungs - 401) + 0.5, 1e-6);
}

TEST(Betweenness, CountsMorePathsThanADoubleHolds) {
  constexpr NodeId diamonds = 1100;  // in a row, with 2^1100 paths from end to end
  RawNetwork raw{true, numbered_labels(3 * diamonds + 1)};
  for (NodeId joint = 0; joint < 3 * diamonds; joint += 3) {
    for (const NodeId side : {joint + 1, joint + 2}) {
      raw.rows.insert(raw.rows.end(), {{joint, side}, {side, joint + 3}});
    }
  }
  Control control;
  const std::vector<NodeId> ends{0, 3 * diamonds};
  const auto values = betweenness(build_network(raw, control), ends, control).values;
  const double scale = (3 * diamonds + 1) / 2.0;
  EXPECT_NEAR(values[3] / scale, 3 * (diamonds - 1), 1e-6);
  EXPECT_NEAR(values[3 * diamonds - 1] / scale, 0.5, 1e-9);
}

TEST(Betweenness, SamplesAreUnbiasedAndStateTheirError) {
  const Network network = generated("barabasi-albert:n=300,m=2");
  const std::vector<double> exact = measured(network, "betweenness");
  const auto hub = std::ranges::max_element(exact) - exact.begin();
  double sum = 0, squared_misses = 0, stated = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Control control;
    Job job({{"seed", std::to_string(seed)}}, control);
    const double miss = measure(network, "sampled-betweenness:40", job)[hub] - exact[hub];
    sum += miss;
    squared_misses += miss * miss;
    stated += std::pow(measure_errors(network, "sampled-betweenness:40", job)[hub], 2);
    ASSERT_THAT(job.warnings.lines().at(0), ::testing::HasSubstr("standard error"));
  }
  EXPECT_LT(std::abs(sum), 4 * std::sqrt(squared_misses));
  EXPECT_NEAR(std::sqrt(stated / squared_misses), 1, 0.2);
  EXPECT_EQ(measured(network, "sampled-betweenness"), exact);
}

/// The expected counts of a law on the degrees from 1 to 2,000.
DegreeTail tail_of_law(double nodes, double exponent, double decay, double curvature) {
  std::vector<double> chances{0};
  for (int k = 1; k <= 2000; ++k) {
    chances.push_back(std::pow(k, -exponent) * std::exp(-decay * k - curvature * k * k));
  }
  const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
  std::vector<NodeId> counts;
  double due = 0.5;
  for (const double chance : chances) {
    due += nodes * chance / total;
    counts.push_back(static_cast<NodeId>(due));
    due -= counts.back();
  }
  while (counts.back() == 0) counts.pop_back();
  return classify_degree_tail(counts);
}

TEST(DegreeTail, RecoversEachClassAndItsParameters) {
  const DegreeTail power = tail_of_law(20000, 2.5, 0, 0), cut = tail_of_law(20000, 1.5, 0.02, 0);
  const DegreeTail falling = tail_of_law(20000, 0, 0.2, 0),
                   bell = tail_of_law(20000, 0, -0.8, 0.02);
  ASSERT_EQ(power.verdict, "scale-free");
  EXPECT_NEAR(*power.fits[0].exponent, 2.5, 0.01);
  ASSERT_EQ(cut.verdict, "broad-scale");
  EXPECT_NEAR(*cut.fits[0].exponent, 1.5, 0.01);
  EXPECT_NEAR(*cut.fits[0].decay, 0.02, 0.001);
  ASSERT_EQ(falling.verdict, "exponential");
  EXPECT_NEAR(*falling.fits[0].decay, 0.2, 0.002);
  ASSERT_EQ(bell.verdict, "single-scale");
  EXPECT_NEAR(*bell.fits[0].curvature, 0.02, 0.001);
  EXPECT_NEAR(*bell.fits[0].decay, -0.8, 0.04);
}

TEST(DegreeTail, IsUndecidedOnTiesAndFewNodes) {
  EXPECT_THAT(tail_of_law(150, 1.5, 0.03, 0).reason, ::testing::HasSubstr("equally well"));
  EXPECT_EQ(tail_of_law(30, 2.5, 0, 0).verdict, "undecided");
  const auto verdict = [](const char* spec) {
    return classify_degree_tail(degree_counts(generated(spec).out)).verdict;
  };
  EXPECT_EQ(verdict("erdos-renyi:n=100,degree=0"), "undecided");
  EXPECT_EQ(verdict("barabasi-albert:n=100,m=99"), "undecided");
  EXPECT_EQ(verdict("lattice:width=30,height=30"), "single-scale");
  EXPECT_EQ(verdict("erdos-renyi:n=5000,degree=6"), "single-scale");
  EXPECT_EQ(verdict("barabasi-albert:n=5000,m=3"), "scale-free");
}

}  // namespace
}  // namespace netspread::test
