#include "simulate/engines/events/gamma_slices.hpp"

#include "options/values.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

TEST(GammaSlices, FollowTheLawWithinSlicesAndFarIntoBothTails) {
  for (const char* text : {"gamma:shape=1,mean=3", "gamma:shape=1.1,mean=1e-6",
                           "gamma:shape=2.5,mean=2", "gamma:shape=100,mean=1e6"}) {
    Spec spec(text, "delay");
    const Distribution law = *read_distribution(spec);
    const events::GammaSlices slices(law);
    Random random(1, text);
    // The chance of a higher value is uniform. Each tested slice gets eight bins of it.
    for (const std::uint64_t slice : {0, 1, 60, 128, 254, 255}) {
      Numbers counts(8);
      for (int i = 0; i < 20'000; ++i) {
        const std::uint64_t bits = (random.next() & ~std::uint64_t{255}) | slice;
        const double below = 256 * (1 - law.survival(slices.value(bits, random)));
        ++counts.at(static_cast<std::size_t>(std::floor(8 * below)) - 8 * slice);
      }
      EXPECT_TRUE(fits(counts, Numbers(8, 0.125))) << text << ", slice " << slice;
    }
  }
}

TEST(GammaSlices, ScatterEachIndexAloneWithTheLawUpToTheBound) {
  Spec spec("gamma:shape=2.5,mean=2", "delay");
  const Distribution law = *read_distribution(spec);
  const events::GammaSlices slices(law);
  Random random(1, "scatter");
  for (const double bound : {0.2, 0.71, 2.0, 7.5, 1e200}) {
    const double below = 1 - law.survival(bound);
    Numbers by_index(75), by_value(16);
    for (int i = 0; i < 4000; ++i) {
      slices.scatter(10, 85, bound, random, [&](std::uint32_t index, double value) {
        ++by_index.at(index - 10);
        ++by_value.at(static_cast<std::size_t>(16 * (1 - law.survival(value)) / below));
      });
    }
    const double total = std::reduce(by_value.begin(), by_value.end());
    EXPECT_TRUE(near_chance(total / 3e5, below, 3e5)) << bound;
    EXPECT_TRUE(fits(by_index, Numbers(75, 1.0 / 75))) << bound;
    EXPECT_TRUE(fits(by_value, Numbers(16, 1.0 / 16))) << bound;
  }
}

}  // namespace
}  // namespace netspread::test
