// The hot loops of the lanes engine. Each covers a whole array, and Highway picks its vector
// instructions at run time. Every target computes the same bits.
#pragma once

#include <cstdint>
#include <span>

#include "model/node_values.hpp"
#include "simulate/engines/lanes/generator.hpp"
#include "simulate/engines/lanes/word.hpp"

namespace netspread::lanes {

/// Sets each bit with the chance numerator / 2^digits, whose numerator is odd. The words come in
/// rows of VectorGenerator::bulk_words.
void draw_dyadic(std::uint32_t numerator, int digits, VectorGenerator& generator,
                 std::span<Word> words);
/// Sets or clears `count` bits of a batch, each at the place that 16 bits of `places` give.
void change_bits(const Word* places, std::size_t count, bool sets,
                 std::span<Word, BiasedWords::batch> words);

/// One reaction, tried on some nodes. Lanes that move are cleared in `from` and added to `moves`.
struct Pass {
  std::span<const NodeId> nodes;
  Word* from;
  VectorGenerator& generator;
};

/// A way for neighbours to move a node.
struct Force {
  const Adjacency* in;
  const Word* by;
  const NodeValues* node_chances;       // if the chance depends on the target alone
  const FixedProbability* arc_chances;  // otherwise, for each arc of `in`
  Moves* moves;
};

void try_induced(const Pass& pass, const Force& force);

/// Contacts that lead to different states. One of the successful arcs is chosen uniformly.
void try_competing(const Pass& pass, std::span<const Force> forces);

/// Contacts that all lead to one state, each with arcs of its own and a chance by target. Where a
/// force has `moves`, their words get the lanes in which one of its successes is the one that
/// counts.
void try_jointly(const Pass& pass, std::span<const Force> forces, Moves& moves);

void try_spontaneous(const Pass& pass, const NodeValues& chances, Moves& moves);

/// An arc that is in contact in a step.
struct StepContact {
  NodeId source, target;  // places
  ArcId arc;
  double share;  // of the step
};

/// Geometric skipping through the lanes in which contacts could move their targets.
struct Skipping {
  struct Trial {
    const StepContact* contact;
    std::uint32_t lane;
  };

  double& gap;    // the hazard that is left before the next trial passes
  double hazard;  // of a whole step in one lane
  Random& random;
  std::vector<Trial>& passed;
};

void skip_contacts(std::span<const StepContact> contacts, const Word* by, const Word* from,
                   Skipping& skipping);

/// A node's arcs in one layer, and the hazard that bounds each of them in a lane.
struct Fan {
  ArcId first, degree;
  double hazard;
};

/// The same through the arcs of static sources.
struct ArcSkipping {
  struct Trial {
    NodeId source, target;  // places
    ArcId arc;
    std::uint32_t lane;
  };

  const Fan* fans;         // by place
  const NodeId* ends;      // of the layer's arcs
  const NodeId* place_of;  // each of those
  const Word* by;
  const Word* from;
  double& gap;
  Random& random;
};

/// Replaces `passed` by the trials that pass, and whose target can be moved in their lane.
void skip_arcs(std::span<const NodeId> sources, const ArcSkipping& skipping,
               std::vector<ArcSkipping::Trial>& passed);

/// Draws for each of `lanes` the first age, from 0, at which its chance comes up; the last must be
/// certain. Gives the ages' binary digits, and returns how many planes they take.
std::size_t draw_ages(const Word& lanes, std::span<const FixedProbability> chances,
                      VectorGenerator& generator, Word* planes);
/// Takes 1 from each count in `digits`, [node][plane], and moves the lanes in which that was 0.
void count_down(const Pass& pass, Word* digits, std::size_t plane_count, Moves& moves);

/// Linear threshold. Draws into `heard` the lanes in which each arc of `in` is the one that its
/// node listens to. An arc's chance is given that no earlier arc of the node was picked.
void pick_neighbours(const Adjacency& in, const FixedProbability* arc_chances,
                     VectorGenerator& generator, Word* heard);

/// Moves a node where the neighbour that it listens to is in `force.by`.
void follow_picks(const Pass& pass, const Force& force, const Word* heard);

/// Moves a node where at least needed[node] neighbours are in `force.by`.
void follow_counts(const Pass& pass, const Force& force, const std::uint32_t* needed);

/// One state's words, and the blocks of the NodeSet of nodes whose word is not empty.
struct Occupancy {
  Word* words;
  std::uint64_t* blocks;
};

/// Who has ever been infected, and the sum over the lanes of the step at which they first were.
struct Infections {
  Word* ever = nullptr;
  std::uint64_t* steps = nullptr;
  std::uint64_t step = 0;
};
/// Puts movers into their new state, and into `infections` unless that is empty.
void settle(const Moves& moves, Occupancy from, Occupancy to, Infections infections);

/// For each lane, how many of the words have it set.
void count_lanes(std::span<const Word> words, std::span<std::uint32_t, lane_count> counts);

/// Each of the four squares of 64 x 64 bits.
void transpose(std::span<Word, 64> square);
/// For each word, how many lanes it has set.
void count_bits(std::span<const Word> words, std::uint32_t* counts);

}  // namespace netspread::lanes
