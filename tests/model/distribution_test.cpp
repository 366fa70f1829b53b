#include "model/distribution.hpp"

#include "options/values.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

/// Bins a sample at fixed points, and tests the counts against a survival function.
template <typename Sample, typename Survival>
::testing::AssertionResult follows(Sample sample, Survival survival, const Numbers& cuts) {
  Numbers counts(cuts.size() + 1);
  for (int i = 0; i < 200'000; ++i) {
    ++counts[std::lower_bound(cuts.begin(), cuts.end(), sample()) - cuts.begin()];
  }
  Numbers chances = {1};
  for (const double cut : cuts) {
    chances.back() -= survival(cut);
    chances.push_back(survival(cut));
  }
  return fits(counts, chances);
}

TEST(Distribution, SamplesFollowTheirLawsAndHaveTheStatedMean) {
  for (const char* text : {"exponential:mean=2", "gamma:shape=0.5,mean=2", "gamma:shape=3,mean=2",
                           "weibull:shape=1.5,mean=2", "lognormal:mean=2,sd=1", "uniform:1,3"}) {
    Spec spec(text, "period");
    const Distribution law = *read_distribution(spec);
    Random random(1, text);
    EXPECT_TRUE(follows([&] { return law.sample(random); },
                        [&](double x) { return law.survival(x); },
                        {0.01, 0.1, 0.5, 1, 1.5, 2, 2.5, 4, 8, 15.5, 17}))
        << text;
    EXPECT_TRUE(follows([&] { return law.sample_steps(random); },
                        [&](double x) { return law.steps_survival(static_cast<std::uint32_t>(x)); },
                        {1, 2, 3, 4}))
        << text;
    double area = 0;
    for (int i = 0; i < 10'000; ++i) area += 0.005 * law.survival(0.005 * (i + 0.5));
    EXPECT_NEAR(area, 2, 1e-3) << text;
  }
}

TEST(Random, BelowIsUniformEvenForAnAwkwardBound) {
  Random random(1, "below");
  Numbers counts(3);
  for (int i = 0; i < 100'000; ++i) ++counts[random.below(3U << 30) % 3];
  EXPECT_TRUE(fits(counts, Numbers(3, 1.0 / 3)));
}

}  // namespace
}  // namespace netspread::test
