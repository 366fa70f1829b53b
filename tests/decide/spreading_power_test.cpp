#include <set>

#include "network/build.hpp"
#include "numerics/reach_counts.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

TEST(ReachCounts, MatchASearchFromEachNode) {
  for (int trial = 0; trial < 300; ++trial) {
    Random random(1, "reach", trial);
    const NodeId n = 1 + random.below(40);
    RawNetwork raw{true, numbered_labels(n)};
    for (NodeId left = random.below(3 * n); left > 0; --left)
      raw.rows.push_back({random.below(n), random.below(n)});
    const Adjacency arcs = build_network(raw, Control()).out;
    const std::vector<NodeId> counts = reach_counts(arcs, Control());
    for (NodeId node = 0; node < n; ++node) {
      std::set<NodeId> seen = {node};
      for (std::vector<NodeId> open = {node}; !open.empty();) {
        const auto ends = arcs[open.back()];
        open.pop_back();
        std::ranges::copy_if(ends, std::back_inserter(open),
                             [&](NodeId end) { return seen.insert(end).second; });
      }
      ASSERT_EQ(counts[node], seen.size()) << trial;
    }
  }
}

Output from_each(const std::string& edges, const Options& options) {
  return simulate_on(edges, with({{"infect", "each"}, {"runs", "2e4"}}, options));
}

TEST(SpreadingPower, HasTheExactValuesOfAPath) {
  for (const std::string engine : {"auto", "frontier", "lanes"}) {
    const Output output = from_each(
        "a b\nb c\n", {{"beta", "0.5"}, {"gamma", "1"}, {"major", "3"}, {"engine", engine}});
    EXPECT_EQ(output.summary["spreading_power"]["method"],
              engine == "auto" ? "percolation" : "simulation");
    EXPECT_NEAR(node_value(output, "a", "mean_outbreak"), 1.75, 0.025);
    EXPECT_NEAR(node_value(output, "b", "mean_outbreak"), 2, 0.025);
    EXPECT_NEAR(node_value(output, "b", "mean_outbreak_se"), std::sqrt(0.5 / 2e4), 1e-4);
    EXPECT_TRUE(near_chance(node_value(output, "c", "major_probability"), 0.25, 2e4));
    EXPECT_NEAR(node_value(output, "c", "major_probability_se"), std::sqrt(0.1875 / 2e4), 1e-4);
    EXPECT_EQ(node_value(output, "b", "degree"), 2);
    EXPECT_EQ(node_value(output, "b", "k_core"), 1);
  }
}

constexpr const char* power_edges =
    "source,target,w,place\na,b,1,home\nb,c,2.5,work\na,c,0.5,work\nc,d,3,home\na,b,1,work\nd,e,1,"
    "work\n";
constexpr const char* power_nodes = "id,x,kind\na,0.9,u\nb,0.4,u\nc,1,v\nd,0.7,v\ne,0.5,v\n";
constexpr const char* power_model = R"(
states = ["S", "E", "A", "I", "R"]
start = "E"
reactions = ["S + I -> E + I : 0.5", "S + A -> E + A : 0.1", "E -> onset : 0.5",
             "A -> R : 0.4", "I -> R : after gamma:shape=2,mean=3"]
[branches]
onset = { A = 0.6, I = 0.4 }
)";

/// Holds each node's figures against a plain simulation that starts there.
void expect_as_from_named_starts(const Options& options, const std::string& method,
                                 const std::string& keys = "") {
  const Options all = with({{"nodes", file_with(power_nodes)}, {"major", "3"}}, options);
  const Output each =
      from_each(power_edges, with(all, {{"infect", keys.empty() ? "each" : "each:" + keys}}));
  EXPECT_EQ(each.summary["spreading_power"]["method"], method);
  for (const std::string node : {"a", "c", "e"}) {
    const std::string start = fmt::format("nodes:{}{}{}", node, keys.empty() ? "" : ",", keys);
    const Json one = from_each(power_edges, with(all, {{"infect", start}, {"seed", "2"}})).summary;
    EXPECT_TRUE(
        same_mean(one["ever_infected"], {{"mean", node_value(each, node, "mean_outbreak")},
                                         {"se", node_value(each, node, "mean_outbreak_se")}}));
    EXPECT_NEAR(node_value(each, node, "major_probability"), one["major_outbreak"]["probability"],
                0.0225);
  }
}

TEST(SpreadingPower, ByPercolationIsThatOfNamedStarts) {
  const Options sir = {{"beta", "0.3"}, {"gamma", "0.4"}};
  const std::vector<Options> cases = {
      sir,
      with(sir, {{"time", "continuous"}, {"weight", "w"}, {"directed", "true"}}),
      with(sir, {{"susceptibility", "column:x"}, {"gamma", "column:x"}, {"immune", "nodes:b"}}),
      with(sir, {{"layer", "place"}, {"weight", "w"}, {"infectivity", "column:x"}}),
      with(sir, {{"model", "seir"}, {"sigma", "0.3"}}),
      {{"beta", "0.3"}, {"infectious_period", "fixed:2"}},
      {{"model", file_with(power_model, "power.toml")}},
      {{"model", "cascade"}},
      {{"model", "linear-threshold"}},
  };
  for (const Options& options : cases) {
    SCOPED_TRACE(&options - cases.data());
    expect_as_from_named_starts(options, "percolation");
  }
}

TEST(SpreadingPower, ByPercolationHoldsForALateEnd) {
  const Options sir = {{"beta", "0.3"}, {"gamma", "0.4"}, {"until", "40"}};
  const std::vector<Options> cases = {
      sir,
      with(sir, {{"time", "continuous"}, {"weight", "w"}, {"directed", "true"}}),
      with(sir, {{"layer", "place"}, {"susceptibility", "column:x"}, {"immune", "nodes:b"}}),
      {{"model", file_with(power_model, "power.toml")}, {"until", "60"}},
      {{"model", "linear-threshold"}, {"until", "8"}},
  };
  for (const Options& options : cases) {
    SCOPED_TRACE(&options - cases.data());
    expect_as_from_named_starts(options, "percolation");
  }
}

TEST(SpreadingPower, ByPercolationCutsTheFewLongOutbreaksShort) {
  std::string edges = "a b\nb c\nc d\nd e\n";
  for (int pair = 0; pair < 100; ++pair) edges += fmt::format("x{0} y{0}\n", pair);
  const Output output = from_each(
      edges,
      {{"beta", "0.5"}, {"gamma", "0"}, {"until", "2"}, {"directed", "true"}, {"runs", "5000"}});
  EXPECT_EQ(output.summary["spreading_power"]["method"], "percolation");
  // By step 2, b has had two tries, and c needs a success in both steps.
  EXPECT_NEAR(node_value(output, "a", "mean_outbreak"), 1 + 0.75 + 0.25, 0.04);
  EXPECT_NEAR(node_value(output, "d", "mean_outbreak"), 1.75, 0.025);
}

TEST(SpreadingPower, TimesToReachAllAreUpperBounds) {
  constexpr NodeId nodes = 30;
  Random random(1, "timed arcs");
  for (int trial = 0; trial < 200; ++trial) {
    TimedArcs out;
    std::vector times(nodes, std::vector(nodes, HUGE_VAL));
    for (NodeId node = 0; node < nodes; ++node) {
      for (std::uint32_t left = random.below(2 + trial % 4); left > 0; --left) {
        const NodeId end = out.arcs.ends.emplace_back(random.below(nodes));
        times[node][end] =
            std::min(times[node][end], out.lengths.emplace_back(1 + random.below(9)));
      }
      times[node][node] = 0;
      out.arcs.offsets.push_back(static_cast<ArcId>(out.lengths.size()));
    }
    for (NodeId via = 0; via < nodes; ++via) {
      for (std::vector<double>& row : times) {
        for (NodeId end = 0; end < nodes; ++end)
          row[end] = std::min(row[end], row[via] + times[via][end]);
      }
    }
    const std::vector<double> bounds = times_to_reach_all(out, out.reversed(), Control());
    TimedSearch search(nodes);
    for (NodeId node = 0; node < nodes; ++node) {
      const auto reached_by = [&](double limit) {
        return std::ranges::count_if(times[node], [&](double time) { return time <= limit; });
      };
      ASSERT_EQ(reached_by(bounds[node]), reached_by(1e9)) << trial;
      ASSERT_EQ(std::ssize(search.run(out, node, 12)), reached_by(12)) << trial;
    }
  }
}

TEST(SpreadingPower, IsSimulatedWherePercolationWouldBeWrongOrSlow) {
  const Options sir = {{"beta", "0.3"}, {"gamma", "0.4"}};
  const std::vector<Options> cases = {
      with(sir, {{"model", "sis"}, {"until", "5"}}),
      with(sir, {{"until", "2"}}),
      with(sir, {{"immune", "random:1"}}),
      with(sir, {{"intervene", "scale:beta=0.2,at=1"}}),
      with(sir, {{"time", "continuous"}, {"transmission_delay", "fixed:2"}}),
  };
  for (const Options& options : cases) {
    SCOPED_TRACE(&options - cases.data());
    expect_as_from_named_starts(options, "simulation");
  }
  expect_as_from_named_starts({{"model", file_with(power_model, "power.toml")}}, "simulation",
                              "state=I");
}

TEST(SpreadingPower, LeavesOtherNodesBlankAndIgnoresThreads) {
  const Options options = {
      {"nodes", file_with(power_nodes)}, {"beta", "0.3"},       {"gamma", "0.4"},
      {"infect", "each:in=kind:v"},      {"immune", "nodes:e"}, {"runs", "300"}};
  const Output output = from_each(power_edges, with(options, {{"threads", "1"}}));
  EXPECT_EQ(output.summary["spreading_power"]["nodes"], 2);
  EXPECT_TRUE(std::isnan(node_value(output, "a", "mean_outbreak")));
  EXPECT_TRUE(std::isnan(node_value(output, "e", "major_probability")));
  EXPECT_TRUE(same_tables(output, from_each(power_edges, with(options, {{"threads", "3"}}))));
}

TEST(SpreadingPower, IsRefusedByNameElsewhere) {
  const Options sir = {
      {"network", "complete:n=5"}, {"beta", "0.3"}, {"gamma", "0.4"}, {"infect", "each"}};
  const auto refused = [&](const char* command, const Options& more) {
    return refusal([&] { run(command, with(sir, more)); });
  };
  EXPECT_THAT(refused("predict", {}), HasSubstr("only the --infect of simulate"));
  EXPECT_THAT(refused("immunize", {{"budget", "1"}}), HasSubstr("only the --infect of simulate"));
  EXPECT_THAT(refused("simulate", {{"immune", "each"}}),
              HasSubstr("only the --infect of simulate"));
  EXPECT_THAT(refused("simulate", {{"infect", "each"}, {"infect", "each"}}), HasSubstr("only one"));
  EXPECT_THAT(refused("simulate", {{"model", "sis"}, {"quasi_stationary", "true"}, {"until", "9"}}),
              HasSubstr("--quasi-stationary"));
}

}  // namespace
}  // namespace netspread::test
