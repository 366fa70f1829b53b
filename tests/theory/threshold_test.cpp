#include <cmath>

#include "numerics/eigensolver.hpp"
#include "theory/setting.hpp"
#include "theory/threshold/threshold.hpp"

namespace netspread::test {
namespace {

using testing::HasSubstr;

Output threshold_of(const std::string& network, const Options& options = {}) {
  return run("threshold", with({{"network", network}, {"beta", "0.1"}, {"gamma", "0.2"}}, options));
}

/// Independent cascade at chance 1 leaves the matrices unweighted.
const Options certain_once = {{"beta", "1"}, {"gamma", "1"}};

TEST(EpidemicThreshold, Enron) {
  SKIP_WITHOUT_DATA();
  const Output output = run("threshold", enron({{"beta", "0.05"}, {"gamma", "0.5"}}));
  EXPECT_NEAR(number_at(output, "/spectral_radius"), 118.417715, 1e-6);
  EXPECT_NEAR(number_at(output, "/r0/spectral"), 11.8417715, 1e-7);
  EXPECT_NEAR(number_at(output, "/r0/independent"), 11.8417715, 1e-7);
  EXPECT_NEAR(number_at(output, "/r0/homogeneous"), 1.0731897, 1e-7);
  EXPECT_NEAR(number_at(output, "/r0/degree_uncorrelated"), 14.2364192, 1e-7);
  EXPECT_NEAR(number_at(output, "/r0/degree_correlated"), 10.9337766, 1e-7);
  EXPECT_NEAR(number_at(output, "/r0/non_backtracking") * 0.525 / 0.05, 115.478201, 1e-6);
  EXPECT_NEAR(number_at(output, "/growth_factor"), 0.05 * 118.417715 + 0.5, 1e-7);
  EXPECT_NEAR(number_at(output, "/critical_beta"), 0.5 / 118.417715, 1e-10);
  EXPECT_NEAR(number_at(output, "/relative_error/homogeneous"), 10.731897 / 118.417715 - 1, 1e-7);
}

TEST(EpidemicThreshold, OnARegularNetworkAllEstimatesAgree) {
  for (const char* network : {"regular:n=20,degree=3", "regular:n=300,degree=3"}) {
    const Output output = threshold_of(network);
    EXPECT_NEAR(number_at(output, "/spectral_radius"), 3, 1e-9);
    ASSERT_EQ(output.summary["r0"].size(), 9U);
    for (const auto& estimate : output.summary["r0"].items()) {
      const double expected = estimate.key() == "non_backtracking" ? 2 * 5.0 / 14 : 1.5;
      EXPECT_NEAR(estimate.value().get<double>(), expected, 1e-9) << estimate.key();
    }
    EXPECT_NE(output.summary["takes_off"], true);
  }
}

TEST(EpidemicThreshold, SpecialNetworks) {
  const auto expect = [](const std::string& rows, const char* directed, double radius,
                         double without_echo) {
    const Output output =
        threshold_of(file_with(rows), with(certain_once, {{"directed", directed}}));
    EXPECT_NEAR(number_at(output, "/r0/spectral"), radius, 1e-8) << rows.substr(0, 40);
    EXPECT_NEAR(number_at(output, "/growth_factor"), radius, 1e-8);
    EXPECT_NEAR(number_at(output, "/r0/non_backtracking"), without_echo, 1e-8)
        << rows.substr(0, 40);
    EXPECT_EQ(output.summary["critical_beta"].is_null(), radius == 0);
  };
  std::string star, ring;
  for (int node = 1; node <= 400; ++node) {
    star += fmt::format("0 {}\n", node);
    ring += fmt::format("{} {}\n", node, node % 400 + 1);
  }
  expect(star, "false", 20, 0);
  expect(star, "true", 0, 0);
  expect(ring, "false", 2, 1);
  expect(ring, "true", 1, 1);
  expect(star + "a b\na c\na d\nb c\nb d\nc d\n", "false", 20, 2);
  expect("a x\na y\na z\nb x\nb y\nb z\n", "false", std::sqrt(6), std::sqrt(2));
  expect("a b\nb a\nb c\n", "true", 1, 0);
  const Output edgeless = threshold_of("erdos-renyi:n=200,degree=0");
  for (const Json& estimate : edgeless.summary["r0"]) EXPECT_EQ(estimate, 0.0);
  EXPECT_NEAR(number_at(edgeless, "/growth_factor"), 0.8, 1e-12);
}

TEST(EpidemicThreshold, EstimatesOnAStarWithASusceptibleCentre) {
  const Output output =
      threshold_of(file_with("c 1\nc 2\nc 3\nc 4\n"),
                   {{"nodes", file_with("node,s\nc,6\n1,1\n2,1\n3,1\n4,1\n", "nodes.csv")},
                    {"susceptibility", "column:s"},
                    {"gamma", "0.1"}});
  EXPECT_NEAR(number_at(output, "/r0/spectral"), std::sqrt(24), 1e-9);
  EXPECT_NEAR(number_at(output, "/r0/homogeneous"), 2 * 1.6, 1e-9);
  EXPECT_NEAR(number_at(output, "/r0/degree_uncorrelated"), 2 * 2.5, 1e-9);
  EXPECT_NEAR(number_at(output, "/r0/degree_correlated"), 2 * 2, 1e-9);
  EXPECT_NEAR(number_at(output, "/r0/susceptibility_degree"), 100.0 / 8, 1e-9);
  EXPECT_NEAR(number_at(output, "/r0/product"), 2 * std::sqrt(6), 1e-9);
  EXPECT_NEAR(number_at(output, "/r0/classes"), std::sqrt(24), 1e-9);
  EXPECT_NEAR(number_at(output, "/susceptibility_degree_correlation"), 1, 1e-12);
  EXPECT_EQ(output.summary["leading_nodes"][0]["node"], "c");
  EXPECT_NEAR(number_at(output, "/leading_nodes/0/share"), 0.5, 1e-9);
}

double dense_non_backtracking(const Process& process) {
  const Adjacency& out = process.network->out;
  const std::size_t arcs = out.arc_count();
  std::vector<double> dense(arcs * arcs);
  for (NodeId k = 0; k < out.node_count(); ++k) {
    for (ArcId first = out.offsets[k]; first < out.offsets[k + 1]; ++first) {
      const NodeId j = out.ends[first];
      for (ArcId next = out.offsets[j]; next < out.offsets[j + 1]; ++next) {
        const double b = process.induced[0].along(j, out.ends[next], next);
        if (out.ends[next] != k)
          dense[next * arcs + first] = b / (b + process.spontaneous[0].value[j]);
      }
    }
  }
  double radius = 0;
  for (const auto value : all_eigenvalues(dense, arcs)) radius = std::max(radius, std::abs(value));
  return radius;
}

TEST(EpidemicThreshold, NonBacktrackingAgreesWithTheWrittenOutMatrix) {
  for (std::uint32_t trial = 0; trial < 30; ++trial) {
    Random random(1, "non-backtracking", trial);
    const bool directed = trial % 2 == 0, large = trial == 1;
    Options options = {{"network", random_edges(random, large ? 110 : 15,
                                                large      ? 20
                                                : directed ? 30
                                                           : 2 + trial / 3)},
                       {"directed", directed ? "true" : "false"},
                       {"time", "continuous"},
                       {"beta", "1"},
                       {"gamma", "0.1"}};
    if (!large) options = with(options, {{"weight", "weight"}, {"gamma", "uniform:0.1,2"}});
    const double expected = dense_non_backtracking(Setting(options).process);
    EXPECT_NEAR(number_at(run("threshold", options), "/r0/non_backtracking"), expected,
                expected < 0.1 ? 0.1 : 1e-7)
        << trial;
  }
}

TEST(EpidemicThreshold, NonBacktrackingIsTheSameByNodesAndByArcs) {
  for (const char* network : {"lattice:width=12,height=10", "erdos-renyi:n=200,degree=2.5",
                              "barabasi-albert:n=300,m=2"}) {
    // Susceptibilities that differ at all need the matrix of arcs.
    const Output by_arcs = threshold_of(network, {{"susceptibility", "uniform:0.99999999999,1"}});
    EXPECT_NEAR(number_at(threshold_of(network), "/r0/non_backtracking"),
                number_at(by_arcs, "/r0/non_backtracking"), 1e-8)
        << network;
  }
}

TEST(EpidemicThreshold, DoesNotCountOnImmunityThatWanes) {
  const Options sirs = {
      {"model", "sirs"}, {"beta", "0.1"}, {"gamma", "0.3"}, {"immune", "nodes:a"}};
  EXPECT_EQ(threshold_of(file_with("a b\n"), with(sirs, {{"omega", "0.5"}})).summary["verdict"],
            "undecided");
  EXPECT_EQ(
      number_at(threshold_of(file_with("a b\n"), with(sirs, {{"omega", "0"}})), "/r0/spectral"), 0);
}

TEST(EpidemicThreshold, GrowthAndR0CrossTogetherAtTheCriticalBeta) {
  for (std::uint32_t trial = 0; trial < 16; ++trial) {
    Random random(1, "critical", trial);
    const bool discrete = trial % 4 < 2;
    Options options = {{"weight", "weight"},
                       {"directed", trial % 2 == 0 ? "true" : "false"},
                       {"time", discrete ? "discrete" : "continuous"},
                       {"susceptibility", "uniform:0.2,1"},
                       {"infectivity", "uniform:0.2,1"},
                       {"immune", "nodes:3,14,15,26"}};
    if (trial % 8 < 4) options.emplace("gamma", "uniform:0.1,0.3");
    if (trial >= 8) options = with(options, {{"model", "seir"}, {"sigma", "0.3"}});
    const std::string network = random_edges(random, 40, 150);
    options.emplace("beta",
                    fmt::format("{}", number_at(threshold_of(network, options), "/critical_beta")));
    const Output output = threshold_of(network, options);
    EXPECT_NEAR(number_at(output, "/r0/spectral"), 1, 1e-8);
    EXPECT_NEAR(number_at(output, discrete ? "/growth_factor" : "/growth_rate"), discrete ? 1 : 0,
                1e-8);
  }
}

TEST(EpidemicThreshold, LatencySlowsGrowth) {
  const Output output = threshold_of("regular:n=50,degree=4",
                                     {{"model", "seir"}, {"sigma", "0.2"}, {"time", "continuous"}});
  EXPECT_NEAR(number_at(output, "/growth_rate"), 0.2 * (std::sqrt(2) - 1), 1e-9);
}

TEST(EpidemicThreshold, GivesNullAndWhy) {
  const auto why = [](const Options& options, const char* key) {
    return threshold_of("barabasi-albert:n=30,m=2", options).summary["why_null"].value(key, "");
  };
  EXPECT_THAT(why({{"gamma", "uniform:0.1,0.2"}}, "homogeneous"), HasSubstr("same recovery"));
  EXPECT_THAT(why({{"model", "sis"}}, "non_backtracking"), HasSubstr("like sir"));
  EXPECT_THAT(why({{"gamma", "0"}}, "spectral"), HasSubstr("infinite"));
  EXPECT_THAT(why({{"susceptibility", "0"}}, "critical_beta"), HasSubstr("r0 is 0"));
}

}  // namespace
}  // namespace netspread::test
