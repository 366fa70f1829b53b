#include "decide/comparison.hpp"
#include "options/plan.hpp"
#include "support/literal_bitstring.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

Options bitstring_with(const Options& changes) {
  return with({{"model", "bitstring"}, {"infect", "random:0"}, {"seed", "1"}}, changes);
}

void expect_the_literal_law(const Options& changes) {
  const Options options = bitstring_with(changes);
  const Output output = run("simulate", options);
  Control control;
  Request request(options, control);
  const Plan plan = read_plan(request.network(), request);
  Numbers ill;
  Numbers dead;
  Numbers deaths(plan.network().node_count());
  for (std::uint32_t each = 0; each < plan.runs; ++each) {
    LiteralBitstring literal(plan, each);
    for (int epoch = 0; epoch < *plan.until; ++epoch) literal.epoch();
    ill.push_back(static_cast<double>(literal.count(LiteralBitstring::ill)));
    dead.push_back(static_cast<double>(literal.count(LiteralBitstring::dead)));
    for (NodeId node = 0; node < deaths.size(); ++node) {
      deaths[node] += literal.health[node] == LiteralBitstring::dead ? 1.0 / plan.runs : 0;
    }
  }
  EXPECT_GT(test_distributions(output.table("runs").numbers("I"), ill, control).p_value, 1e-4);
  EXPECT_GT(test_distributions(output.table("runs").numbers("D"), dead, control).p_value, 1e-4);
  const Numbers risks = output.table("nodes").numbers("p_D");
  for (NodeId node = 0; node < deaths.size(); ++node) {
    // Both sides are samples, which doubles the variance.
    EXPECT_TRUE(
        near_chance(risks[node], std::midpoint(risks[node], deaths[node]), 2.0 * plan.runs));
  }
}

TEST(Bitstring, HasTheLawOfTheLiteralVersion) {
  expect_the_literal_law({{"network", file_with("a b\nb c\nc a\nc d\n")},
                          {"set", "threshold=16"},
                          {"until", "2"},
                          {"infect", "random:1"},
                          {"runs", "4e4"}});
  expect_the_literal_law({{"network", "complete:n=10"},
                          {"set", "threshold=uniform:13,18"},
                          {"until", "20"},
                          {"runs", "1500"}});
  expect_the_literal_law({{"network", "lattice:width=8,height=8"},
                          {"set", "threshold=15"},
                          {"until", "60"},
                          {"runs", "400"}});
}

TEST(Bitstring, WithoutEdgesSurvivalIsABinomialTail) {
  const Output output = run("simulate", bitstring_with({{"network", "erdos-renyi:n=100,degree=0"},
                                                        {"set", "threshold=15"},
                                                        {"infect", "random:30"}}));
  const double tail = 0.7017;  // of Binomial(32, 1/2), from 15 up
  EXPECT_TRUE(near_chance(output.summary["survivors"]["share"], tail, 1e5));
  EXPECT_NEAR(output.summary["survivors"]["variance"], 100 * tail * (1 - tail), 4);
  EXPECT_EQ(output.summary["end_time"]["q95"], 2);
}

// The share that survives on the small world of [Castellini2007], for U from 10 to 20.
TEST(Bitstring, SmallWorldSurvivalIsNearThePublishedColumn) {
  const Numbers published = {.989, .973, .930, .827, .679, .549, .406, .298, .192, .118, .070};
  for (std::size_t i = 0; i < published.size(); ++i) {
    const Output output =
        run("simulate", bitstring_with({{"network", "watts-strogatz:n=4096,degree=4,rewire=0.1"},
                                        {"set", fmt::format("threshold={}", 10 + i)},
                                        {"runs", "8"}}));
    EXPECT_NEAR(output.summary["survivors"]["share"], published[i], 0.07) << "U = " << 10 + i;
  }
}

TEST(Bitstring, TheSurvivorsNetworkIsThatOfTheFirstRun) {
  const Output output = run("simulate", bitstring_with({{"network", "lattice:width=12,height=12"},
                                                        {"set", "threshold=16"},
                                                        {"runs", "1"},
                                                        {"survivors", "true"}}));
  const Table& edges = output.table("survivors");
  std::set<std::string> listed;
  for (std::size_t row = 0; row < edges.rows(); ++row) {
    for (const char* end : {"source", "target"}) listed.emplace(edges.texts(end)[row]);
  }
  EXPECT_EQ(listed.erase(""), 1) << "some survivors should be alone";
  EXPECT_EQ(listed.size(), output.summary["survivors"]["mean"]);
  for (const std::string& label : listed) EXPECT_EQ(node_value(output, label, "p_D"), 0);
}

TEST(Bitstring, RefusesWhatItHasNoMeaningFor) {
  const auto message = [](const Options& changes) {
    const Options base =
        bitstring_with({{"network", file_with("a b 2\n")}, {"set", "threshold=15"}});
    return refusal([&] { run("simulate", with(base, changes)); });
  };
  using ::testing::HasSubstr;
  EXPECT_THAT(message({{"set", "threshold=33"}}), HasSubstr("32 bits"));
  EXPECT_THAT(message({{"beta", "0.1"}}), HasSubstr("no parameter 'beta'"));
  EXPECT_THAT(message({{"directed", "true"}}), HasSubstr("--undirected"));
  EXPECT_THAT(message({{"weight", "weight"}}), HasSubstr("--weight"));
  EXPECT_THAT(message({{"immune", "random:1"}}), HasSubstr("--immune"));
  EXPECT_THAT(message({{"time", "continuous"}}), HasSubstr("goes in steps"));
  EXPECT_THAT(message({{"engine", "lanes"}}), HasSubstr("lanes can't serve the model bitstring"));
  EXPECT_THAT(message({{"infectivity", "0.5"}}), HasSubstr("no effect"));
}

}  // namespace
}  // namespace netspread::test
