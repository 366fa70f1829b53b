// Independent and weighted cascades, and the threshold models.
#include "model/process.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

class Cascade : public ::testing::TestWithParam<std::string> {
 protected:
  static Output cascade(const std::string& edges, const Options& options = {}) {
    return simulate_on(edges, with({{"model", "cascade"}, {"engine", GetParam()}}, options));
  }
  static Output threshold(const std::string& edges, const Options& options = {}) {
    return cascade(edges, with({{"model", "linear-threshold"}}, options));
  }
};

INSTANTIATE_TEST_SUITE_P(Engines, Cascade, ::testing::Values("lanes", "frontier"));

constexpr const char* three_leaves = "a b\na c\na d\n";

TEST_P(Cascade, EachArcGetsOneTry) {
  const Output output = cascade("a b\nb c\nc a\n", {{"beta", "0.5"}});
  EXPECT_TRUE(fits(frequencies(output, "ever_infected", 4), Numbers{0, 0.25, 0.25, 0.5}));
}

TEST_P(Cascade, WithoutBetaTheChanceIsOneOverTheInDegree) {
  EXPECT_EQ(mean_of(cascade(three_leaves), "ever_infected"), 4);
  EXPECT_TRUE(fits(frequencies(cascade(three_leaves, {{"infect", "nodes:b"}}), "ever_infected", 5),
                   Numbers{0, 2.0 / 3, 0, 0, 1.0 / 3}));
  EXPECT_TRUE(risk_is(cascade("a c\nb c\nc d\n", {{"directed", "true"}}), "d", 0.5));
  EXPECT_TRUE(risk_is(cascade("a c 2\nb c 2\n", {{"weight", "weight"}}), "c", 1 - 0.75 * 0.75));
}

TEST_P(Cascade, ANodeTurnsWithTheWeightOfItsActiveNeighbours) {
  const Options weighted = {{"directed", "true"}, {"weight", "weight"}};
  const char* edges = "a c 0.3\nb c 0.5\n";
  EXPECT_TRUE(risk_is(threshold(edges, weighted), "c", 0.3));
  EXPECT_TRUE(risk_is(threshold(edges, with(weighted, {{"infect", "nodes:a,b"}})), "c", 0.8));
}

TEST_P(Cascade, AThresholdIsDrawnOnceInARunNotOnceAStep) {
  // b hears a at step 1 with chance 1/3, or else c at step 2, if c has turned, with a further 1/3.
  const Output output = threshold("a b\nb c\nc a\nb d\n");
  EXPECT_TRUE(risk_is(output, "b", 1.0 / 3 + 1.0 / 2 / 3));
  EXPECT_TRUE(risk_is(output, "c", 1.0 / 2 + 1.0 / 3 / 2));
  EXPECT_TRUE(near_chance((curve(output, "I")[1] - 1) / 2, (1.0 / 3 + 1.0 / 2) / 2, 2e5));
}

TEST_P(Cascade, AFractionIsReachedExactlyDespiteRounding) {
  std::string star;
  for (int leaf = 0; leaf < 10; ++leaf) star += fmt::format("hub n{}\n", leaf);
  for (int tenths = 1; tenths < 10; ++tenths) {
    for (const int active : {tenths - 1, tenths}) {
      const Output output = threshold(
          star, {{"set", fmt::format("threshold=0.{}", tenths)},
                 {"runs", "3"},
                 {"nodes", file_with("id,kind\nhub,hub\nn0,leaf\nn1,leaf\nn2,leaf\nn3,leaf\nn4,"
                                     "leaf\nn5,leaf\nn6,leaf\nn7,leaf\nn8,leaf\nn9,leaf\n")},
                 {"infect", fmt::format("random:{},in=kind:leaf", active)}});
      EXPECT_EQ(node_value(output, "hub"), active == tenths ? 1 : 0) << tenths;
    }
  }
}

TEST_P(Cascade, CountsGiveBootstrapPercolation) {
  // A diagonal fills a square, one further diagonal on each side at each step.
  const Options options = {{"network", "lattice:width=4,height=4"},
                           {"set", "count=2"},
                           {"infect", "nodes:0,5,10,15"},
                           {"runs", "300"}};
  const Output output = threshold("", options);
  EXPECT_EQ(curve(output, "I"), (Numbers{4, 10, 14, 16}));
  EXPECT_EQ(mean_of(output, "end_time"), 3);
  EXPECT_EQ(mean_of(threshold("", with(options, {{"immune", "nodes:1"}})), "ever_infected"), 13);
}

TEST_P(Cascade, AThresholdOfZeroNeedsNoNeighbour) {
  const Options options = {{"nodes", file_with("id,t\na,1\nb,0\nc,1\nd,0\ne,0.5\n")},
                           {"set", "threshold=column:t"},
                           {"infect", "random:0"},
                           {"runs", "2"}};
  EXPECT_EQ(curve(threshold("a b\nc a\n", options), "I"), (Numbers{0, 2}));
}

TEST(AdoptionThresholds, OtherLawsAndWeightsGoToTheFrontier) {
  const Options options = {{"model", "linear-threshold"},
                           {"directed", "true"},
                           {"weight", "weight"},
                           {"set", "threshold=uniform:0,10"}};
  const Output output = simulate_on("a c 3\na b 10\nb c 4\n", options);
  EXPECT_EQ(output.summary["engine"], "frontier");
  EXPECT_TRUE(risk_is(output, "c", 0.7));
  EXPECT_THAT(refusal([&] {
                simulate_on("a c 3\n", with(options, {{"engine", "lanes"}}));
              }),
              ::testing::HasSubstr("add up to at most 1"));
  EXPECT_THAT(refusal([] {
                simulate_on("a b\n", {{"model", "linear-threshold"}, {"set", "threshold=2"}});
              }),
              ::testing::HasSubstr("--set count=2"));
}

TEST(AdoptionThresholds, EnginesAgreeOnALargerNetwork) {
  for (const char* rule : {"threshold=uniform:0,1", "threshold=0.3", "count=3"}) {
    const Options options = {{"network", "barabasi-albert:n=400,m=4"},
                             {"model", "linear-threshold"},
                             {"set", rule},
                             {"infect", "random:14"},
                             {"runs", "3000"}};
    const Output lanes = run("simulate", with(options, {{"engine", "lanes"}}));
    const Output frontier = run("simulate", with(options, {{"engine", "frontier"}}));
    for (const char* outcome : {"ever_infected", "peak_time", "end_time"}) {
      EXPECT_TRUE(same_mean(lanes.summary[outcome], frontier.summary[outcome])) << rule;
    }
  }
}

}  // namespace
}  // namespace netspread::test
