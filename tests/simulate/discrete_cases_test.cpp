// Small inputs with known answers, on each discrete engine.
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

using ::testing::Each;
using ::testing::ElementsAre;

class DiscreteCase : public ::testing::TestWithParam<const char*> {
 protected:
  static Output on(const std::string& edges, const Options& options) {
    return simulate_on(edges, with({{"engine", GetParam()}}, options));
  }
  static constexpr const char* edge = "a b\n";
  static constexpr const char* triangle = "a b\nb c\nc a\n";
};

INSTANTIATE_TEST_SUITE_P(Engines, DiscreteCase, ::testing::Values("lanes", "frontier"));

TEST_P(DiscreteCase, ANodeTransmitsInTheStepInWhichItRecovers) {
  EXPECT_TRUE(risk_is(on(edge, {{"beta", "0.1"}, {"gamma", "0.2"}}), "b", 5.0 / 14));
}

TEST_P(DiscreteCase, SirOnATriangle) {
  const Output output = on(triangle, {{"beta", "0.5"}, {"gamma", "0.5"}});
  EXPECT_TRUE(fits(frequencies(output, "ever_infected", 4), Numbers{0, 1. / 7, 8. / 63, 46. / 63}));
}

TEST_P(DiscreteCase, SisOnATriangle) {
  const Output output =
      on(triangle, {{"model", "sis"}, {"beta", "0.5"}, {"gamma", "0.5"}, {"until", "5"}});
  EXPECT_TRUE(fits(frequencies(output, "I", 4), Numbers{0.419245, 0.223269, 0.259146, 0.098341}));
}

TEST_P(DiscreteCase, TwoNeighboursTryIndependentlyInEveryModel) {
  const Options common = {{"beta", "0.5"}, {"infect", "nodes:a,c"}, {"until", "1"}};
  for (const Options& model : {Options{{"model", "si"}},
                               {{"model", "sis"}, {"gamma", "0.9"}},
                               {{"model", "sir"}, {"gamma", "0.9"}},
                               {{"model", "seir"}, {"gamma", "0.9"}, {"sigma", "0.5"}}}) {
    EXPECT_TRUE(risk_is(on("a b\nb c\n", with(common, model)), "b", 0.75));
  }
}

TEST_P(DiscreteCase, AHubCountsEachOfManyNeighbours) {
  for (const int leaves : {7, 8, 9, 15, 16, 31, 100, 1000}) {
    std::string star;
    std::string names;
    for (int leaf = 0; leaf < leaves; ++leaf) {
      star += fmt::format("hub n{}\n", leaf);
      names += fmt::format("n{}\n", leaf);
    }
    const Output output = on(star, {{"model", "si"},
                                    {"beta", fmt::to_string(1.0 / leaves)},
                                    {"infect", "file:" + file_with(names)},
                                    {"runs", leaves > 100 ? "2000" : "3e4"},
                                    {"until", "1"}});
    EXPECT_TRUE(risk_is(output, "hub", 1 - std::pow(1 - 1.0 / leaves, leaves))) << leaves;
  }
}

TEST_P(DiscreteCase, AFixedPeriodGivesThatManyChances) {
  EXPECT_TRUE(risk_is(on(edge, {{"beta", "0.5"}, {"infectious_period", "fixed:2"}}), "b", 0.75));
  const Output slow = on(edge, {{"beta", "0"}, {"infectious_period", "fixed:300"}, {"runs", "9"}});
  EXPECT_THAT(slow.table("runs").numbers("end_time"), Each(300));
}

TEST_P(DiscreteCase, AWeightCountsAsContactsEitherWayRound) {
  const Options options = {{"beta", "0.1"}, {"gamma", "1"}, {"weight", "weight"}};
  EXPECT_TRUE(risk_is(on("a b 3\n", options), "b", 0.271));
  EXPECT_TRUE(risk_is(on("b a 3\n", options), "b", 0.271));
}

TEST_P(DiscreteCase, CertainSpreadTakesAStepForEachHop) {
  const Output output =
      on("a b\nb c\nc d\nd e\n", {{"model", "si"}, {"beta", "1"}, {"runs", "100"}});
  EXPECT_THAT(curve(output, "I"), ElementsAre(1, 2, 3, 4, 5));
  EXPECT_THAT(curve(output, "I", "sd"), Each(0));
  EXPECT_EQ(output.summary["network"]["edges"], 4);
}

TEST_P(DiscreteCase, InfectivityIsTheSourcesAndSusceptibilityTheTargets) {
  const Options options = {{"nodes", file_with("id,out,in\na,0.2,0.9\nb,0.7,0.5\n")},
                           {"infectivity", "column:out"},
                           {"susceptibility", "column:in"},
                           {"gamma", "1"}};
  EXPECT_TRUE(risk_is(on(edge, options), "b", 0.1));
  EXPECT_TRUE(risk_is(on(edge, with(options, {{"infect", "nodes:b"}})), "a", 0.63));
}

TEST_P(DiscreteCase, NothingGoesAgainstAnArc) {
  const Output output =
      on(edge, {{"directed", "true"}, {"infect", "nodes:b"}, {"beta", "1"}, {"gamma", "0.1"}});
  EXPECT_EQ(mean_of(output, "ever_infected"), 1);
}

TEST_P(DiscreteCase, AnImmuneNodeBlocksThePath) {
  const Output output = on("a b\nb c\n", {{"immune", "nodes:b"}, {"beta", "1"}, {"gamma", "0.5"}});
  for (const char* state : {"S", "I", "R"}) EXPECT_EQ(curve(output, state).front(), 1);
  EXPECT_EQ(mean_of(output, "ever_infected"), 1);
}

TEST_P(DiscreteCase, RandomStartsAvoidTheImmune) {
  const std::string pairs = "a b\nc d\ne f\ng h\ni j\n";
  const Options options = {{"model", "si"}, {"beta", "0"}, {"infect", "random:5"}};
  const Output named = on(pairs, with(options, {{"immune", "nodes:a,b,c,d,e"}}));
  EXPECT_THAT(named.table("nodes").numbers("p_I"), ElementsAre(0, 0, 0, 0, 0, 1, 1, 1, 1, 1));
  const Output drawn = on(pairs, with(options, {{"immune", "random:50%"}}));
  EXPECT_THAT(drawn.table("runs").numbers("S"), Each(0));
  EXPECT_TRUE(risk_is(drawn, "a", 0.5));
  EXPECT_TRUE(risk_is(drawn, "j", 0.5));
}

TEST_P(DiscreteCase, EveryStatisticHasExactlyTheRunsAskedFor) {
  for (const int runs : {1, 255, 257}) {
    const Output output =
        on(triangle, {{"beta", "0.3"}, {"gamma", "0.5"}, {"runs", std::to_string(runs)}});
    const Numbers sizes = output.table("runs").numbers("ever_infected");
    const Numbers risks = output.table("nodes").numbers("p_ever_infected");
    ASSERT_EQ(sizes.size(), runs);
    const double mean = std::accumulate(sizes.begin(), sizes.end(), 0.0) / runs;
    EXPECT_NEAR(std::accumulate(risks.begin(), risks.end(), 0.0), mean, 1e-12);
    EXPECT_NEAR(curve(output, "R").back(), mean, 1e-12);
    EXPECT_NEAR(curve(output, "R", "sd").back(), output.summary["final"]["R"]["sd"], 1e-12);
    EXPECT_EQ(curve(output, "S").front(), 2);
  }
}

TEST_P(DiscreteCase, DegenerateInputsStillEnd) {
  const Options some = {{"beta", "0.5"}, {"gamma", "0.5"}, {"runs", "300"}};
  EXPECT_EQ(mean_of(on(triangle, with(some, {{"beta", "0"}})), "ever_infected"), 1);
  EXPECT_EQ(mean_of(on(triangle, with(some, {{"gamma", "0"}})), "ever_infected"), 3);
  EXPECT_EQ(mean_of(on(triangle, with(some, {{"beta", "0"}, {"gamma", "0"}})), "end_time"), 0);
  EXPECT_THAT(curve(on(triangle, with(some, {{"until", "0"}})), "I"), ElementsAre(1));
  EXPECT_EQ(mean_of(on("a a\nb b\n", some), "ever_infected"), 1);
}

TEST_P(DiscreteCase, SlowSpreadIsFollowedToItsEnd) {
  const Output output =
      on("a b\nb c\nc d\n", {{"model", "si"}, {"beta", "0.02"}, {"runs", "5000"}});
  EXPECT_EQ(mean_of(output, "ever_infected"), 4);
  EXPECT_TRUE(same_mean(output.summary["end_time"], {{"mean", 150}, {"se", 0}}));
}

TEST_P(DiscreteCase, ATinyChanceIsNotRoundedAway) {
  const Output output = run("simulate", {{"network", "complete:n=400"},
                                         {"engine", GetParam()},
                                         {"beta", "5e-7"},
                                         {"gamma", "1"},
                                         {"infect", "top:200"},
                                         {"until", "1"},
                                         {"runs", "5e4"}});
  const Json expected = {{"mean", 200 * (1 - std::pow(1 - 5e-7, 200))}, {"se", 0}};
  EXPECT_TRUE(same_mean(output.summary["final"]["I"], expected));
}

TEST_P(DiscreteCase, RunsAreIndependent) {
  const Numbers sizes =
      on(edge, {{"beta", "0.3"}, {"gamma", "1"}, {"runs", "2e5"}}).table("runs").numbers("R");
  for (const std::size_t lag : {1, 2, 32, 64, 128, 256}) {
    Numbers pairs(4);
    for (std::size_t run = 0; run + lag < sizes.size(); ++run) {
      if (run / lag % 2 == 0)
        ++pairs[static_cast<std::size_t>(2 * sizes[run] + sizes[run + lag] - 3)];
    }
    EXPECT_TRUE(fits(pairs, Numbers{0.49, 0.21, 0.21, 0.09})) << "lag " << lag;
  }
}

TEST_P(DiscreteCase, GroupsHaveTheirOwnResults) {
  const Output output = on("a b\nb c\nc d\n", {{"nodes", file_with("id,g\na,X\nb,Y\nc,X\nd,Y\n")},
                                               {"group_by", "g"},
                                               {"model", "si"},
                                               {"beta", "1"},
                                               {"until", "2"}});
  EXPECT_THAT(curve(output, "I", "mean", "X"), ElementsAre(1, 1, 2));
  EXPECT_THAT(curve(output, "S", "mean", "Y"), ElementsAre(2, 1, 1));
  EXPECT_EQ(output.summary["groups"]["X"]["ever_infected"]["mean"], 2);
  EXPECT_EQ(output.summary["groups"]["Y"]["final"]["I"]["median"], 1);
}

TEST_P(DiscreteCase, TheGridChangesNoOutcomeAndEndsAtUntil) {
  const Options options = {{"model", "sis"}, {"beta", "0.5"}, {"gamma", "0.4"}, {"until", "10"}};
  const Numbers fine = curve(on(triangle, options), "I");
  const Output coarse = on(triangle, with(options, {{"every", "4"}}));
  EXPECT_THAT(curve(coarse, "I", "time"), ElementsAre(0, 4, 8, 10));
  EXPECT_THAT(curve(coarse, "I"), ElementsAre(fine[0], fine[4], fine[8], fine[10]));
}

TEST_P(DiscreteCase, ThreadsChangeNothing) {
  const Options options = {{"network", "barabasi-albert:n=1500,m=2"},
                           {"engine", GetParam()},
                           {"split", "g:A=0.3,B=0.7"},
                           {"group_by", "g"},
                           {"beta", "0.3"},
                           {"gamma", "0.4"},
                           {"runs", "1300"}};
  const Output one = run("simulate", with(options, {{"threads", "1"}}));
  const Output three = run("simulate", with(options, {{"threads", "3"}}));
  EXPECT_TRUE(same_tables(one, three));
  EXPECT_EQ(one.summary, three.summary);
  EXPECT_FALSE(same_tables(one, run("simulate", with(options, {{"seed", "2"}}))));
}

}  // namespace
}  // namespace netspread::test
