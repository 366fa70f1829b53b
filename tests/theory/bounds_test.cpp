#include <set>

#include "theory/setting.hpp"

namespace netspread::test {
namespace {

using testing::HasSubstr;

TEST(Bounds, EnronUpperBoundsAndNeighbourhoods) {
  SKIP_WITHOUT_DATA();
  const Output output = run(
      "bounds", enron({{"beta", "0.05"}, {"gamma", "0.5"}, {"hops", "3"}, {"upper_only", "true"}}));
  EXPECT_NEAR(number_at(output, "/stationary"), 0.1663222, 5e-8);
  EXPECT_THAT(
      output.table("hops").numbers("upper"),
      testing::Pointwise(testing::DoubleNear(5e-8), Numbers{0.2212292, 0.1851995, 0.1735147}));
  EXPECT_NEAR(number_at(output, "/hops/0/arcs"), 10.732, 5e-4);
  EXPECT_NEAR(number_at(output, "/hops/1/arcs"), 1538.57, 5e-3);
  EXPECT_NEAR(number_at(output, "/hops/2/arcs"), 45067.3, 5e-2);
}

/// The definition, with nothing clever: plain iteration on the arcs that have an inner end.
double literal_lower_bound(const Process& process, NodeId centre, int hops) {
  const Network& network = *process.network;
  std::set<NodeId> inner = {centre};
  for (int hop = 1; hop < hops; ++hop) {
    for (const NodeId node : std::set(inner))
      inner.insert(network.in()[node].begin(), network.in()[node].end());
  }
  std::vector<std::tuple<NodeId, NodeId, double>> arcs;
  for (NodeId j = 0; j < network.node_count(); ++j) {
    for (ArcId arc = network.out.offsets[j]; arc < network.out.offsets[j + 1]; ++arc) {
      const NodeId i = network.out.ends[arc];
      if (inner.contains(i) || inner.contains(j))
        arcs.emplace_back(j, i, process.induced[0].along(j, i, arc));
    }
  }
  std::vector<double> x(network.node_count(), 1), f;
  for (double change = 1; change > 1e-11;) {
    f.assign(x.size(), 0);
    for (const auto& [j, i, b] : arcs)
      f[i] += b * x[j] * (process.time == Time::discrete ? 1 - f[i] : 1);
    change = 0;
    for (NodeId i = 0; i < x.size(); ++i) {
      const double before = std::exchange(x[i], f[i] / (f[i] + process.spontaneous[0].value[i]));
      change = std::max(change, before - x[i]);
    }
  }
  return x[centre];
}

TEST(Bounds, BracketTheStationaryStateEverMoreTightly) {
  for (std::uint32_t trial = 0; trial < 24; ++trial) {
    Random random(1, "bounds", trial);
    const bool directed = trial % 2 == 0;
    Options options = {{"network", random_edges(random, 30, directed ? 70 : 20)},
                       {"model", "sis"},
                       {"directed", directed ? "true" : "false"},
                       {"time", trial % 4 < 2 ? "discrete" : "continuous"},
                       {"beta", fmt::format("{}", 0.08 + 0.3 * random.uniform())},
                       {"gamma", "0.4"}};
    if (trial % 8 < 4)
      options = with(
          options,
          {{"weight", "weight"}, {"gamma", "uniform:0.1,0.6"}, {"infectivity", "uniform:0.3,1"}});
    const Output output = run("bounds", with(options, {{"hops", "5"}}));
    const Table& nodes = output.table("nodes");
    const Numbers stationary = nodes.numbers("stationary");
    Numbers lower(30, 0), upper(30, 1);
    const Setting setting(options);
    for (int hops = 1; hops <= 5; ++hops) {
      const Numbers lower_before =
          std::exchange(lower, nodes.numbers(fmt::format("lower_{}", hops)));
      const Numbers upper_before =
          std::exchange(upper, nodes.numbers(fmt::format("upper_{}", hops)));
      for (NodeId i = 0; i < 30; ++i) {
        const Numbers chain = {lower_before[i], lower[i], stationary[i], upper[i], upper_before[i]};
        EXPECT_TRUE(std::is_sorted(chain.begin(), chain.end())) << trial << ", node " << i;
      }
      const NodeId centre = random.below(8);
      EXPECT_NEAR(lower[centre], literal_lower_bound(setting.process, centre, hops), 1e-7) << trial;
    }
  }
}

TEST(Bounds, ChosenNodesGetTheSameBounds) {
  const Options options = {
      {"network", "barabasi-albert:n=200,m=2"}, {"beta", "0.1"}, {"gamma", "0.3"}};
  const Output all = run("bounds", options),
               some = run("bounds", with(options, {{"at", "nodes:150,3"}}));
  for (const char* column : {"lower_2", "upper_2", "arcs_2"}) {
    const Numbers values = all.table("nodes").numbers(column);
    EXPECT_EQ(some.table("nodes").numbers(column), (Numbers{values[3], values[150]}));
  }
}

TEST(Windows, AreNecessaryButNotSufficient) {
  const Options edge = {{"network", file_with("a b\n")}, {"window", "0.6,0.9"}, {"gamma", "1"}};
  const Output two = run("bounds", with(edge, {{"beta", "2"}})),
               four = run("bounds", with(edge, {{"beta", "4"}}));
  EXPECT_NEAR(number_at(two, "/windows/0/low"), 0.833, 5e-4);
  EXPECT_NEAR(number_at(two, "/windows/0/high"), 7.5, 1e-9);
  EXPECT_NEAR(number_at(two, "/stationary"), 0.5, 1e-9);
  EXPECT_EQ(number_at(two, "/outside"), 0);
  EXPECT_EQ(number_at(two, "/in_range"), 0);
  EXPECT_NEAR(number_at(four, "/windows/0/low"), 0.417, 5e-4);
  EXPECT_NEAR(number_at(four, "/windows/0/high"), 3.75, 1e-9);
  EXPECT_EQ(number_at(four, "/in_range"), 1);
}

TEST(Windows, OfTwoProfiles) {
  const Output output =
      run("bounds", {{"network", file_with("a b\nb c\n")},
                     {"nodes", file_with("node,profile\na,A\nb,B\nc,B\n", "nodes.csv")},
                     {"window", "0.8,0.99"},
                     {"scaled", "profile:A=100"},
                     {"beta", "1"},
                     {"gamma", "by:profile,A=1000,B=0.5"}});
  EXPECT_NEAR(number_at(output, "/windows/0/low"), 8.15, 5e-3);
  EXPECT_NEAR(number_at(output, "/windows/0/high"), 12.50, 5e-3);
  EXPECT_NEAR(number_at(output, "/windows/1/low"), 2.02, 5e-3);
  EXPECT_NEAR(number_at(output, "/windows/1/high"), 61.9, 5e-2);
  EXPECT_EQ(output.table("nodes").numbers("degree"), (Numbers{1, 1.01, 1}));
  EXPECT_EQ(number_at(output, "/outside"), 3);
}

TEST(Bounds, RefuseWhatTheyDoNotHoldFor) {
  const auto message = [](const Options& options) {
    return refusal([&] {
      run("bounds",
          with({{"network", "complete:n=5"}, {"beta", "0.1"}, {"gamma", "0.1"}}, options));
    });
  };
  EXPECT_THAT(message({{"model", "sir"}}), HasSubstr("--model sis"));
  EXPECT_THAT(message({{"gamma", "0"}}), HasSubstr("above 0"));
  EXPECT_THAT(message({{"window", "0.9,0.6"}}), HasSubstr("must rise"));
  EXPECT_THAT(message({{"window", "0.6,0.9"}, {"time", "discrete"}}), HasSubstr("continuous time"));
  EXPECT_THAT(message({{"window", "0.6,0.9"}, {"at", "top:1"}}), HasSubstr("no effect"));
}

}  // namespace
}  // namespace netspread::test
