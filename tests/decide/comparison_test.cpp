#include "decide/comparison.hpp"

#include "store/result_folder.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

// The counts are those of [Castellini2007]. The intervals are by its formula, which for the last
// pair gives 0.093 where it prints 0.02.
TEST(Proportions, MatchThePublishedPairs) {
  const auto expect = [](const ProportionTest& test, double difference, double half_width) {
    EXPECT_NEAR(test.difference, difference, 5e-5);
    EXPECT_NEAR(test.half_width, half_width, 5e-5);
  };
  expect(test_proportions(2465, 4096, 2398, 4096), 0.0164, 0.0213);
  expect(test_proportions(60, 200, 2398, 4096), -0.2854, 0.0653);
  expect(test_proportions(60, 200, 83, 200), -0.115, 0.0933);
}

TEST(DifferenceInterval, UsesStudentsLaw) {
  // One side is constant, which leaves the other's 2 degrees of freedom: t is 4.3027.
  const auto interval = difference_interval({1, 2, 3}, {1, 1});
  EXPECT_NEAR(interval->high, 1 + 4.302653 / std::sqrt(3), 1e-6);
  EXPECT_FALSE(difference_interval({1}, {1, 2}));
}

TEST(DistributionTest, CountsEveryWayToDealTiedValues) {
  const Control control;
  const Numbers pooled = {1, 1, 1, 2, 2, 5, 1, 2, 3, 5, 5, 7, 7};
  const auto deal = [&](unsigned firsts) {
    std::array<Numbers, 2> hands;
    for (std::size_t i = 0; i < pooled.size(); ++i) hands[(firsts >> i) & 1].push_back(pooled[i]);
    return test_distributions(hands[1], hands[0], control);
  };
  const DistributionTest seen = deal(0b111111);
  EXPECT_NEAR(seen.distance, 5.0 / 6 - 2.0 / 7, 1e-12);
  double as_wide = 0;
  for (unsigned firsts = 0; firsts < 1U << pooled.size(); ++firsts) {
    if (std::popcount(firsts) == 6 && deal(firsts).distance >= seen.distance) ++as_wide;
  }
  EXPECT_NEAR(seen.p_value, as_wide / 1716, 1e-12);
}

TEST(DistributionTest, FollowsKolmogorovsLawForLargeSamples) {
  Numbers first(20000);
  std::iota(first.begin(), first.end(), 0);
  Numbers second = first;
  for (double& value : second) value += 271.5;  // a scaled distance of 1.36, the 5% point
  EXPECT_NEAR(test_distributions(first, second, Control()).p_value, 0.0495, 1e-4);
}

TEST(DifferenceInterval, CoversZeroIn95PercentOfEqualPairs) {
  constexpr int pairs = 2000;
  constexpr int size = 50;
  const Numbers sizes = run("simulate", {{"network", "erdos-renyi:n=200,degree=5"},
                                         {"beta", "0.2"},
                                         {"gamma", "0.4"},
                                         {"runs", std::to_string(2 * size * pairs)}})
                            .table("runs")
                            .numbers("ever_infected");
  double covered = 0;
  double rejected = 0;
  for (auto at = sizes.begin(); at != sizes.end(); at += 2 * size) {
    const Numbers first(at, at + size);
    const Numbers second(at + size, at + 2 * size);
    const Interval interval = *difference_interval(first, second);
    covered += interval.low <= 0 && interval.high >= 0 ? 1 : 0;
    rejected += test_distributions(first, second, Control()).p_value < 0.05 ? 1 : 0;
  }
  EXPECT_TRUE(near_chance(covered / pairs, 0.95, pairs));
  EXPECT_LT(rejected / pairs, 0.06);
}

std::string saved_pair_result(const Options& options) {
  Control control;
  const std::filesystem::path folder = scratch_path("result");
  save_result(simulate_on("a b\n", with({{"gamma", "1"}, {"runs", "4000"}}, options)), {folder},
              control);
  return folder;
}

TEST(Compare, SaysWhatCanBeConcluded) {
  const Options pair = {{"first", saved_pair_result({{"beta", "0.5"}})},
                        {"second", saved_pair_result({{"beta", "0.3"}, {"seed", "2"}})}};
  const Output output = run("compare", pair);
  EXPECT_NEAR(output.summary["difference"], 0.2, 0.04);
  EXPECT_LT(output.summary["p_value"], 1e-12);
  EXPECT_DOUBLE_EQ(output.summary["proportions"]["difference"],
                   output.summary["difference"].get<double>() / 2);
  EXPECT_THAT(output.text, ::testing::StartsWith("The means differ"));
  const auto within = [&](const char* margin) {
    return run("compare", with(pair, {{"margin", margin}})).summary["equivalent"];
  };
  EXPECT_EQ(within("0.3"), true);
  EXPECT_EQ(within("0.1"), false);
  EXPECT_TRUE(within("0.2").is_null());
  EXPECT_TRUE(
      run("compare", with(pair, {{"outcome", "end_time"}})).summary["proportions"].is_null());
  EXPECT_NEAR(
      run("compare", with(pair, {{"share", "true"}, {"outcome", "S"}})).summary["difference"], -0.1,
      0.02);
}

TEST(Compare, DoubtsAFewRunsAndAMarginThatIsNoShare) {
  const Options pair = {{"first", saved_pair_result({{"beta", "0.5"}, {"runs", "10"}})},
                        {"second", saved_pair_result({{"beta", "0.3"}, {"seed", "2"}})}};
  EXPECT_THAT(run("compare", pair).summary["warnings"].dump(),
              ::testing::HasSubstr("10 runs may miss"));
  EXPECT_THAT(refusal([&] {
                run("compare", with(pair, {{"share", "true"}, {"margin", "5"}}));
              }),
              ::testing::HasSubstr("0.05 for 5%"));
}

TEST(Compare, RefusesWhatIsNoWholeResult) {
  const std::string folder = saved_pair_result({{"beta", "0.5"}});
  const auto message = [&](const Options& changes) {
    return refusal([&] { run("compare", with({{"first", folder}, {"second", folder}}, changes)); });
  };
  EXPECT_THAT(message({{"second", "nowhere"}}), ::testing::HasSubstr("no summary.json"));
  EXPECT_THAT(message({{"outcome", "size"}}), ::testing::HasSubstr("ever_infected, peak"));
  const std::string table = content_of(folder + "/runs.csv");
  std::filesystem::resize_file(folder + "/runs.csv", table.find("\n100,") + 1);
  EXPECT_THAT(message({}), ::testing::HasSubstr("has 100 runs"));
}

}  // namespace
}  // namespace netspread::test
