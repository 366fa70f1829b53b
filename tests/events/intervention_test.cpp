#include "events/setting.hpp"
#include "model/open_policies.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(Intervention, IsolationPausesAnEdge) {
  const Options options = with(no_recovery, {{"intervene", "isolate:nodes:a,from=0.5,to=2"}});
  EXPECT_TRUE(risk_is(simulate_rates("a b\n", with(options, {{"until", "2"}})), "b", 0.3935));
  EXPECT_TRUE(risk_is(simulate_rates("a b\n", with(options, {{"until", "2.5"}})), "b", 0.6321));
}

TEST(Intervention, IsolationBlocksDelayedAttemptsWithoutResettingThem) {
  const Output output =
      simulate_rates("a b\n", with(no_recovery, {{"transmission_delay", "fixed:2"},
                                                 {"intervene", "isolate:nodes:b,from=2,to=5"},
                                                 {"runs", "3"}}));
  EXPECT_EQ(mean_of(output, "end_time"), 6);
}

class InterventionOnEachEngine : public ::testing::TestWithParam<const char*> {
 protected:
  /// On a star around a, with a tail d-e, and nothing spreading unless the options say so.
  static Output on_star(const Options& options) {
    const std::string engine = GetParam();
    const Options still = {{"time", engine == "events" ? "continuous" : "discrete"},
                           {"engine", engine},
                           {"beta", "0"},
                           {"gamma", "0"},
                           {"runs", "4000"}};
    return simulate_rates("a b\na c\na d\nd e\n", with(still, options));
  }
};

TEST_P(InterventionOnEachEngine, RandomChoicesAreFreshAndPassOverTheInfected) {
  const Output output = on_star({{"intervene", "immunize:random:1,at=3"}});
  for (const char* node : {"b", "c", "d", "e"}) {
    EXPECT_TRUE(near_chance(node_value(output, node, "p_R"), 0.25, 4000));
  }
  EXPECT_EQ(output.summary["final"]["R"]["mean"], 1);
  EXPECT_EQ(mean_of(output, "end_time"), 3);
  EXPECT_EQ(on_star({{"intervene", "immunize:random:100%,at=0"}}).summary["final"]["R"]["mean"], 4);
}

TEST_P(InterventionOnEachEngine, RankedChoicesTakeTheBestSusceptible) {
  const Output output = on_star({{"intervene", "immunize:top:1,at=1"}});
  EXPECT_EQ(node_value(output, "d", "p_R"), 1);
  EXPECT_EQ(output.summary["final"]["R"]["mean"], 1);
}

TEST_P(InterventionOnEachEngine, ARollOutComesBackToThoseItPassedOver) {
  // Turns fall at 0, 2 and 4. Only e is susceptible at the first, and the others from time 1.
  const Options sis = {{"model", "sis"},
                       {"gamma", ""},
                       {"infectious_period", "fixed:1"},
                       {"infect", "nodes:a,b,c,d"},
                       {"until", "9"}};
  const Output random = on_star(with(sis, {{"intervene", "immunize:random:3,from=0,to=6"}}));
  EXPECT_EQ(random.summary["final"]["R"]["mean"], 3);
  EXPECT_EQ(node_value(random, "e", "p_R"), 1);
  for (const char* node : {"a", "b", "c", "d"}) {
    EXPECT_TRUE(near_chance(node_value(random, node, "p_R"), 0.5, 4000));
  }
  const Output ranked = on_star(with(sis, {{"intervene", "immunize:top:3,from=0,to=6"}}));
  EXPECT_THAT(ranked.table("nodes").numbers("p_R"), ElementsAre(1, 0, 0, 1, 1));
}

TEST_P(InterventionOnEachEngine, ThosePassedOverAndThoseNotYetSeenHaveOneChance) {
  const Output output = on_star({{"model", "sis"},
                                 {"gamma", ""},
                                 {"infectious_period", "fixed:1"},
                                 {"infect", "nodes:a,b"},
                                 {"until", "9"},
                                 {"intervene", "immunize:random:2,from=0,to=4"}});
  EXPECT_TRUE(near_chance(node_value(output, "a", "p_R"), 0.25, 4000));
  EXPECT_TRUE(near_chance(node_value(output, "e", "p_R"), 0.5, 4000));
}

TEST_P(InterventionOnEachEngine, ImportedCasesMakeNoMajorOutbreak) {
  const Json major = on_star({{"intervene", "infect:random:3,at=2"}}).summary["major_outbreak"];
  EXPECT_EQ(major["threshold"], 5);
  EXPECT_EQ(major["probability"], 0);
}

TEST_P(InterventionOnEachEngine, ARunEndsWhereALastingSwitchLeavesNothingToHappen) {
  for (const char* action : {"isolate:nodes:a,at=0", "scale:beta=0,at=0"}) {
    EXPECT_EQ(mean_of(on_star({{"beta", "1"}, {"intervene", action}, {"until", "9"}}), "end_time"),
              0);
  }
  const Options frozen = {{"gamma", "1"}, {"intervene", "scale:gamma=0,at=0"}, {"until", "9"}};
  EXPECT_EQ(mean_of(on_star(frozen), "end_time"), 0);
}

TEST_P(InterventionOnEachEngine, AnIntervalSpreadsMovesEvenly) {
  const Output output =
      on_star({{"intervene", "infect:nodes:b,c,d,from=1,to=7"}, {"until", "6"}, {"every", "1"}});
  EXPECT_THAT(curve(output, "I"), ElementsAre(1, 2, 2, 3, 3, 4, 4));
  const Output early = on_star({{"intervene", "infect:nodes:b,c,d,from=1,to=7"}, {"until", "2"}});
  EXPECT_EQ(node_value(early, "b"), 1);
  EXPECT_EQ(node_value(early, "c") + node_value(early, "d"), 0);
  EXPECT_EQ(mean_of(early, "end_time"), 2);
}

TEST_P(InterventionOnEachEngine, NewCasesRestartAnOutbreakThatHasEnded) {
  const Output output = on_star({{"gamma", "1"}, {"intervene", "infect:nodes:e,at=50"}});
  EXPECT_EQ(mean_of(output, "ever_infected"), 2);
  EXPECT_GT(output.summary["end_time"]["q05"], 50);
}

TEST_P(InterventionOnEachEngine, RunsEndThoughAnEdgeIsClosedForGood) {
  for (const char* closure :
       {"isolate:nodes:a,at=0", "scale:beta=0,at=0", "isolate:top:1,from=0"}) {
    EXPECT_EQ(mean_of(on_star({{"beta", "0.5"}, {"intervene", closure}}), "end_time"), 0);
  }
  const Output paused = on_star({{"beta", "0.5"}, {"intervene", "scale:beta=0,to=30"}});
  EXPECT_EQ(mean_of(paused, "ever_infected"), 5);
  const Output held = on_star({{"gamma", "1"}, {"intervene", "scale:gamma=0,to=30"}});
  EXPECT_GT(held.summary["end_time"]["q05"], 30);
}

TEST_P(InterventionOnEachEngine, ARandomIsolationIsDrawnForEachRun) {
  const Output output = on_star({{"beta", "1"}, {"intervene", "isolate:random:1,at=0"}});
  EXPECT_TRUE(risk_is(output, "b", 0.6));
  EXPECT_TRUE(risk_is(output, "e", 0.4));
}

TEST_P(InterventionOnEachEngine, AParameterIsScaledWithTheOneThatItFollows) {
  const Options strains = {{"model", "two-strain"},
                           {"beta", "1"},
                           {"infect", "nodes:a"},
                           {"infect", "nodes:e"},
                           {"intervene", "scale:beta=0,at=0"}};
  EXPECT_EQ(mean_of(on_star(strains), "ever_infected"), 2);
  EXPECT_EQ(mean_of(on_star(with(strains, {{"set", "beta2=1"}})), "ever_infected"), 3);
}

INSTANTIATE_TEST_SUITE_P(Engines, InterventionOnEachEngine,
                         ::testing::Values("lanes", "frontier", "events"));

TEST(Intervention, NotesOneThatComesTooLate) {
  const Output output = simulate_rates(
      "a b\n", {{"intervene", "immunize:nodes:b,at=9"}, {"until", "5"}, {"runs", "1"}});
  EXPECT_THAT(notes_of(output), HasSubstr("after the runs stop"));
}

TEST(Intervention, RefusesWhatItCannotMean) {
  const std::pair<const char*, const char*> cases[] = {
      {"vaccinate:random:1,at=1", "like immunize:"},
      {"isolate", "like immunize:"},
      {"immunize:random:1", "say when"},
      {"immunize:random:1,from=2", "say when"},
      {"isolate:random:1,at=1,to=2", "say when"},
      {"isolate:random:1,from=2,to=2", "after from"},
      {"isolate:random:1,at=-1", "from 0 to"},
      {"isolate:random:1,at=0.5", "whole number"},
      {"isolate:random:1,at=1,state=I", "'state' has no meaning"},
      {"isolate:nodes:z,at=1", "'z'"},
      {"infect:nodes:b,at=1,state=R", "not an infected state"},
      {"scale:beta,at=1", "one parameter"},
      {"scale:sigma=2,at=1", "beta, gamma"},
      {"scale:beta=-1,at=1", "from 0 to"},
      {"scale:beta=3,at=1", "from node 'a' to node 'b' is 1.5"},
      {"scale:gamma=3,at=1", "leaves I is 1.5"}};
  const Options steps = {{"time", "discrete"}, {"beta", "0.5"}, {"gamma", "0.5"}};
  for (const auto& [text, message] : cases) {
    EXPECT_THAT(refused_rates("a b\n", with(steps, {{"intervene", text}})), HasSubstr(message));
  }
  const Options halved = with(steps, {{"intervene", "scale:beta=0.5,at=1"}});

  EXPECT_THAT(
      refused_rates("a b\n",
                    with(halved, {{"model", "linear-threshold"}, {"beta", ""}, {"gamma", ""}})),
      HasSubstr("states and reactions"));
}

}  // namespace
}  // namespace netspread::test
