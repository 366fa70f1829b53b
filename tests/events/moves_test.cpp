// Policies that move nodes, statuses that everyone has, and interventions with parameters.
#include "support/simulation.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

const std::vector<Options>& every_engine() {
  static const std::vector<Options> all = {
      {{"engine", "lanes"}}, {{"engine", "frontier"}}, {{"time", "continuous"}}};
  return all;
}

Json moved(const Options& engine, const std::string& policy, const Options& options) {
  const Options base = {{"network", "complete:n=2"}, {"beta", "0"},   {"gamma", "0"},
                        {"infect", "nodes:0"},       {"runs", "300"}, {"policy", policy}};
  return run("simulate", with(with(base, engine), options)).summary;
}

TEST(Move, LeavesACaseIllForExactlyItsDelay) {
  const std::string cure = R"({ policy = [{ on = "I", delay = 3, move = { I = "S" } }] })";
  for (const Options& engine : every_engine()) {
    const Json summary = moved(engine, cure, {});
    EXPECT_EQ(summary["end_time"]["mean"], 3);
    EXPECT_EQ(summary["end_time"]["sd"], 0);
    EXPECT_EQ(summary["final"]["S"]["mean"], 2);
    const Json cut_off = moved(engine, cure, {{"until", "2"}});
    EXPECT_EQ(cut_off["end_time"]["mean"], 2);
    EXPECT_EQ(cut_off["final"]["I"]["mean"], 1);
  }
}

TEST(Move, EndsACasesAttemptsAndItsOwnRecovery) {
  const std::string cure = R"({ policy = [{ at = 2, who = "nodes:0", move = { I = "R" } }] })";
  for (const Options& engine : every_engine()) {
    const Json summary =
        moved(engine, cure, {{"beta", "0.1"}, {"gamma", "0.001"}, {"runs", "20000"}});
    const double chance =
        engine.contains("time") ? (1 - std::exp(-0.202)) / 1.01 : 0.1 + 0.9 * 0.999 * 0.1;
    EXPECT_TRUE(near_chance(summary["ever_infected"]["mean"].get<double>() - 1, chance, 20000));
    EXPECT_EQ(summary["entered"]["R"]["mean"], summary["ever_infected"]["mean"]);
  }
}

TEST(Move, SpendsALimitOnlyOnThoseWhomItCanMove) {
  std::string ages = "node,age\n";
  for (int node = 0; node < 1000; ++node) ages += fmt::format("{},{}\n", node, node * 7 % 1000);
  const std::string doses =
      R"({ policy = [{ every = 1, limit = 100, order = "-age", move = { S = "R" } }] })";
  for (const Options& engine : every_engine()) {
    const Output output = run("simulate", with(engine, {{"network", "empty"},
                                                        {"nodes", file_with(ages, "ages.csv")},
                                                        {"beta", "0"},
                                                        {"gamma", "0"},
                                                        {"infect", "nodes:0"},
                                                        {"policy", doses},
                                                        {"until", "2"},
                                                        {"runs", "9"}}));
    const Numbers immune = output.table("nodes").numbers("p_R");
    for (std::size_t node = 0; node < 1000; ++node)
      EXPECT_EQ(immune[node], node * 7 % 1000 >= 700 ? 1 : 0);
  }
}

TEST(Move, KeepsAClockGoingWhileItHasCasesToTreat) {
  const std::string treat = R"({ policy = [{ every = 5, limit = 1, move = { I = "R" } }] })";
  for (const Options& engine : every_engine()) {
    const Json summary =
        moved(engine, treat, {{"network", "complete:n=9"}, {"infect", "random:4"}});
    EXPECT_EQ(summary["final"]["R"]["mean"], 4);
    EXPECT_EQ(summary["end_time"]["mean"], 15);
    EXPECT_EQ(summary["peak"]["mean"], 3);  // after the action at time 0
  }
}

TEST(Move, ComesBeforeThePeakOfItsInstant) {
  for (const char* engine : {"lanes", "frontier"}) {
    const Json summary =
        moved({{"engine", engine}}, R"({ policy = [{ at = 1, move = { I = "R" } }] })",
              {{"network", "complete:n=5"}, {"beta", "1"}});
    EXPECT_EQ(summary["peak"]["mean"], 1);
    EXPECT_EQ(summary["ever_infected"]["mean"], 5);
  }
}

TEST(Move, CountsTowardsTheCutForAMajorOutbreak) {
  const auto cut = [](const std::string& policy, const Options& more) {
    return moved(more, "{ policy = [" + policy + "] }",
                 {{"network", "complete:n=1000"}, {"runs", "1"}})["major_outbreak"]["threshold"];
  };
  EXPECT_EQ(cut(R"({ every = 2, to = 8, who = "random:25", move = { S = "I" } })", {}),
            1 + 100 + 45);
  EXPECT_EQ(cut(R"({ at = 5, move = { R = "S" } })", {{"immune", "random:900"}}), 1 + 50);
}

TEST(Move, NeedsNoEndInTimeWhereCasesAreSureToStop) {
  const std::string treat = R"({ policy = [{ on = "I", delay = 3, move = { I = "R" } }] })";
  const Options delayed = {{"time", "continuous"}, {"transmission_delay", "fixed:4"}};
  EXPECT_EQ(moved(delayed, treat, {{"beta", "1"}, {"gamma", "0.1"}})["ever_infected"]["mean"], 1);
  EXPECT_THAT(refusal([&] { moved(delayed, treat, {}); }), HasSubstr("set --until"));
}

TEST(Status, ThatNoPolicyGivesChangesNothing) {
  std::vector<Options> ways = every_engine();
  ways.push_back({{"time", "continuous"}, {"transmission_delay", "fixed:1"}});
  for (const Options& engine : ways)
    EXPECT_EQ(
        moved(engine, "{ status.z.infectivity = 0 }", {{"beta", "1"}})["ever_infected"]["mean"], 2);
}

TEST(Move, RefusesWhatItCannotMean) {
  const auto refused = [](const std::string& policies) {
    return refusal([&] { moved({}, "{ policy = [" + policies + "] }", {}); });
  };
  EXPECT_THAT(refused(R"({ on = "I", delay = 180, move = { I = "S" } })"),
              HasSubstr("set --until"));
  EXPECT_THAT(refused(R"({ at = 1, move = "R" })"), HasSubstr("write it like move = {"));
  EXPECT_THAT(refused(R"({ at = 1, move = { I = "I" } })"), HasSubstr("would stay where it is"));
  EXPECT_THAT(refused(R"({ at = 1, move = { I = "X" } })"), HasSubstr("'X'"));
  EXPECT_THAT(refused(R"({ at = 1, move = { I = "R" }, for = 2 })"),
              HasSubstr("it goes with status"));
  EXPECT_THAT(refused(R"({ every = 7, move = { S = "I" } })"),
              HasSubstr("brings in cases for ever"));
  EXPECT_THAT(refused(R"({ on = "I", move = { I = "S" } }, { on = "S", move = { S = "I" } })"),
              HasSubstr("moving nodes there and back"));
}

TEST(CommonStatus, HasTheLawOfOneThatIsGivenNodeByNode) {
  for (const Options& engine : every_engine()) {
    const auto with_filter = [&](const char* filter) {
      const std::string policy = fmt::format(
          R"({{ status.cold = {{ infectivity = 2, susceptibility = 0.8, scale.gamma = 0.5 }}, )"
          R"(policy = [{{ every = 5, from = 1, status = "cold", for = 2{} }}] }})",
          filter);
      return moved(engine, policy,
                   {{"network", "regular:n=60,degree=4,seed=1"},
                    {"model", "sis"},
                    {"beta", "0.1"},
                    {"gamma", "0.3"},
                    {"until", "20"},
                    {"runs", "6000"}});
    };
    const Json common = with_filter(""), by_node = with_filter(R"(, if = ["S", "I"])");
    EXPECT_TRUE(same_mean(common["entered"]["I"], by_node["entered"]["I"]));
    EXPECT_EQ(common["time_in"]["cold"]["mean"], 60 * 8);
    EXPECT_EQ(common["entered"]["cold"], by_node["entered"]["cold"]);
  }
}

TEST(Intervention, TakesParametersForItsNumbers) {
  const Options base = {
      {"network", "regular:n=60,degree=4,seed=1"}, {"beta", "0.2"}, {"gamma", "0.2"}};
  const Json numbers = run("simulate", with(base, {{"intervene", "scale:beta=0.5,from=2,to=6"},
                                                   {"intervene", "immunize:random:25%,at=3"},
                                                   {"intervene", "isolate:top:4,at=1"}}))
                           .summary;
  const Json named = run("simulate", with(base, {{"intervene", "scale:beta=left,from=day,to=3*day"},
                                                 {"intervene", "immunize:random:share%,at=day+1"},
                                                 {"intervene", "isolate:top:0.07 * 100 - 3,at=1"},
                                                 {"set", "left=0.5"},
                                                 {"set", "day=2"},
                                                 {"set", "share=25"}}))
                         .summary;
  EXPECT_EQ(named, numbers);
  EXPECT_THAT(refusal([&] {
                run("fit", with(base, {{"intervene", "scale:beta=0.5,at=day"},
                                       {"unknown", "day=0:6"},
                                       {"cases", file_with("time,count\n1,1\n")}}));
              }),
              HasSubstr("needs a whole one"));
  EXPECT_THAT(
      refusal([&] {
        run("simulate", with(base, {{"intervene", "infect:random:n,at=1"}, {"set", "n=1.5"}}));
      }),
      HasSubstr("must be a whole number"));
}

}  // namespace
}  // namespace netspread::test
