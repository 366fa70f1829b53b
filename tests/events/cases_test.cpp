// Small cases in continuous time whose answers are known.
#include <thread>

#include "events/setting.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr const char* triangle = "a b\nb c\nc a\n";

TEST(Continuous, TriangleSizes) {
  const std::vector<double> chances = {0, 1.0 / 3, 1.0 / 6, 1.0 / 2};
  const Output output = simulate_rates(triangle, {});
  EXPECT_EQ(output.summary["engine"], "events");
  EXPECT_TRUE(fits(frequencies(output, "ever_infected", 4), chances));
}

TEST(Continuous, TheScaleOfTimeChangesNothing) {
  const std::vector<double> chances = {0, 1.0 / 7, 3.0 / 56, 45.0 / 56};
  for (const std::string scale : {"e0", "e-6", "e6"}) {
    const Output output = simulate_rates(
        triangle, {{"beta", "0.3" + scale}, {"gamma", "0.1" + scale}, {"every", ""}});
    EXPECT_TRUE(fits(frequencies(output, "ever_infected", 4), chances));
    const Numbers infected = curve(output, "I");
    EXPECT_GT(infected.size(), 200);
    EXPECT_LE(infected.size(), 401);
    EXPECT_EQ(infected.back(), 0);
  }
}

TEST(Continuous, LoopsAndRepeatsAddNothingButWeightsDo) {
  for (const char* edges : {"a b\na a\nb b\n", "a b\nb a\n"}) {
    const Output output = simulate_rates(edges, {});
    EXPECT_TRUE(risk_is(output, "b", 0.5));
    EXPECT_FALSE(output.summary["warnings"].empty());
  }
  EXPECT_TRUE(risk_is(simulate_rates("a b 3\n", {{"weight", "weight"}}), "b", 0.75));
}

TEST(Continuous, SusceptibilityBelongsToTheLeaf) {
  const Output output = simulate_rates(
      "a b\na c\na d\n",
      {{"nodes", file_with("id,s\na,9\nb,1\nc,2\nd,0\n")}, {"susceptibility", "column:s"}});
  EXPECT_TRUE(risk_is(output, "b", 0.5));
  EXPECT_TRUE(risk_is(output, "c", 2.0 / 3));
  EXPECT_EQ(node_value(output, "d"), 0);
}

TEST(Continuous, CurvesKeepTheRunsThatEnded) {
  const Numbers infected = curve(simulate_rates("a b\n", {{"every", "1"}, {"runs", "1e5"}}), "I");
  EXPECT_EQ(infected[0], 1);
  EXPECT_NEAR(infected[1], 0.600424, 0.01);
  EXPECT_NEAR(infected[2], 0.252355, 0.007);
}

TEST(Continuous, TheGridIsInRoundDecimals) {
  const auto times = [](const Options& options) {
    Numbers all =
        simulate_rates("a b\n", with(options, {{"runs", "1"}})).table("series").numbers("time");
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
  };
  EXPECT_THAT(times({{"every", "0.1"}, {"until", "0.35"}}), ElementsAre(0, 0.1, 0.2, 0.3, 0.35));
  EXPECT_EQ(times({{"every", "0.1"}, {"until", "1.1"}}).size(), 12);
  EXPECT_EQ(times({{"until", "30"}, {"every", ""}})[3], 0.6);
  EXPECT_THAT(times({{"until", "0"}, {"every", ""}}), ElementsAre(0));
}

TEST(Continuous, StaysFollowTheirDistribution) {
  const double spread = std::log(1.25);
  const std::pair<const char*, double> left_by_2[] = {
      {"gamma:shape=2,mean=2", 1 - 3 * std::exp(-2)},
      {"weibull:shape=2,mean=2", 1 - std::exp(-M_PI / 4)},
      {"lognormal:mean=2,sd=1", std::erfc(-std::sqrt(spread / 8)) / 2},
      {"fixed:2", 1},
      {"fixed:2.01", 0}};
  for (const auto& [period, chance] : left_by_2) {
    const Output output = simulate_rates("a b\n", {{"model", "seir"},
                                                   {"latent_period", period},
                                                   {"infect", "nodes:a,state=E"},
                                                   {"until", "2"}});
    EXPECT_TRUE(near_chance(1 - node_value(output, "a", "p_E"), chance, 4e4)) << period;
  }
}

TEST(Continuous, AGammaStayIsAChainOfExponentialOnes) {
  const std::string stages = file_with(R"(
states = ["S", "I", "J"]
reactions = ["S + I -> I + I : beta", "S + J -> I + J : beta", "I -> J : 2", "J -> S : 2"]
)",
                                       "model.toml");
  const Options options = {{"gamma", ""}, {"until", "3"}};
  const Output chain = simulate_rates(triangle, with(options, {{"model", stages}}));
  const Options sojourn =
      with(options, {{"model", "sis"}, {"infectious_period", "gamma:shape=2,mean=1"}});
  // A factor of 1 changes nothing but the path, which must keep stays across a switch.
  for (const char* intervention : {"", "scale:beta=1,from=0.5,to=1.5"}) {
    const Output output = simulate_rates(triangle, with(sojourn, {{"intervene", intervention}}));
    EXPECT_TRUE(same_mean(output.summary["final"]["S"], chain.summary["final"]["S"]));
    EXPECT_TRUE(same_mean(output.summary["end_time"], chain.summary["end_time"]));
    EXPECT_TRUE(same_mean(output.summary["peak_time"], chain.summary["peak_time"]));
  }
}

TEST(Continuous, DelaysRaceAgainstRecovery) {
  const auto risk_with = [](const Options& options, double chance) {
    return risk_is(simulate_rates("a b 2\n", with({{"beta", ""}}, options)), "b", chance);
  };
  const Options gamma_delay = {{"transmission_delay", "gamma:shape=2,mean=1"}};
  EXPECT_TRUE(risk_with(gamma_delay, 4.0 / 9));
  EXPECT_TRUE(risk_with(with(gamma_delay, {{"model", "sis"}}), 4.0 / 9));
  EXPECT_TRUE(risk_with(with(gamma_delay, {{"beta", "0.5"}}), 2.0 / 7));
  EXPECT_TRUE(risk_with(with(gamma_delay, {{"beta", "0.5"}, {"weight", "weight"}}), 3.0 / 8));
  EXPECT_TRUE(risk_with({{"transmission_delay", "fixed:0.5"}}, std::exp(-0.5)));
  EXPECT_TRUE(risk_with({{"transmission_delay", "weibull:shape=2,mean=2"},
                         {"gamma", ""},
                         {"infectious_period", "fixed:2"}},
                        1 - std::exp(-M_PI / 4)));
}

TEST(Continuous, WholeAndFractionalShapesServeEachArcOfAHub) {
  for (const double shape : {3.0, 2.5}) {
    const Output output =
        simulate_rates("", {{"network", "complete:n=200"},
                            {"infect", "top:1"},
                            {"beta", ""},
                            {"model", "seir"},
                            {"sigma", "0"},
                            {"transmission_delay", fmt::format("gamma:shape={},mean=1", shape)},
                            {"runs", "2000"}});
    const double expected = 1 + 199 * std::pow(shape / (shape + 1), shape);
    EXPECT_TRUE(same_mean(output.summary["ever_infected"], {{"mean", expected}, {"se", 0}}));
  }
}

TEST(Continuous, FixedDelaysAreSteps) {
  const Options steps = {{"beta", "0.5"}, {"gamma", ""}, {"model", "sis"}};
  const Output discrete = simulate_rates(
      triangle,
      with(steps, {{"time", "discrete"}, {"infectious_period", "fixed:2"}, {"until", "6"}}));
  const Output delayed = simulate_rates(triangle, with(steps, {{"transmission_delay", "fixed:1"},
                                                               {"infectious_period", "fixed:2"},
                                                               {"until", "6"}}));
  for (const char* outcome : {"ever_infected", "peak", "peak_time", "end_time"}) {
    EXPECT_TRUE(same_mean(discrete.summary[outcome], delayed.summary[outcome])) << outcome;
  }
  const Options tenths = {
      {"model", "sir"}, {"transmission_delay", "fixed:0.1"}, {"infectious_period", "fixed:0.3"}};
  EXPECT_TRUE(risk_is(simulate_rates("a b\n", with(steps, tenths)), "b", 0.875));
}

TEST(Continuous, AttemptsAtOneInstantDrawLots) {
  const Output output = simulate_rates("a b\nb c\n", {{"model", "two-strain"},
                                                      {"gamma", "0"},
                                                      {"transmission_delay", "fixed:1"},
                                                      {"infect", "nodes:a"},
                                                      {"infect", "nodes:c"}});
  EXPECT_TRUE(near_chance(node_value(output, "b", "p_I1"), 0.5, 4e4));
}

TEST(Continuous, ARunEndsAtItsLastChangeUnlessCutShort) {
  const auto end_time = [](const Options& options) {
    return simulate_rates("a b\nc d\n", options).summary["end_time"];
  };
  EXPECT_TRUE(same_mean(end_time(no_recovery), {{"mean", 1}, {"se", 0}}));
  EXPECT_TRUE(same_mean(end_time(with(no_recovery, {{"until", "1"}})),
                        {{"mean", 1 - std::exp(-1)}, {"se", 0}}));
  EXPECT_EQ(end_time({{"beta", "0"}, {"gamma", "0"}})["mean"], 0);
  EXPECT_EQ(mean_of(simulate_rates("a a\n", {}), "ever_infected"), 1);
}

TEST(Continuous, FastArcsWasteNoTime) {
  // Each of these would take years if every attempt were made.
  const Output sis = simulate_rates(triangle, {{"model", "sis"}, {"beta", "1e15"}, {"runs", "50"}});
  EXPECT_EQ(sis.summary["final"]["I"]["mean"], 3);
  const Output spread = simulate_rates("a b 1e15\nb c 1e-15\na d 1\n",
                                       {{"model", "sis"}, {"weight", "weight"}, {"runs", "50"}});
  EXPECT_EQ(node_value(spread, "c"), 0);
  EXPECT_EQ(node_value(spread, "d"), 1);
}

TEST(Continuous, ThePathsAgreeWhereTheQueueIsLong) {
  for (const char* model : {"sir", "sis"}) {
    const Options options = {{"network", "barabasi-albert:n=2000,m=4"},
                             {"model", model},
                             {"infect", "top:20"},
                             {"beta", "0.4"},
                             {"susceptibility", "lognormal:mean=1,sd=1"},
                             {"until", "6"},
                             {"runs", "60"}};
    const Output tuned = simulate_rates("", options);
    const Output general = simulate_rates("", with(options, {{"intervene", "scale:beta=1,at=3"}}));
    EXPECT_TRUE(same_mean(tuned.summary["final"]["S"], general.summary["final"]["S"]));
    EXPECT_TRUE(same_mean(tuned.summary["peak"], general.summary["peak"]));
  }
}

TEST(Continuous, DiscreteTimeConvergesAsTheStepShrinks) {
  const auto gap = [](double step) {
    const Output output = simulate_rates(triangle, {{"time", "discrete"},
                                                    {"beta", fmt::format("{}", step)},
                                                    {"gamma", fmt::format("{}", step)},
                                                    {"runs", "2e5"}});
    return mean_of(output, "ever_infected") - 13.0 / 6;
  };
  const double coarse = gap(0.4), middling = gap(0.1), fine = gap(0.01);
  EXPECT_GT(coarse, 3 * middling);
  EXPECT_GT(middling, 3 * fine);
  EXPECT_NEAR(fine, 0, 0.015);
}

TEST(Continuous, ARumorLeavesAFifthUnreached) {
  const Output output = simulate_rates("", {{"network", "complete:n=300"},
                                            {"model", "rumor"},
                                            {"gamma", ""},
                                            {"infect", "top:1"},
                                            {"runs", "30"}});
  EXPECT_NEAR(1 - output.summary["major_outbreak"]["size"]["mean"].get<double>() / 300, 0.2032,
              0.025);
}

TEST(Continuous, ThreadsChangeNothing) {
  const Options options = {{"network", "barabasi-albert:n=300,m=3"},
                           {"infect", "random:3"},
                           {"split", "g:A=0.5,B=0.5"},
                           {"group_by", "g"},
                           {"every", ""},
                           {"runs", "100"}};
  for (const Options& variant :
       std::vector<Options>{{},
                            {{"model", "sis"}, {"until", "2"}},
                            {{"intervene", "isolate:random:10%,from=0.2,to=1"},
                             {"intervene", "immunize:random:30%,from=0,to=2"}}}) {
    EXPECT_TRUE(same_tables(simulate_rates("", with(with(options, variant), {{"threads", "1"}})),
                            simulate_rates("", with(with(options, variant), {{"threads", "3"}}))));
  }
}

TEST(Continuous, ALongRunCanBeCancelled) {
  const Options endless = {{"network", "complete:n=50"}, {"model", "sis"}, {"gamma", "1"},
                           {"time", "continuous"},       {"runs", "1"},    {"until", "1e12"},
                           {"infect", "top:50"}};
  for (const char* beta : {"1", "100"}) {
    Control control;
    Request request(with(endless, {{"beta", beta}}), control);
    const std::jthread canceller([&] {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      control.cancel();
    });
    EXPECT_THROW(run_command(find_command("simulate"), request), Interrupted);
  }
}

TEST(Continuous, EnronReachesTheKnownSize) {
  SKIP_WITHOUT_DATA();
  const Output output = simulate_rates("", {{"network", data_file("email-Enron.txt.gz")},
                                            {"largest_component", "true"},
                                            {"beta", "0.3"},
                                            {"infect", "top:10"},
                                            {"runs", "20"}});
  EXPECT_NEAR(mean_of(output, "ever_infected"), 16850, 200);
}

TEST(Continuous, RefusesWhatItCannotMean) {
  const std::pair<Options, const char*> cases[] = {
      {{{"engine", "lanes"}}, "lanes can't serve continuous time"},
      {{{"engine", "events"}, {"time", "discrete"}}, "events can't serve discrete time"},
      {{{"until", "-1"}}, "--until must be above 0"},
      {{{"every", "0"}}, "--every must be above 0"},
      {{{"every", "1e-9"}, {"until", "10"}}, "raise it"},
      {{{"every", "1e-90"}}, "raise it"},
      {{{"beta", "1e308"}}, "unit of time"},
      {{{"gamma", "1e-310"}}, "unit of time"},
      {{{"transmission_delay", "fixed:1"}, {"time", "discrete"}}, "--time continuous"},
      {{{"transmission_delay", "fixed:0"}}, "above 0"},
      {{{"transmission_delay", "3"}}, "like fixed:2"},
      {{{"transmission_delay", "fixed:1"}, {"beta", "2"}}, "at most 1"}};
  for (const auto& [options, message] : cases) {
    EXPECT_THAT(refused_rates("a b\n", options), HasSubstr(message));
  }
}

}  // namespace
}  // namespace netspread::test
