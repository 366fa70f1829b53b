#include "simulate/engines/lanes/kernels.hpp"

#include <algorithm>
#include <vector>

// Bits needs vectors whose size is known when compiling. SSSE3 adds build time for no gain.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulate/engines/lanes/lanes_kernels.cpp"
#include <hwy/foreach_target.h>
#include <cmath>
#include <cstring>

#include "simulate/engines/lanes/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace netspread::lanes::HWY_NAMESPACE {

/// The words of a node's neighbours, as an array.
struct Neighbours {
  const Word* words;
  const NodeId* nodes;

  HWY_INLINE const Word& operator[](std::uint32_t i) const { return words[nodes[i]]; }
};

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

/// Appends to a list of moves through local copies of its members, which stay in registers.
class MoveWriter {
 public:
  HWY_INLINE explicit MoveWriter(Moves& moves)
      : nodes_(moves.nodes.get()), words_(moves.words.get()), count_(moves.count) {}

  HWY_INLINE void add(NodeId node, const Bits& lanes) {
    nodes_[count_] = node;
    store(lanes, words_[count_]);
    count_ += any(lanes) ? 1 : 0;
  }
  HWY_INLINE std::size_t count() const { return count_; }

 private:
  NodeId* nodes_;
  Word* words_;
  std::size_t count_;
};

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

/// Plane k of a count of neighbours stands for 2^k contacts at once. These two draw the lanes in
/// which any succeeds: where all nodes have one chance, and where they differ.
class CommonChance {
 public:
  HWY_INLINE CommonChance(VectorGenerator& generator, std::span<const Force> forces)
      : generator_(generator),
        forces_(forces),
        words_(32 * forces.size()),
        possible_(load(generator.possible)) {}

  HWY_INLINE Bits any_succeeds(std::size_t force, NodeId /*node*/, Bits waiting,
                               const Planes& planes, int plane_count) {
    BiasedWords** words = &words_[32 * force];
    if (plane_count == 0 || forces_[force].node_chances->max() == 0) return repeat(0);
    if (words[plane_count - 1] == nullptr) [[unlikely]]
      find_words(force, plane_count);
    const Bits before = waiting;
    for (int k = plane_count - 1; k >= 0; --k) {
      const Bits tried = waiting & planes[k];
      possible_ = possible_ | tried;
      waiting = waiting ^ keep(tried, *words[k], generator_);
    }
    return before ^ waiting;
  }

  HWY_INLINE void put_back() { store(possible_, generator_.possible); }

 private:
  HWY_INLINE void find_words(std::size_t force, int plane_count) {
    double chance = forces_[force].node_chances->max();
    for (int k = 0; k < plane_count; ++k, chance *= 2 - chance)
      words_[32 * force + k] = &generator_.words_of(chance);
  }

  VectorGenerator& generator_;
  std::span<const Force> forces_;
  std::vector<BiasedWords*> words_;  // [force][plane]
  Bits possible_;
};

class OwnChances {
 public:
  HWY_INLINE OwnChances(VectorGenerator& generator, std::span<const Force> forces)
      : sampler_(generator), forces_(forces) {}

  HWY_INLINE Bits any_succeeds(std::size_t force, NodeId node, Bits waiting, const Planes& planes,
                               int plane_count) {
    FixedProbability chances[32];
    double chance = (*forces_[force].node_chances)[node];
    for (int k = 0; k < plane_count; ++k, chance *= 2 - chance) chances[k] = to_fixed_point(chance);
    const Bits before = waiting;
    for (int k = plane_count - 1; k >= 0; --k)
      waiting = waiting ^ sampler_.keep(waiting & planes[k], chances[k]);
    return before ^ waiting;
  }

  HWY_INLINE void put_back() { sampler_.put_back(); }

 private:
  BernoulliSampler sampler_;
  std::span<const Force> forces_;
};

template <typename Chances>
HWY_INLINE void try_counts(const Pass& pass, const Force& force) {
  Chances chances(pass.generator, {&force, 1});
  MoveWriter moves(*force.moves);
  const ArcId* offsets = force.in->offsets.data();
  const NodeId* ends = force.in->ends.data();
  const Word* by = force.by;
  Word* from = pass.from;
  for (const NodeId node : pass.nodes) {
    Planes planes;
    const int plane_count =
        add_up(Neighbours{by, ends + offsets[node]}, offsets[node + 1] - offsets[node], planes);
    const Bits before = load(from[node]);
    const Bits moving = chances.any_succeeds(0, node, before, planes, plane_count);
    store(before ^ moving, from[node]);
    moves.add(node, moving);
  }
  force.moves->count = moves.count();
  chances.put_back();
}

void try_by_count(const Pass& pass, const Force& force) {
  force.node_chances->uniform() ? try_counts<CommonChance>(pass, force)
                                : try_counts<OwnChances>(pass, force);
}

void try_by_arc(const Pass& pass, const Force& force) {
  BernoulliSampler sampler(pass.generator);
  MoveWriter moves(*force.moves);
  const ArcId* offsets = force.in->offsets.data();
  const NodeId* ends = force.in->ends.data();
  for (const NodeId node : pass.nodes) {
    const Bits before = load(pass.from[node]);
    Bits waiting = before;
    for (ArcId arc = offsets[node], end = offsets[node + 1]; arc < end; ++arc) {
      waiting = waiting ^ sampler.keep(waiting & load(force.by[ends[arc]]), force.arc_chances[arc]);
    }
    store(waiting, pass.from[node]);
    moves.add(node, before ^ waiting);
  }
  force.moves->count = moves.count();
  sampler.put_back();
}

/// One transition at one node: the lanes in which it succeeds, and a count in each lane.
struct Successes {
  Word some;
  std::array<Word, 32> planes;

  HWY_INLINE std::uint32_t in_lane(std::uint32_t lane, int plane_count) const {
    std::uint32_t count = 0;
    for (int k = plane_count - 1; k >= 0; --k) count = 2 * count + (planes[k].has(lane) ? 1 : 0);
    return count;
  }
};

/// Leaves a lane set in the `some` of just one transition, chosen in proportion to its successes.
HWY_INLINE void pick_winner(std::uint32_t lane, std::vector<Successes>& all, int plane_count,
                            Random& random) {
  std::uint32_t total = 0;
  for (const Successes& each : all) total += each.in_lane(lane, plane_count);
  std::uint32_t ticket = random.below(total);
  for (Successes& each : all) {
    const std::uint32_t count = each.in_lane(lane, plane_count);
    if (count > 0 && ticket >= count) each.some.flip(lane);
    ticket -= count;  // wraps once the winner is passed, so that all later ones lose
  }
}

/// The same where the counts are of contacts. Each success gets a uniform time in the step, and the
/// earliest wins. A transition's earliest has a truncated exponential hazard, given that it has
/// one.
class Race {
 public:
  explicit Race(std::size_t forces) : chances_(forces), hazards_(forces) {}

  HWY_INLINE void settle(const Word& disputed, NodeId node, std::span<const Force> forces,
                         std::vector<Successes>& all, int plane_count, Random& random) {
    bool alike = true;
    for (std::size_t i = 0; i < forces.size(); ++i) {
      if (const double chance = (*forces[i].node_chances)[node]; chance != chances_[i]) {
        chances_[i] = chance;
        hazards_[i] = -std::log1p(-std::min(chance, 1 - 0x1p-53));
      }
      alike &= chances_[i] == chances_[0];
    }
    const LaneList list(disputed);
    std::fill_n(earliest_.begin(), list.size, HUGE_VAL);
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (std::uint32_t k = 0; k < list.size; ++k) {
        if (!all[i].some.has(list.lanes[k])) continue;
        const double laps =
            random.exponential() / (hazards_[i] * all[i].in_lane(list.lanes[k], plane_count));
        const double part = laps - std::floor(laps);
        const double time = alike ? part : -std::expm1(-part * hazards_[i]) / chances_[i];
        winners_[k] += (time < earliest_[k] ? 1 : 0) * (i - winners_[k]);
        earliest_[k] = std::min(time, earliest_[k]);
      }
      all[i].some = all[i].some.without(disputed);
    }
    for (std::uint32_t k = 0; k < list.size; ++k) all[winners_[k]].some.set(list.lanes[k]);
  }

 private:
  std::vector<double> chances_, hazards_;
  std::array<double, lane_count> earliest_{};
  std::array<std::size_t, lane_count> winners_{};
};

template <typename Chances>
HWY_INLINE void try_competing_counts(const Pass& pass, std::span<const Force> forces) {
  Chances chances(pass.generator, forces);
  std::vector<Successes> all(forces.size());
  Race race(forces.size());
  for (const NodeId node : pass.nodes) {
    const std::span<const NodeId> sources = (*forces[0].in)[node];
    const Bits waiting = load(pass.from[node]);
    Bits moved = repeat(0), disputed = repeat(0);
    int plane_count = 0;
    for (std::size_t i = 0; i < forces.size(); ++i) {
      Planes planes;
      plane_count = add_up(Neighbours{forces[i].by, sources.data()},
                           static_cast<std::uint32_t>(sources.size()), planes);
      const Bits some = chances.any_succeeds(i, node, waiting, planes, plane_count);
      store(some, all[i].some);
      for (int k = 0; k < plane_count; ++k) store(planes[k], all[i].planes[k]);
      disputed = disputed | (moved & some);
      moved = moved | some;
    }
    if (any(disputed)) {
      Word lanes;
      store(disputed, lanes);
      race.settle(lanes, node, forces, all, plane_count, pass.generator.scalar);
    }
    for (std::size_t i = 0; i < forces.size(); ++i) {
      MoveWriter moves(*forces[i].moves);
      moves.add(node, load(all[i].some));
      forces[i].moves->count = moves.count();
    }
    store(waiting ^ moved, pass.from[node]);
  }
  chances.put_back();
}

void try_competing_by_count(const Pass& pass, std::span<const Force> forces) {
  bool common = true;
  for (const Force& force : forces) common &= force.node_chances->uniform();
  common ? try_competing_counts<CommonChance>(pass, forces)
         : try_competing_counts<OwnChances>(pass, forces);
}

void try_competing_by_arc(const Pass& pass, std::span<const Force> forces) {
  BernoulliSampler sampler(pass.generator);
  std::vector<Successes> all(forces.size());
  const Adjacency& in = *forces[0].in;
  for (const NodeId node : pass.nodes) {
    const Bits waiting = load(pass.from[node]);
    const int plane_count = 32 - std::countl_zero(in.degree(node));
    Word moved{};
    Word disputed{};
    for (std::size_t i = 0; i < forces.size(); ++i) {
      Planes planes;
      Bits some = repeat(0);
      for (int k = 0; k < plane_count; ++k) planes[k] = some;
      for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
        const Bits tried = waiting & load(forces[i].by[in.ends[arc]]);
        const Bits succeeded = sampler.keep(tried, forces[i].arc_chances[arc]);
        ripple(planes, plane_count, succeeded);
        some = some | succeeded;
      }
      store(some, all[i].some);
      for (int k = 0; k < plane_count; ++k) store(planes[k], all[i].planes[k]);
      disputed = disputed | (moved & all[i].some);
      moved = moved | all[i].some;
    }
    disputed.for_each_lane([&](std::uint32_t lane) HWY_ATTR {
      pick_winner(lane, all, plane_count, pass.generator.scalar);
    });
    for (std::size_t i = 0; i < forces.size(); ++i) forces[i].moves->add(node, all[i].some);
    pass.from[node] = pass.from[node] ^ moved;
  }
  sampler.put_back();
}

HWY_INLINE void try_common_chance(const Pass& pass, BiasedWords& words, Moves& list) {
  MoveWriter moves(list);
  Bits possible = load(pass.generator.possible);
  Word* from = pass.from;
  for (const NodeId node : pass.nodes) {
    const Bits before = load(from[node]);
    const Bits leaving = keep(before, words, pass.generator);
    possible = possible | before;
    store(before ^ leaving, from[node]);
    moves.add(node, leaving);
  }
  list.count = moves.count();
  store(possible, pass.generator.possible);
}

void try_spontaneous(const Pass& pass, const NodeValues& chances, Moves& list) {
  if (chances.max() == 0) return;
  if (chances.uniform())
    return try_common_chance(pass, pass.generator.words_of(chances.max()), list);
  BernoulliSampler sampler(pass.generator);
  MoveWriter moves(list);
  for (const NodeId node : pass.nodes) {
    const Bits before = load(pass.from[node]);
    const Bits leaving = sampler.keep(before, to_fixed_point(chances[node]));
    store(before ^ leaving, pass.from[node]);
    moves.add(node, leaving);
  }
  list.count = moves.count();
  sampler.put_back();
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
    for (std::uint32_t done = 0; gap < hazard * lanes; gap = skipping.random.exponential()) {
      const std::uint32_t skipped = std::min(static_cast<std::uint32_t>(gap / hazard), lanes - 1);
      skipping.passed.push_back({&contact, nth_lane(met, done + skipped)});
      done += skipped + 1;
      lanes -= skipped + 1;
    }
    gap -= hazard * lanes;
  }
  skipping.gap = gap;
}

void pick_neighbours(const Adjacency& in, const FixedProbability* arc_chances,
                     VectorGenerator& generator, Word* heard) {
  BernoulliSampler sampler(generator);
  for (NodeId node = 0; node < in.node_count(); ++node) {
    Bits undecided = repeat(~std::uint64_t{0});
    for (ArcId arc = in.offsets[node], end = in.offsets[node + 1]; arc < end; ++arc) {
      const Bits picked = sampler.keep(undecided, arc_chances[arc]);
      store(picked, heard[arc]);
      undecided = undecided ^ picked;
    }
  }
  sampler.put_back();
}

/// For rules without chance, under which only the lanes that move could have moved.
template <typename Convinced>
HWY_INLINE void move_convinced(const Pass& pass, Moves& list, const Convinced& convinced) {
  MoveWriter moves(list);
  Bits moved = repeat(0);
  for (const NodeId node : pass.nodes) {
    const Bits before = load(pass.from[node]);
    const Bits turning = before & convinced(node);
    store(before ^ turning, pass.from[node]);
    moves.add(node, turning);
    moved = moved | turning;
  }
  list.count = moves.count();
  store(moved, pass.generator.possible);
}

struct HearsActive {
  const Force& force;
  const Word* heard;

  HWY_INLINE Bits operator()(NodeId node) const {
    const NodeId* ends = force.in->ends.data();
    Bits lanes = repeat(0);
    for (ArcId arc = force.in->offsets[node], end = force.in->offsets[node + 1]; arc < end; ++arc) {
      lanes = lanes | (load(heard[arc]) & load(force.by[ends[arc]]));
    }
    return lanes;
  }
};

struct CountsEnough {
  const Force& force;
  const std::uint32_t* needed;

  HWY_INLINE Bits operator()(NodeId node) const {
    const std::span<const NodeId> sources = (*force.in)[node];
    if (needed[node] > sources.size()) return repeat(0);
    Planes planes;
    const int plane_count = add_up(Neighbours{force.by, sources.data()},
                                   static_cast<std::uint32_t>(sources.size()), planes);
    Bits enough = repeat(~std::uint64_t{0});  // judging by the digits so far, the lowest first
    for (int k = 0; k < plane_count; ++k) {
      enough = ((needed[node] >> k) & 1) != 0 ? enough & planes[k] : enough | planes[k];
    }
    return enough;
  }
};

void follow_picks(const Pass& pass, const Force& force, const Word* heard) {
  move_convinced(pass, *force.moves, HearsActive{force, heard});
}

void follow_counts(const Pass& pass, const Force& force, const std::uint32_t* needed) {
  move_convinced(pass, *force.moves, CountsEnough{force, needed});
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

void count_down(const Pass& pass, Word* digits, std::size_t plane_count, Moves& list) {
  MoveWriter moves(list);
  Bits possible = load(pass.generator.possible);
  for (const NodeId node : pass.nodes) {
    const Bits before = load(pass.from[node]);
    Bits borrow = before;
    for (Word *plane = digits + node * plane_count, *end = plane + plane_count; plane < end;
         ++plane) {
      const Bits digit = load(*plane) ^ borrow;
      store(digit, *plane);
      borrow = borrow & digit;
    }
    possible = possible | before;
    store(before ^ borrow, pass.from[node]);  // A borrow that is left found the count at 0.
    moves.add(node, borrow);
  }
  list.count = moves.count();
  store(possible, pass.generator.possible);
}

HWY_INLINE void note_infections(NodeId node, const Word& lanes, const Infections& infections) {
  Word& ever = infections.ever[node];
  std::uint64_t first = 0;
  for (std::size_t part = 0; part < lanes.parts.size(); ++part)
    first += hwy::PopCount(lanes.parts[part] & ~ever.parts[part]);
  infections.steps[node] += first * infections.step;
  store(load(ever) | load(lanes), ever);
}

void settle(const Moves& moves, Occupancy from, Occupancy to, Infections infections) {
  const NodeId* nodes = moves.nodes.get();
  const Word* words = moves.words.get();
  for (std::size_t i = 0, count = moves.count; i < count;) {
    const NodeId block = nodes[i] / 64;
    std::uint64_t arrived = 0;
    std::uint64_t emptied = 0;
    for (; i < count && nodes[i] / 64 == block; ++i) {
      const NodeId node = nodes[i];
      const Bits lanes = load(words[i]);
      store(load(to.words[node]) | lanes, to.words[node]);
      if (infections.ever != nullptr) note_infections(node, words[i], infections);
      arrived |= std::uint64_t{1} << (node % 64);
      emptied |= std::uint64_t{any(load(from.words[node])) ? 0U : 1U} << (node % 64);
    }
    to.blocks[block] |= arrived;
    from.blocks[block] &= ~emptied;
  }
}

void count_lanes(std::span<const Word> words, std::uint32_t* counts) {
  Planes planes;
  const int plane_count = add_up(words.data(), static_cast<std::uint32_t>(words.size()), planes);
  std::array<Word, 32> stored;
  for (int k = 0; k < plane_count; ++k) store(planes[k], stored[k]);

  const hn::CappedTag<std::uint32_t, 16> tag;
  const auto places = hn::Iota(tag, 0);
  const auto one = hn::Set(tag, 1);
  for (std::size_t lane = 0; lane < lane_count; lane += hn::MaxLanes(tag)) {
    auto total = hn::Zero(tag);
    for (int k = plane_count - 1; k >= 0; --k) {
      const auto bits = static_cast<std::uint32_t>(stored[k].parts[lane / 64] >> (lane % 64));
      total = hn::Add(hn::Add(total, total), hn::And(hn::Shr(hn::Set(tag, bits), places), one));
    }
    hn::StoreU(total, tag, counts + lane);
  }
}

void count_bits(std::span<const Word> words, std::uint32_t* counts) {
  for (const Word& word : words) {
    std::size_t count = 0;
    for (const std::uint64_t part : word.parts) count += hwy::PopCount(part);
    *counts++ = static_cast<std::uint32_t>(count);
  }
}

}  // namespace netspread::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace netspread::lanes {

HWY_EXPORT(try_by_count);
HWY_EXPORT(try_by_arc);
HWY_EXPORT(try_competing_by_count);
HWY_EXPORT(try_competing_by_arc);
HWY_EXPORT(draw_dyadic);
HWY_EXPORT(change_bits);
HWY_EXPORT(skip_contacts);
HWY_EXPORT(try_spontaneous);
HWY_EXPORT(pick_neighbours);
HWY_EXPORT(follow_picks);
HWY_EXPORT(follow_counts);
HWY_EXPORT(draw_ages);
HWY_EXPORT(count_down);
HWY_EXPORT(settle);
HWY_EXPORT(count_lanes);
HWY_EXPORT(count_bits);

void try_induced(const Pass& pass, const Force& force) {
  if (force.arc_chances == nullptr) return HWY_DYNAMIC_DISPATCH(try_by_count)(pass, force);
  HWY_DYNAMIC_DISPATCH(try_by_arc)(pass, force);
}

void try_competing(const Pass& pass, std::span<const Force> forces) {
  if (forces[0].arc_chances == nullptr)
    return HWY_DYNAMIC_DISPATCH(try_competing_by_count)(pass, forces);
  HWY_DYNAMIC_DISPATCH(try_competing_by_arc)(pass, forces);
}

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

void try_spontaneous(const Pass& pass, const NodeValues& chances, Moves& moves) {
  HWY_DYNAMIC_DISPATCH(try_spontaneous)(pass, chances, moves);
}

void pick_neighbours(const Adjacency& in, const FixedProbability* arc_chances,
                     VectorGenerator& generator, Word* heard) {
  HWY_DYNAMIC_DISPATCH(pick_neighbours)(in, arc_chances, generator, heard);
}

void follow_picks(const Pass& pass, const Force& force, const Word* heard) {
  HWY_DYNAMIC_DISPATCH(follow_picks)(pass, force, heard);
}

void follow_counts(const Pass& pass, const Force& force, const std::uint32_t* needed) {
  HWY_DYNAMIC_DISPATCH(follow_counts)(pass, force, needed);
}

void settle(const Moves& moves, Occupancy from, Occupancy to, Infections infections) {
  HWY_DYNAMIC_DISPATCH(settle)(moves, from, to, infections);
}

std::size_t draw_ages(const Word& lanes, std::span<const FixedProbability> chances,
                      VectorGenerator& generator, Word* planes) {
  return HWY_DYNAMIC_DISPATCH(draw_ages)(lanes, chances, generator, planes);
}

void count_down(const Pass& pass, Word* digits, std::size_t plane_count, Moves& moves) {
  HWY_DYNAMIC_DISPATCH(count_down)(pass, digits, plane_count, moves);
}

void count_lanes(std::span<const Word> words, std::span<std::uint32_t, lane_count> counts) {
  HWY_DYNAMIC_DISPATCH(count_lanes)(words, counts.data());
}

void count_bits(std::span<const Word> words, std::uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(count_bits)(words, counts);
}

}  // namespace netspread::lanes
#endif
