#include "simulate/engines/frontier/bitstring.hpp"

#include <bit>

#include <algorithm>
#include <cmath>
#include "simulate/engines/frontier/steps.hpp"
#include "simulate/run/run_state.hpp"

namespace netspread {
namespace {

constexpr State well = 0;
constexpr State ill = 1;
constexpr State dead = 2;

/// std::popcount is a library call unless the build is tied to newer processors.
int ones_in(std::uint32_t word) {
  word -= (word >> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >> 2) & 0x33333333);
  return static_cast<int>((((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101) >> 24);
}

/// Keeps each of `bits` independently with the chance digits / 2^64. A bit tosses a coin at each
/// binary digit of the chance, and takes the digit at its first tails.
std::uint64_t keep_bits(std::uint64_t bits, std::uint64_t digits, Random& random) {
  std::uint64_t kept = 0;
  while (bits != 0) {
    // Five tosses nearly always decide a few bits, and a test after each would be mispredicted.
    for (int toss = 0; toss < 5; ++toss, digits <<= 1) {
      const std::uint64_t heads = bits & random.next();
      kept |= (bits ^ heads) & (0 - (digits >> 63));
      bits = heads;
    }
  }
  return kept;
}

class BitstringStepper final : public BasicStepper {
 public:
  static constexpr std::string_view stream = "bitstring";

  explicit BitstringStepper(const Plan& plan, std::monostate /*shared*/ = {})
      : BasicStepper(plan),
        plan_(plan),
        arcs_(plan.network().out),
        back_arcs_(out_arcs_of_in_arcs(plan.network())),

        actors_(arcs_.node_count()),
        chances_(arcs_.arc_count()),
        open_pairs_((arcs_.arc_count() + 63) / 64) {}

  void start() {
    due_.clear();
    for (NodeId node = 0; node < actors_.size(); ++node) {
      const double threshold = std::ceil(plan_.process.thresholds.fixed[node]);
      actors_[node] = {static_cast<std::uint32_t>(run.random.next()),
                       static_cast<std::uint8_t>(threshold)};
      examine_later(node);
    }
    for (ArcId arc = 0; arc < chances_.size(); ++arc) {
      chances_[arc] = back_arcs_[arc] < arc ? chances_[back_arcs_[arc]] : run.random.next();
      open(arc);
    }
  }

  bool propose(std::uint32_t /*epoch*/) {
    const bool could_meet = hold_meetings();
    return list_moves() || could_meet;
  }

  void apply() {
    for (const auto& [node, to] : moves_) {
      run.move(node, to);
      if (to == ill) examine_later(node);
      if (to == dead) actors_[node].threshold = 0;
    }
  }

  bool alive(NodeId node) const { return run.states[node] != dead; }

 private:
  struct Actor {
    std::uint32_t word = 0;
    std::uint8_t threshold = 0;  // 0 once dead, so that no pair is close enough
    bool due = false;            // listed in due_
  };

  void open(ArcId arc) { open_pairs_[arc / 64] |= std::uint64_t{1} << (arc % 64); }

  void examine_later(NodeId node) {
    if (!std::exchange(actors_[node].due, true)) due_.push_back(node);
  }

  bool can_meet(const Actor& one, const Actor& other) const {
    const int distance = ones_in(one.word ^ other.word);
    return distance > 0 && distance < std::min(one.threshold, other.threshold);
  }

  /// Returns whether any pair had a chance to change.
  [[gnu::flatten]] bool hold_meetings() {
    bool possible = false;
    for (std::size_t block = 0; block < open_pairs_.size(); ++block) {
      // A meeting may open later pairs of this very block, so it is read again each time.
      for (std::uint64_t ahead = ~std::uint64_t{0}; (open_pairs_[block] & ahead) != 0;) {
        const int bit = std::countr_zero(open_pairs_[block] & ahead);
        ahead = ~std::uint64_t{1} << bit;
        const auto arc = static_cast<ArcId>(64 * block + bit);
        const NodeId first = arcs_.ends[back_arcs_[arc]];
        const NodeId second = arcs_.ends[arc];
        if (!can_meet(actors_[first], actors_[second])) {
          open_pairs_[block] ^= std::uint64_t{1} << bit;
          continue;
        }
        possible = true;
        if (run.random.next() < chances_[arc]) meet(first, second, chances_[arc]);
      }
    }
    return possible;
  }

  void meet(NodeId first, NodeId second, std::uint64_t chance) {
    const std::uint64_t differing = actors_[first].word ^ actors_[second].word;
    const std::uint64_t tosses = keep_bits(differing << 32 | differing, chance, run.random);
    const auto taken = static_cast<std::uint32_t>(tosses);
    flip(second, taken);
    flip(first, static_cast<std::uint32_t>(tosses >> 32) & ~taken);
  }

  void flip(NodeId node, std::uint32_t bits) {
    if (bits == 0) return;
    actors_[node].word ^= bits;
    examine_later(node);
    for (ArcId arc = arcs_.offsets[node]; arc < arcs_.offsets[node + 1]; ++arc) {
      open(arc);
      open(back_arcs_[arc]);
    }
  }

  /// Only the ill, and those whose word has changed, can change their health.
  bool list_moves() {
    moves_.clear();
    for (const NodeId node : due_) {
      Actor& actor = actors_[node];
      actor.due = false;
      const bool weak = ones_in(actor.word) < actor.threshold;
      const State to = !weak ? well : run.states[node] == ill ? dead : ill;
      if (to != run.states[node]) moves_.emplace_back(node, to);
    }
    due_.clear();
    return !moves_.empty();
  }

  const Plan& plan_;
  const Adjacency& arcs_;
  std::vector<ArcId> back_arcs_;

  std::vector<Actor> actors_;
  std::vector<std::uint64_t> chances_;     // for each arc, out of 2^64
  std::vector<std::uint64_t> open_pairs_;  // a bit for each arc that is not known to be idle
  std::vector<NodeId> due_;
  std::vector<std::pair<NodeId, State>> moves_;
};

}  // namespace

std::unique_ptr<Engine> make_bitstring(const Plan& plan) {
  return std::make_unique<StepEngine<BitstringStepper>>(plan);
}

std::vector<bool> bitstring_survivors(const Plan& plan, std::uint32_t run, const Control& control) {
  StepRuns<BitstringStepper> one(plan, std::monostate());
  one.start(Batch{run, 1}, nullptr, control);
  one.advance(plan.until.value_or(HUGE_VAL), control);
  std::vector<bool> alive(plan.network().node_count());
  for (NodeId node = 0; node < alive.size(); ++node) alive[node] = one.stepper.alive(node);
  return alive;
}

}  // namespace netspread
