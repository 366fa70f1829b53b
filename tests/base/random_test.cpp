#include "base/random.hpp"

#include "base/packing.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

// The reference implementation of [Blackman2021] gives these from the state 1, 2, 3, 4.
TEST(Random, IsXoshiro256PlusPlus) {
  Random random({1, 2, 3, 4});
  for (const std::uint64_t expected :
       {41943041ULL, 58720359ULL, 3588806011781223ULL, 3591011842654386ULL, 9228616714210784205ULL,
        9973669472204895162ULL, 14011001112246962877ULL, 12406186145184390807ULL,
        15849039046786891736ULL, 10450023813501588000ULL}) {
    EXPECT_EQ(random.next(), expected);
  }
}

TEST(Random, StreamsDifferBySeedPurposeAndIndex) {
  const std::set<std::uint64_t> firsts = {Random(1, "a").next(), Random(2, "a").next(),
                                          Random(1, "b").next(), Random(1, "a", 1).next(),
                                          Random(1, "a", 0).next()};
  EXPECT_EQ(firsts.size(), 4);
}

void expect_law(const std::function<double(Random&)>& draw, const std::vector<double>& cuts,
                const std::function<double(double)>& below) {
  Random random(1, "laws");
  std::vector<double> counts(cuts.size() + 1), chances;
  for (int i = 0; i < 400'000; ++i)
    ++counts[std::ranges::upper_bound(cuts, draw(random)) - cuts.begin()];
  double before = 0;
  for (const double cut : cuts) {
    chances.push_back(below(cut) - before);
    before = below(cut);
  }
  chances.push_back(1 - before);
  EXPECT_TRUE(fits(counts, chances));
}

TEST(Random, SamplersFollowTheirLaws) {
  expect_law(&Random::exponential, {0.01, 0.1, 0.5, 1, 2, 4, 7.7, 9},
             [](double x) { return -std::expm1(-x); });
  expect_law(&Random::normal, {-3, -1, 0, 0.5, 2, 3.5},
             [](double x) { return std::erfc(-x / std::sqrt(2)) / 2; });
  expect_law([](Random& random) { return random.gamma(0.5); }, {0.001, 0.1, 1, 5},
             [](double x) { return std::erf(std::sqrt(x)); });
  expect_law([](Random& random) { return random.below(3U << 30) / 0x1p30; }, {1, 2},
             [](double x) { return x / 3; });
}

TEST(Packing, KeepsEveryBitAndRefusesWhatIsCutShort) {
  using Nested =
      std::multimap<std::string, std::optional<std::variant<double, std::vector<std::int64_t>>>>;
  const Nested value = {
      {"a", 0.1}, {"a", std::nullopt}, {"", std::vector<std::int64_t>{-1, INT64_MAX}}};
  const std::string bytes = pack(value);
  EXPECT_EQ(unpack<Nested>(bytes), value);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(unpack<Nested>(bytes.substr(0, size)), std::runtime_error);
}

TEST(Text, RoundsUpTo125) {
  for (const auto& [least, round] :
       {std::pair(0.3, 0.5), {0.1 + 0.1, 0.2}, {51, 100}, {1e-7, 1e-7}})
    EXPECT_EQ(round_up_to_1_2_5(least), round);
}

TEST(Parallel, DoesEachIndexOnceAndRethrowsTheLowest) {
  with_threads(4, [] {
    std::vector<int> calls(1000);
    parallel_for(calls.size(), [&](std::size_t index, std::size_t) { ++calls[index]; });
    EXPECT_THAT(calls, ::testing::Each(1));
    const auto fail = [](std::size_t index, std::size_t) {
      if (index >= 7) refuse("{}", index);
    };
    EXPECT_EQ(refusal([&] { parallel_for(100, fail); }), "7");
  });
}

}  // namespace
}  // namespace netspread::test
