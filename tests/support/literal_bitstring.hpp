// The bit-string model exactly as it is stated: every pair in every epoch, and a draw for each bit.
// The tests hold the engine to its law, and the benchmark times it.
#pragma once

#include <algorithm>
#include <bit>
#include <vector>

#include "simulate/plan.hpp"

namespace netspread::test {

class LiteralBitstring {
 public:
  enum Health : State { well, ill, dead };

  LiteralBitstring(const Plan& plan, std::uint32_t run)
      : health(plan.starts.fixed),
        arcs_(plan.network().out),
        thresholds_(plan.process.thresholds.fixed),
        random_(plan.seed, "literal", run),
        words_(health.size()),
        chances_(arcs_.arc_count()) {
    plan.starts.draw(random_, [&](NodeId node, State state) {
      return std::exchange(health[node], state) == well;
    });
    for (std::uint32_t& word : words_) word = static_cast<std::uint32_t>(random_.next() >> 32);
    const std::vector<ArcId> back = out_arcs_of_in_arcs(plan.network());
    for (ArcId arc = 0; arc < back.size(); ++arc) {
      if (arc < back[arc]) chances_[arc] = chances_[back[arc]] = random_.uniform();
    }
  }

  void epoch() {
    for (NodeId i = 0; i < health.size(); ++i) {
      for (ArcId arc = arcs_.offsets[i]; arc < arcs_.offsets[i + 1]; ++arc) {
        const NodeId j = arcs_.ends[arc];
        if (health[i] == dead || health[j] == dead || !random_.bernoulli(chances_[arc])) continue;
        if (std::popcount(words_[i] ^ words_[j]) < std::min(thresholds_[i], thresholds_[j])) {
          meet(words_[i], words_[j], chances_[arc]);
        }
      }
    }
    for (NodeId i = 0; i < health.size(); ++i) {
      if (health[i] == dead) continue;
      const bool weak = std::popcount(words_[i]) < thresholds_[i];
      health[i] = !weak ? well : health[i] == ill ? dead : ill;
    }
  }

  std::size_t count(Health wanted) const {
    return std::count(health.begin(), health.end(), wanted);
  }

  std::vector<State> health;

 private:
  void meet(std::uint32_t& first, std::uint32_t& second, double chance) {
    for (std::uint32_t bit = 1; bit != 0; bit <<= 1) {
      if ((first & bit) == (second & bit)) continue;
      if (random_.bernoulli(chance)) {
        second ^= bit;
      } else if (random_.bernoulli(chance)) {
        first ^= bit;
      }
    }
  }

  const Adjacency& arcs_;
  const NodeValues& thresholds_;
  Random random_;
  std::vector<std::uint32_t> words_;
  std::vector<double> chances_;
};

}  // namespace netspread::test
