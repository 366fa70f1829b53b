// The kernels of spontaneous and threshold moves, and those that settle and count all moves.
#include "simulate/engines/lanes/kernels.hpp"

#include <array>

// Bits needs vectors whose size is known when compiling. SSSE3 adds build time for no gain.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulate/engines/lanes/move_kernels.cpp"
#include <hwy/foreach_target.h>

#include "simulate/engines/lanes/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace netspread::lanes::HWY_NAMESPACE {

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
  if (!any(without(load(lanes), load(ever)))) return;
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

/// Swaps the off-diagonal blocks of this size, among eight rows that are a multiple of it apart
/// [Warren2012].
template <int Size, std::size_t Apart>
HWY_INLINE void swap_blocks(Bits (&rows)[8]) {
  const Vector low = hn::Set(Tag(), UINT64_MAX / ((std::uint64_t{1} << Size) + 1));
#pragma GCC unroll 8
  for (std::size_t row = 0; row < 8; ++row) {
    if ((row & Apart) != 0) continue;
    EACH_VECTOR {
      const Vector a = rows[row].vectors[v], b = rows[row + Apart].vectors[v];
      rows[row].vectors[v] = blend(low, a, hn::ShiftLeft<Size>(b));
      rows[row + Apart].vectors[v] = blend(low, hn::ShiftRight<Size>(a), b);
    }
  }
}

template <int Stride>
HWY_INLINE void swap_three_sizes(Word* first) {
  Bits rows[8];
#pragma GCC unroll 8
  for (std::size_t row = 0; row < 8; ++row) rows[row] = load(first[row * Stride]);
  swap_blocks<4 * Stride, 4>(rows);
  swap_blocks<2 * Stride, 2>(rows);
  swap_blocks<Stride, 1>(rows);
#pragma GCC unroll 8
  for (std::size_t row = 0; row < 8; ++row) store(rows[row], first[row * Stride]);
}

void transpose(Word* square) {
  for (std::size_t row = 0; row < 8; ++row) swap_three_sizes<8>(square + row);
  for (std::size_t row = 0; row < 64; row += 8) swap_three_sizes<1>(square + row);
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

HWY_EXPORT(try_spontaneous);
HWY_EXPORT(pick_neighbours);
HWY_EXPORT(follow_picks);
HWY_EXPORT(follow_counts);
HWY_EXPORT(count_down);
HWY_EXPORT(settle);
HWY_EXPORT(count_lanes);
HWY_EXPORT(count_bits);
HWY_EXPORT(transpose);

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

void count_down(const Pass& pass, Word* digits, std::size_t plane_count, Moves& moves) {
  HWY_DYNAMIC_DISPATCH(count_down)(pass, digits, plane_count, moves);
}

void transpose(std::span<Word, 64> square) {
  HWY_DYNAMIC_DISPATCH(transpose)(square.data());
}

void count_lanes(std::span<const Word> words, std::span<std::uint32_t, lane_count> counts) {
  HWY_DYNAMIC_DISPATCH(count_lanes)(words, counts.data());
}

void count_bits(std::span<const Word> words, std::uint32_t* counts) {
  HWY_DYNAMIC_DISPATCH(count_bits)(words, counts);
}

}  // namespace netspread::lanes
#endif
