#include "simulate/statistics/series.hpp"

#include "base/random.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

std::vector<double> members_of(const Statistics& s) {
  return {s.mean, s.sd, s.se, s.q05, s.median, s.q95};
}

TEST(Statistics, InterpolatesLikeNumPy) {
  const Statistics spread = statistics_of({4, 1, 3, 2});
  EXPECT_DOUBLE_EQ(spread.sd, std::sqrt(5.0 / 3));
  EXPECT_DOUBLE_EQ(spread.q05, 1.15);
  EXPECT_DOUBLE_EQ(spread.median, 2.5);
  EXPECT_DOUBLE_EQ(spread.q95, 3.85);
  EXPECT_DOUBLE_EQ(statistics_of({4, 1.5, 3, 2}).q05, 1.575);
  EXPECT_DOUBLE_EQ(statistics_of({-1, 0, -1, 1, -1}).q95, 0.8);
  EXPECT_NEAR(wilson_interval(0, 1000).high, 0.003827, 1e-6);
  EXPECT_NEAR(wilson_interval(50, 100).low, 0.403832, 1e-6);
}

TEST(Histogram, MergesExactlyAndKeepsQuantilesWithinABin) {
  Random random(1, "histogram");
  for (const std::uint32_t count : {1, 1024, 1025, 5000}) {
    for (const std::uint32_t range : {1, 1024, 1025, 200'000'000}) {
      Histogram whole;
      std::array<Histogram, 3> parts;
      std::vector<double> values;
      for (std::uint32_t i = 0; i < count; ++i) {
        const std::uint32_t value = 77 + random.below(1 + random.below(range));
        whole.add(value);
        parts[i % 7 == 0 ? 0 : 1 + value % 2].add(value);
        values.push_back(value);
      }
      parts[0].merge(parts[2]);
      parts[0].merge(parts[1]);
      EXPECT_EQ(members_of(parts[0].statistics()), members_of(whole.statistics()));
      const Statistics exact = statistics_of(values);
      const double bin = count <= 1024 || range <= 1024 ? 0 : range / 500.0;
      EXPECT_DOUBLE_EQ(whole.statistics().mean, exact.mean);
      EXPECT_NEAR(whole.statistics().sd, exact.sd, 1e-9 * exact.sd);
      EXPECT_NEAR(whole.statistics().q05, exact.q05, bin);
      EXPECT_NEAR(whole.statistics().median, exact.median, bin);
      EXPECT_NEAR(whole.statistics().q95, exact.q95, bin);
    }
  }
}

TEST(Series, ThinsLongRunsTheSameWayInAnyOrder) {
  const auto counting_up_to = [](Series& series, std::uint32_t end) {
    series.reach(end);
    for (std::uint32_t tick = 0; tick < end; ++tick)
      series.add(0, series.point_of(tick), series.point_of(tick + 1), tick);
    series.add_lasting(0, series.point_of(end), end);
  };
  Series together(1, true);
  Series brief(1, true);
  Series lasting(1, true);
  counting_up_to(together, 7);
  counting_up_to(together, 30'001);
  counting_up_to(brief, 7);
  counting_up_to(lasting, 30'001);
  brief.merge(lasting);
  for (const Series* series : {&together, &brief}) {
    std::uint64_t expected_tick = 0;
    series->for_each_point([&](std::uint64_t tick, const std::vector<Statistics>& cells) {
      const auto time = static_cast<double>(tick);
      ASSERT_EQ(tick, std::exchange(expected_tick, tick + 4));
      ASSERT_EQ(cells[0].mean, (std::min(time, 7.0) + std::min(time, 30'001.0)) / 2);
    });
    EXPECT_EQ(expected_tick, 30'008);
  }
}

}  // namespace
}  // namespace netspread::test
