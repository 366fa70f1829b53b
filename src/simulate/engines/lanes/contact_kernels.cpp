// The kernels by which neighbours move a node.
#include "simulate/engines/lanes/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

// Bits needs vectors whose size is known when compiling. SSSE3 adds build time for no gain.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV | HWY_SSSE3)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "simulate/engines/lanes/contact_kernels.cpp"
#include <hwy/foreach_target.h>
#include <type_traits>

#include "simulate/engines/lanes/bits-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace netspread::lanes::HWY_NAMESPACE {

/// Plane k of a count of neighbours stands for 2^k contacts at once. These two draw the lanes in
/// which any succeeds: where all nodes have one chance, and where they differ.
class CommonChance {
 public:
  HWY_INLINE CommonChance(VectorGenerator& generator, std::span<const Force> forces)
      : generator_(generator), forces_(forces), words_(32 * forces.size()) {}

  /// Call it before any counts are in registers, which a refill would spill.
  HWY_INLINE void prepare(std::size_t force, int plane_count) {
    if (words_[32 * force + std::max(plane_count, 1) - 1] == nullptr) [[unlikely]]
      find_words(force, plane_count);
    if (std::exchange(any_spent_, false)) [[unlikely]]
      refill();
  }

  /// A word is spent only if it was needed. No plane waits for the draw of another.
  HWY_INLINE Bits any_succeeds(std::size_t force, NodeId /*node*/, Bits waiting,
                               const Planes& planes, int plane_count) {
    BiasedWords* const* words = &words_[32 * force];
    Bits moving = repeat(0), possible = repeat(0);
    for (int k = 0; k < plane_count; ++k) {
      const Bits tried = waiting & planes[k];
      const Word* next = words[k]->next;
      moving = moving | (tried & load(*next));
      possible = possible | tried;
      next += any(tried) ? 1 : 0;
      words[k]->next = next;
      any_spent_ |= next == words[k]->end();
    }
    if (forces_[force].node_chances->max() > 0)
      store(load(generator_.possible) | possible, generator_.possible);
    return moving;
  }

  /// The same for one force, and for the leading nodes whose counts have so many planes. Returns
  /// how many those were.
  template <int PlaneCount>
  HWY_INLINE std::size_t try_while_alike(std::span<const NodeId> nodes, Word* from,
                                         MoveWriter& moves) {
    prepare(0, PlaneCount);
    const ArcId* offsets = forces_[0].in->offsets.data();
    const NodeId* ends = forces_[0].in->ends.data();
    const Word* by = forces_[0].by;
    const Word *next[PlaneCount], *last[PlaneCount];
#pragma GCC unroll 8
    for (int k = 0; k < PlaneCount; ++k) next[k] = words_[k]->next, last[k] = words_[k]->end();
    Bits possible = repeat(0);
    std::size_t done = 0;
    for (bool spent = false; done < nodes.size() && !spent; ++done) {
      const NodeId node = nodes[done];
      const std::uint32_t degree = offsets[node + 1] - offsets[node];
      if (degree >> (PlaneCount - 1) != 1) break;
      Planes planes;
      add_up<PlaneCount>(Neighbours{by, ends + offsets[node]}, degree, planes);
      const Bits waiting = load(from[node]);
      Bits moving = repeat(0);
#pragma GCC unroll 8
      for (int k = 0; k < PlaneCount; ++k) {
        const Bits tried = waiting & planes[k];
        moving = moving | (tried & load(*next[k]));
        possible = possible | tried;
        next[k] += any(tried) ? 1 : 0;
        spent |= next[k] == last[k];
      }
      store(waiting ^ moving, from[node]);
      moves.add(node, moving);
    }
#pragma GCC unroll 8
    for (int k = 0; k < PlaneCount; ++k) words_[k]->next = next[k];
    any_spent_ = true;
    if (forces_[0].node_chances->max() > 0)
      store(load(generator_.possible) | possible, generator_.possible);
    return done;
  }

  HWY_INLINE void put_back() {}

 private:
  HWY_INLINE void find_words(std::size_t force, int plane_count) {
    double chance = forces_[force].node_chances->max();
    for (int k = 0; k < std::max(plane_count, 1); ++k, chance *= 2 - chance)
      words_[32 * force + k] = &generator_.words_of(chance, k);
    most_planes_ = std::max(most_planes_, plane_count);
    any_spent_ = true;
  }

  HWY_INLINE void refill() {
    for (std::size_t first = 0; first < words_.size(); first += 32) {
      for (BiasedWords* words : std::span(words_).subspan(first, most_planes_)) {
        if (words != nullptr && words->next == words->end()) words->refill(generator_);
      }
    }
  }

  VectorGenerator& generator_;
  std::span<const Force> forces_;
  std::vector<BiasedWords*> words_;  // [force][plane]
  int most_planes_ = 0;
  bool any_spent_ = false;
};

class OwnChances {
 public:
  HWY_INLINE OwnChances(VectorGenerator& generator, std::span<const Force> forces)
      : sampler_(generator), forces_(forces) {}

  HWY_INLINE void prepare(std::size_t /*force*/, int /*plane_count*/) {}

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

/// Returns the nodes from the first that has no such degree.
HWY_INLINE std::span<const NodeId> try_low_degrees(std::span<const NodeId> nodes, Word* from,
                                                   const Adjacency& in, CommonChance& chances,
                                                   MoveWriter& moves) {
  for (std::size_t done = 1; done > 0 && !nodes.empty(); nodes = nodes.subspan(done)) {
    const auto planes = std::bit_width(in.degree(nodes[0]));
    done = planes == 1   ? chances.try_while_alike<1>(nodes, from, moves)
           : planes == 2 ? chances.try_while_alike<2>(nodes, from, moves)
           : planes == 3 ? chances.try_while_alike<3>(nodes, from, moves)
           : planes == 4 ? chances.try_while_alike<4>(nodes, from, moves)
           : planes == 5 ? chances.try_while_alike<5>(nodes, from, moves)
                         : 0;
  }
  return nodes;
}

template <typename Chances>
HWY_INLINE void try_counts(const Pass& pass, const Force& force) {
  Chances chances(pass.generator, {&force, 1});
  MoveWriter moves(*force.moves);
  const ArcId* offsets = force.in->offsets.data();
  const NodeId* ends = force.in->ends.data();
  const Word* by = force.by;
  Word* from = pass.from;
  for (std::span<const NodeId> left = pass.nodes; !left.empty(); left = left.subspan(1)) {
    if constexpr (std::is_same_v<Chances, CommonChance>) {
      left = try_low_degrees(left, from, *force.in, chances, moves);
      if (left.empty()) break;
    }
    const NodeId node = left[0];
    chances.prepare(0, 32 - std::countl_zero(offsets[node + 1] - offsets[node]));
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
      chances.prepare(i, 32 - std::countl_zero(forces[0].in->degree(node)));
      Planes planes;
      plane_count = add_up(Neighbours{forces[i].by, sources.data()},
                           static_cast<std::uint32_t>(sources.size()), planes);
      const Bits some = chances.any_succeeds(i, node, waiting, planes, plane_count);
      store(some, all[i].some);
      // Masked, as a plain copy would become a slow call.
      for (int k = 0; k < plane_count; ++k) store(planes[k] & some, all[i].planes[k]);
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

/// How many of a force's contacts succeed in a lane, given that one does.
std::uint32_t draw_successes(const Force& force, NodeId node, std::uint32_t lane, Random& random) {
  std::uint32_t contacts = 0;
  for (const NodeId source : (*force.in)[node]) contacts += force.by[source].has(lane) ? 1 : 0;
  if (contacts == 1) return 1;
  const double chance = (*force.node_chances)[node];
  double any_of_all = 0;
  for (std::uint32_t i = 0; i < contacts; ++i) any_of_all += (1 - any_of_all) * chance;
  const double draw = random.uniform() * any_of_all;
  for (double so_far = 0; contacts > 0 && so_far <= draw; --contacts)
    so_far += (1 - so_far) * chance;
  std::uint32_t successes = 1;  // the first, and then those after it
  for (; contacts > 0; --contacts) successes += random.bernoulli(chance) ? 1 : 0;
  return successes;
}

/// Leaves each disputed lane to just one force, chosen in proportion to its successes.
HWY_NOINLINE void settle_credits(const Word& disputed, NodeId node, std::span<const Force> forces,
                                 std::span<Word> succeeded, Random& random) {
  disputed.for_each_of_few([&](std::uint32_t lane) HWY_ATTR {
    std::size_t winner = 0;
    for (std::uint32_t i = 0, total = 0; i < forces.size(); ++i) {
      if (!succeeded[i].has(lane)) continue;
      succeeded[i].flip(lane);
      const std::uint32_t own = draw_successes(forces[i], node, lane, random);
      total += own;
      if (total == own || random.below(total) < own) winner = i;
    }
    succeeded[winner].set(lane);
  });
}

template <typename Chances>
HWY_INLINE void try_joint_counts(const Pass& pass, std::span<const Force> forces, Moves& list) {
  Chances chances(pass.generator, forces);
  MoveWriter moves(list);
  std::vector<Word> succeeded(forces.size());
  const bool credits = forces[0].moves != nullptr;
  for (const NodeId node : pass.nodes) {
    const Bits waiting = load(pass.from[node]);
    Bits moved = repeat(0), disputed = repeat(0);
    for (std::size_t i = 0; i < forces.size(); ++i) {
      const std::span<const NodeId> sources = (*forces[i].in)[node];
      const auto degree = static_cast<std::uint32_t>(sources.size());
      Bits some = repeat(0);
      if (degree > 0) {
        chances.prepare(i, 32 - std::countl_zero(degree));
        Planes planes;
        const int plane_count = add_up(Neighbours{forces[i].by, sources.data()}, degree, planes);
        some = chances.any_succeeds(i, node, waiting, planes, plane_count);
      }
      store(some, succeeded[i]);
      disputed = disputed | (moved & some);
      moved = moved | some;
    }
    store(waiting ^ moved, pass.from[node]);
    moves.add(node, moved);
    if (!credits) continue;
    if (any(disputed)) {
      Word lanes;
      store(disputed, lanes);
      settle_credits(lanes, node, forces, succeeded, pass.generator.scalar);
    }
    for (std::size_t i = 0; i < forces.size(); ++i) {
      Moves& own = *forces[i].moves;
      store(load(succeeded[i]), own.words[own.count]);
      own.count += any(load(succeeded[i])) ? 1 : 0;
    }
  }
  list.count = moves.count();
  chances.put_back();
}

void try_jointly(const Pass& pass, std::span<const Force> forces, Moves& moves) {
  bool common = true;
  for (const Force& force : forces) common &= force.node_chances->uniform();
  common ? try_joint_counts<CommonChance>(pass, forces, moves)
         : try_joint_counts<OwnChances>(pass, forces, moves);
}

}  // namespace netspread::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace netspread::lanes {

HWY_EXPORT(try_by_count);
HWY_EXPORT(try_by_arc);
HWY_EXPORT(try_jointly);
HWY_EXPORT(try_competing_by_count);
HWY_EXPORT(try_competing_by_arc);

void try_induced(const Pass& pass, const Force& force) {
  if (force.arc_chances == nullptr) return HWY_DYNAMIC_DISPATCH(try_by_count)(pass, force);
  HWY_DYNAMIC_DISPATCH(try_by_arc)(pass, force);
}

void try_jointly(const Pass& pass, std::span<const Force> forces, Moves& moves) {
  HWY_DYNAMIC_DISPATCH(try_jointly)(pass, forces, moves);
}

void try_competing(const Pass& pass, std::span<const Force> forces) {
  if (forces[0].arc_chances == nullptr)
    return HWY_DYNAMIC_DISPATCH(try_competing_by_count)(pass, forces);
  HWY_DYNAMIC_DISPATCH(try_competing_by_arc)(pass, forces);
}

}  // namespace netspread::lanes
#endif
