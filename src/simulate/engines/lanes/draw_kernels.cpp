// The kernels that only draw: biased words, ages, and the trials that pass.
#include "simulate/engines/lanes/kernels.hpp"

#include <algorithm>
#include <cstring>

// Bits needs vectors whose size is known when compiling. SSSE3 adds build time for no gain.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulate/engines/lanes/draw_kernels.cpp"
#include <hwy/foreach_target.h>

#include "simulate/engines/lanes/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace netspread::lanes::HWY_NAMESPACE {

/// The lane that has `rank` set ones below it. It halves the word without branches.
HWY_INLINE std::uint32_t nth_lane(const std::array<std::uint64_t, 4>& parts, std::uint32_t rank) {
  std::uint32_t part = 0, before = 0;
  for (std::uint32_t i = 0, sum = 0; i < 3; ++i) {
    sum += static_cast<std::uint32_t>(hwy::PopCount(parts[i]));
    part += sum <= rank ? 1 : 0;
    before = sum <= rank ? sum : before;
  }
  std::uint32_t lane = 0;
  rank -= before;
#pragma GCC unroll 6
  for (std::uint32_t half = 32; half > 0; half /= 2) {
    const auto below = static_cast<std::uint32_t>(hwy::PopCount(parts[part] << (64 - lane - half)));
    lane += half & (0 - static_cast<std::uint32_t>(below <= rank));
  }
  return 64 * part + lane;
}

void draw_dyadic(std::uint32_t numerator, int digits, VectorGenerator& generator,
                 std::span<Word> words) {
  FairWords fair(generator);
  for (Word& word : words) store(fair.next(), word);
  for (int digit = 1; digit < digits; ++digit) {
    if (((numerator >> digit) & 1) != 0) {
      for (Word& word : words) store(load(word) | fair.next(), word);
    } else {
      for (Word& word : words) store(load(word) & fair.next(), word);
    }
  }
  fair.put_back();
}

template <bool Sets>
HWY_INLINE void change_each_bit(const Word* places, std::size_t count, Word* words) {
  static_assert(std::endian::native == std::endian::little);
  constexpr std::size_t bytes = BiasedWords::batch * sizeof(Word);
  auto* bits = reinterpret_cast<unsigned char*>(words);
#pragma GCC unroll 4
  for (std::size_t i = 0; i < count; ++i) {
    std::uint16_t place = 0;
    std::memcpy(&place, reinterpret_cast<const char*>(places) + i * sizeof place, sizeof place);
    const unsigned bit = 1U << (place >> 13);
    unsigned char& byte = bits[place % bytes];
    byte = static_cast<unsigned char>(Sets ? byte | bit : byte & ~bit);
  }
}

void change_bits(const Word* places, std::size_t count, bool sets, Word* words) {
  sets ? change_each_bit<true>(places, count, words) : change_each_bit<false>(places, count, words);
}

void skip_contacts(std::span<const StepContact> contacts, const Word* by, const Word* from,
                   Skipping& skipping) {
  double gap = skipping.gap;
  for (const StepContact& contact : contacts) {
    std::array<std::uint64_t, 4> met{};
    std::uint32_t lanes = 0;
#pragma GCC unroll 4
    for (std::size_t part = 0; part < met.size(); ++part) {
      met[part] = by[contact.source].parts[part] & from[contact.target].parts[part];
      lanes += static_cast<std::uint32_t>(hwy::PopCount(met[part]));
    }
    const double hazard = skipping.hazard * contact.share;
    for (std::uint32_t done = 0; gap < hazard * lanes;) {
      const std::uint32_t skipped = std::min(static_cast<std::uint32_t>(gap / hazard), lanes - 1);
      skipping.passed.push_back({&contact, nth_lane(met, done + skipped)});
      done += skipped + 1;
      lanes -= skipped + 1;
      gap = skipping.random.exponential();
    }
    gap -= hazard * lanes;
  }
  skipping.gap = gap;
}

std::size_t draw_ages(const Word& lanes, std::span<const FixedProbability> chances,
                      VectorGenerator& generator, Word* planes) {
  BernoulliSampler sampler(generator);
  std::size_t plane_count = 0;
  Bits waiting = load(lanes);
  for (std::size_t age = 0; any(waiting); ++age) {
    const Bits ending = sampler.keep(waiting, chances[age]);
    waiting = waiting ^ ending;
    if (age >> plane_count != 0) store(repeat(0), planes[plane_count++]);
    for (std::size_t digits = age; digits != 0; digits &= digits - 1) {
      Word& plane = planes[std::countr_zero(digits)];
      store(load(plane) | ending, plane);
    }
  }
  sampler.put_back();
  return plane_count;
}

}  // namespace netspread::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace netspread::lanes {

HWY_EXPORT(draw_dyadic);
HWY_EXPORT(change_bits);
HWY_EXPORT(skip_contacts);
HWY_EXPORT(draw_ages);

void draw_dyadic(std::uint32_t numerator, int digits, VectorGenerator& generator,
                 std::span<Word> words) {
  HWY_DYNAMIC_DISPATCH(draw_dyadic)(numerator, digits, generator, words);
}

void change_bits(const Word* places, std::size_t count, bool sets,
                 std::span<Word, BiasedWords::batch> words) {
  HWY_DYNAMIC_DISPATCH(change_bits)(places, count, sets, words.data());
}

void skip_contacts(std::span<const StepContact> contacts, const Word* by, const Word* from,
                   Skipping& skipping) {
  HWY_DYNAMIC_DISPATCH(skip_contacts)(contacts, by, from, skipping);
}

std::size_t draw_ages(const Word& lanes, std::span<const FixedProbability> chances,
                      VectorGenerator& generator, Word* planes) {
  return HWY_DYNAMIC_DISPATCH(draw_ages)(lanes, chances, generator, planes);
}

}  // namespace netspread::lanes
#endif
