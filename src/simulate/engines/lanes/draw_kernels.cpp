// The kernels that only draw: biased words, ages, and the trials that pass.
#include "simulate/engines/lanes/kernels.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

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

using WideTag = hn::CappedTag<std::uint64_t, 8>;
using Wide = hn::Vec<WideTag>;

/// The bulk generators of a few columns, as many as the registers hold.
class Columns {
 public:
  static constexpr std::size_t size = hn::MaxLanes(WideTag());
  static constexpr std::size_t vectors = size == 8 ? 4 : 2;

  HWY_INLINE Columns(VectorGenerator& generator, std::size_t first)
      : generator_(generator), first_(first) {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < 4 * vectors; ++i) states_[i] = hn::LoadU(WideTag(), place_of(i));
  }

  HWY_INLINE void put_back() {
#pragma GCC unroll 16
    for (std::size_t i = 0; i < 4 * vectors; ++i) hn::StoreU(states_[i], WideTag(), place_of(i));
  }

  HWY_INLINE Wide next(std::size_t v) {
    return next_fair(states_[4 * v], states_[4 * v + 1], states_[4 * v + 2], states_[4 * v + 3]);
  }

 private:
  HWY_INLINE std::uint64_t* place_of(std::size_t i) {
    return reinterpret_cast<std::uint64_t*>(generator_.bulk[i % 4].data()) + first_ + i / 4 * size;
  }

  VectorGenerator& generator_;
  std::size_t first_;
  Wide states_[4 * vectors];
};

/// Each column of 64 bits has a generator of its own, so the width of a vector changes no bit.
void draw_dyadic(std::uint32_t numerator, int digits, VectorGenerator& generator,
                 std::span<Word> words) {
  constexpr std::size_t row = 4 * VectorGenerator::bulk_words, vectors = Columns::vectors;
  auto* const parts = reinterpret_cast<std::uint64_t*>(words.data());
  for (std::size_t first = 0; first < row; first += vectors * Columns::size) {
    Columns columns(generator, first);
    for (std::size_t place = first; place < 4 * words.size(); place += row) {
      Wide bits[vectors];
#pragma GCC unroll 4
      for (std::size_t v = 0; v < vectors; ++v) bits[v] = columns.next(v);
      for (int digit = 1; digit < digits; ++digit) {
        const Wide is_one = hn::Set(WideTag(), 0 - std::uint64_t{(numerator >> digit) & 1});
#pragma GCC unroll 4
        for (std::size_t v = 0; v < vectors; ++v) {
          const Wide fair = columns.next(v);
          bits[v] = blend(is_one, hn::Or(bits[v], fair), hn::And(bits[v], fair));
        }
      }
#pragma GCC unroll 4
      for (std::size_t v = 0; v < vectors; ++v)
        hn::StoreU(bits[v], WideTag(), parts + place + v * Columns::size);
    }
    columns.put_back();
  }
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

HWY_INLINE std::uint32_t lanes_in(const std::array<std::uint64_t, 4>& parts) {
  return static_cast<std::uint32_t>(hwy::PopCount(parts[0]) + hwy::PopCount(parts[1]) +
                                    hwy::PopCount(parts[2]) + hwy::PopCount(parts[3]));
}

/// Geometric skipping. next() gives the number of each trial that passes, and then `trials`.
class Skipper {
 public:
  HWY_INLINE Skipper(double gap, const Random& random) : gap_(gap), random_(random) {}

  HWY_INLINE std::int64_t next(std::int64_t first, std::int64_t trials, double hazard) {
    const double all = hazard * static_cast<double>(trials - first);
    if (!(gap_ < all)) {
      gap_ -= all;
      return trials;
    }
    const auto skipped = static_cast<std::int64_t>(gap_ / hazard);
    gap_ = random_.exponential();
    return std::min(first + skipped, trials - 1);
  }
  HWY_INLINE void put_back(double& gap, Random& random) const {
    gap = gap_;
    random = random_;
  }

 private:
  double gap_;
  Random random_;
};

void skip_contacts(std::span<const StepContact> contacts, const Word* by, const Word* from,
                   Skipping& skipping) {
  Skipper skipper(skipping.gap, skipping.random);
  for (const StepContact& contact : contacts) {
    const Word met = by[contact.source] & from[contact.target];
    const std::int64_t lanes = lanes_in(met.parts);
    const double hazard = skipping.hazard * contact.share;
    for (auto rank = skipper.next(0, lanes, hazard); rank < lanes;
         rank = skipper.next(rank + 1, lanes, hazard))
      skipping.passed.push_back({&contact, nth_lane(met.parts, static_cast<std::uint32_t>(rank))});
  }
  skipper.put_back(skipping.gap, skipping.random);
}

/// Where many trials pass on an arc, it pays first to mask out the lanes that can't be moved.
HWY_INLINE void skip_masked(NodeId source, const ArcSkipping& skipping, Skipper& skipper,
                            std::vector<ArcSkipping::Trial>& passed) {
  const auto [first, degree, hazard] = skipping.fans[source];
  for (ArcId arc = first; arc < first + degree; ++arc) {
    const NodeId target = skipping.place_of[skipping.ends[arc]];
    const Word met = skipping.by[source] & skipping.from[target];
    const std::int64_t lanes = lanes_in(met.parts);
    for (auto rank = skipper.next(0, lanes, hazard); rank < lanes;
         rank = skipper.next(rank + 1, lanes, hazard))
      passed.push_back(
          {source, target, arc, nth_lane(met.parts, static_cast<std::uint32_t>(rank))});
  }
}

/// A trial as yet has its number among its source's in `arc`, and that source's lanes in `lane`.
/// These loops have no branch, so that their reads from all over the network overlap.
HWY_INLINE void keep_open(std::span<ArcSkipping::Trial> trials, const ArcSkipping& skipping,
                          std::vector<ArcSkipping::Trial>& passed) {
  for (auto& [source, target, arc, lane] : trials) {
    const std::uint32_t rank = arc % lane;
    arc = skipping.fans[source].first + arc / lane;
    lane = nth_lane(skipping.by[source].parts, rank);
    __builtin_prefetch(&skipping.ends[arc]);
  }
  for (auto& [source, target, arc, lane] : trials) {
    target = skipping.place_of[skipping.ends[arc]];
    __builtin_prefetch(&skipping.from[target]);
  }
  std::size_t kept = 0;
  for (const ArcSkipping::Trial trial : trials) {
    trials[kept] = trial;
    kept += skipping.from[trial.target].has(trial.lane) ? 1 : 0;
  }
  passed.insert(passed.end(), trials.data(), trials.data() + kept);
}

void skip_arcs(std::span<const NodeId> sources, const ArcSkipping& skipping,
               std::vector<ArcSkipping::Trial>& passed) {
  constexpr double worth_masking = 1.5;
  Skipper skipper(skipping.gap, skipping.random);
  std::array<ArcSkipping::Trial, 128> trials{};
  std::size_t count = 0;
  passed.clear();
  for (const NodeId source : sources) {
    const std::uint32_t lanes = lanes_in(skipping.by[source].parts);
    const double hazard = skipping.fans[source].hazard;
    const std::int64_t all = std::int64_t{skipping.fans[source].degree} * lanes;
    if (lanes * hazard >= worth_masking || all > UINT32_MAX) {
      skip_masked(source, skipping, skipper, passed);
      continue;
    }
    for (auto trial = skipper.next(0, all, hazard); trial < all;
         trial = skipper.next(trial + 1, all, hazard)) {
      trials[count++] = {source, 0, static_cast<ArcId>(trial), lanes};
      if (count == trials.size())
        keep_open({trials.data(), std::exchange(count, 0)}, skipping, passed);
    }
  }
  keep_open({trials.data(), count}, skipping, passed);
  skipper.put_back(skipping.gap, skipping.random);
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
HWY_EXPORT(skip_arcs);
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

void skip_arcs(std::span<const NodeId> sources, const ArcSkipping& skipping,
               std::vector<ArcSkipping::Trial>& passed) {
  HWY_DYNAMIC_DISPATCH(skip_arcs)(sources, skipping, passed);
}

std::size_t draw_ages(const Word& lanes, std::span<const FixedProbability> chances,
                      VectorGenerator& generator, Word* planes) {
  return HWY_DYNAMIC_DISPATCH(draw_ages)(lanes, chances, generator, planes);
}

}  // namespace netspread::lanes
#endif
