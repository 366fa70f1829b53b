#include "simulate/statistics/major.hpp"
#include "simulate/statistics/series.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

std::string chosen_engine(const Options& options) {
  const Options sir = {
      {"network", "erdos-renyi:n=20000,degree=6"}, {"gamma", "0.5"}, {"runs", "256"}};
  return run("simulate", with(sir, options)).summary["engine"];
}

TEST(AutoEngine, FollowsTheProblem) {
  EXPECT_EQ(chosen_engine({{"beta", "0.3"}}), "lanes");
  EXPECT_EQ(chosen_engine({{"beta", "0.3"}, {"runs", "2"}}), "frontier");
  EXPECT_EQ(chosen_engine({{"beta", "0.01"}}), "frontier");
}

TEST(MajorOutbreaks, AreToldApartFromThoseThatDieAtOnce) {
  // Each case infects Poisson(2) others, so both the chance and the size solve x = 1 - exp(-2x).
  const Json major = run("simulate", {{"network", "erdos-renyi:n=20000,degree=20"},
                                      {"beta", "0.1"},
                                      {"gamma", "1"},
                                      {"runs", "1024"}})
                         .summary["major_outbreak"];
  EXPECT_EQ(major["threshold"], 1001);
  EXPECT_TRUE(near_chance(major["probability"], 0.7968, 1024));
  EXPECT_NEAR(major["size"]["mean"].get<double>() / 20000, 0.7968, 0.01);
}

TEST(Series, AnExplicitGridThatIsTooFineIsRefusedAtOnce) {
  const Options options = {{"beta", "0.1"}, {"gamma", "0.1"}, {"until", "1e8"}, {"every", "1"}};
  EXPECT_THAT(refusal([&] { simulate_on("a b\n", options); }), HasSubstr("--every"));
}

// The two sizes are not from a paper: they are graph-tool's, as in bench/bench_discrete.py.
TEST(Enron, EnginesAgreeWithEachOtherAndWithGraphTool) {
  SKIP_WITHOUT_DATA();
  const Options enron = {{"network", data_file("email-Enron.txt.gz")},
                         {"largest_component", "true"}};
  const auto on_both = [&](const Options& model, const char* state, double expected) {
    const Options options = with(enron, model);
    const Output lanes = run("simulate", with(options, {{"engine", "lanes"}, {"runs", "256"}}));
    const Output frontier =
        run("simulate", with(options, {{"engine", "frontier"}, {"runs", "40"}}));
    EXPECT_TRUE(same_mean(lanes.summary["final"][state], frontier.summary["final"][state]));
    EXPECT_TRUE(same_mean(lanes.summary["peak"], frontier.summary["peak"]));
    EXPECT_NEAR(lanes.summary["final"][state]["mean"], expected, 0.01 * expected);
  };
  on_both({{"beta", "0.1"}, {"gamma", "0.2"}, {"infect", "top:10"}}, "R", 21860);
  on_both(
      {{"model", "sis"}, {"beta", "0.05"}, {"gamma", "0.5"}, {"infect", "top:5%"}, {"until", "40"}},
      "I", 5570);
}

}  // namespace
}  // namespace netspread::test
