#include "simulate/engines/lanes/kernels.hpp"

#include <hwy/targets.h>
#include <numeric>

#include "simulate/engines/lanes/ancestry.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

using namespace netspread::lanes;

TEST(Kernels, KeepLanesWithTheStatedChance) {
  constexpr NodeId size = 4096;
  std::vector<NodeId> nodes(size);
  std::iota(nodes.begin(), nodes.end(), 0);
  VectorGenerator generator(Random(1, "kernels"));
  Moves moves(size);
  // Both ends, and digits that end at or just past each round of tosses.
  for (const double chance :
       {0.0, 1.0, 5e-7, 0.5, 0.75, 0.125, 0x1p-8, 0x1p-9, 0x1p-13, 0.3, 0.9999}) {
    const int rounds = chance == 5e-7 ? 400 : 4;
    double kept = 0;
    for (int round = 0; round < rounds; ++round) {
      std::vector<Word> words(size, Word::first_lanes(lane_count));
      moves.count = 0;
      try_spontaneous({nodes, words.data(), generator}, NodeValues(chance), moves);
      std::array<std::uint32_t, lane_count> counts{};
      count_lanes({moves.words.get(), moves.count}, counts);
      kept += std::accumulate(counts.begin(), counts.end(), 0.0);
    }
    const double trials = 1.0 * rounds * size * lane_count;
    EXPECT_TRUE(near_chance(kept / trials, chance, trials));
  }
}

TEST(Kernels, GiveLanesTheirAncestorsBitsOnEveryTarget) {
  Random random(1, "ancestry");
  std::vector<Word> before(100);
  for (Word& word : before) word = {{random.next(), random.next(), random.next(), random.next()}};
  std::vector<std::uint32_t> ancestors(lane_count);
  for (std::uint32_t lane = 0; lane < lane_count; ++lane)
    ancestors[lane] = lane % 3 == 0 ? lane : 3 * random.below(86);
  for (std::int64_t left = hwy::SupportedTargets() & HWY_TARGETS & ~HWY_SSSE3; left != 0;
       left &= left - 1) {
    hwy::SetSupportedTargetsForTest(left & -left);
    std::vector<Word> words = before;
    Ancestry(ancestors).permute(words);
    for (std::size_t bit = 0; bit < words.size() * lane_count; ++bit)
      ASSERT_EQ(words[bit / lane_count].has(bit % lane_count),
                before[bit / lane_count].has(ancestors[bit % lane_count]));
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(Kernels, CountEachLaneForAnyNumberOfWords) {
  Random random(1, "words");
  std::vector<Word> words;
  std::array<std::uint32_t, lane_count> expected{};
  for (int size = 0; size < 140; ++size) {
    std::array<std::uint32_t, lane_count> counts{};
    count_lanes(words, counts);
    ASSERT_EQ(counts, expected) << size;
    words.push_back({{random.next(), ~std::uint64_t{0}, random.next() | random.next(), 0}});
    words.back().for_each_lane([&](std::uint32_t lane) { ++expected[lane]; });
  }
}

}  // namespace
}  // namespace netspread::test
