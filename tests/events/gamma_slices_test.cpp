#include "simulate/events/gamma_slices.hpp"

#include "support/support.hpp"

namespace netspread::test {
namespace {

TEST(GammaSlices, FollowTheLawWithinSlicesAndFarIntoBothTails) {
  for (const char* text : {"gamma:shape=1,mean=3", "gamma:shape=1.1,mean=1e-6",
                           "gamma:shape=2.5,mean=2", "gamma:shape=100,mean=1e6"}) {
    Spec spec(text, "delay");
    const Distribution law = *Distribution::read(spec);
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

}  // namespace
}  // namespace netspread::test
