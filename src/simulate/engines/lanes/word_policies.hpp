// What policies need of a Word.
#pragma once
#include <algorithm>
#include "simulate/engines/lanes/word.hpp"
#include "simulate/policies/single_lane.hpp"

namespace netspread {

template <>
class Thinner<lanes::Word> {
 public:
  explicit Thinner(const lanes::Word& word) : word_(word), list_(word) {}

  lanes::Word keep(double chance, Random& random) const {
    if (chance >= 1) return word_;
    const lanes::FixedProbability digits = lanes::to_fixed_point(chance);
    lanes::Word kept{};
    if (list_.size <= most_drawn_singly) {
      for (const std::uint8_t lane : std::span(list_.lanes).first(list_.size))
        kept.parts[lane / 64] |= std::uint64_t{random.next() < digits} << (lane % 64);
      return kept;
    }
    for (std::size_t part = 0; part < kept.parts.size(); ++part) {  // as in BernoulliSampler
      for (std::uint64_t undecided = word_.parts[part], rest = digits; undecided != 0 && rest != 0;
           rest <<= 1) {
        const std::uint64_t heads = undecided & random.next();
        kept.parts[part] |= (undecided ^ heads) & (0 - (rest >> 63));
        undecided = heads;
      }
    }
    return kept;
  }

 private:
  static constexpr std::uint32_t most_drawn_singly = 32;

  lanes::Word word_;
  lanes::LaneList list_;
};

/// Steps, as binary digits in planes of words. Planes are added as later ends are set.
template <>
class EndTimes<lanes::Word> {
 public:
  using Word = lanes::Word;

  explicit EndTimes(NodeId nodes) : nodes_(nodes) {}

  Word after(NodeId node, double time) const { return from(node, step_of(time) + 1); }
  Word before(NodeId node, double time) const {
    return Word::all().without(from(node, step_of(time)));
  }
  void set(NodeId node, const Word& word, double end) {
    const std::uint64_t step = step_of(end);
    while (step >> planes_.size() != 0) planes_.emplace_back(nodes_);
    for (std::size_t k = 0; k < planes_.size(); ++k) {
      Word& digit = planes_[k][node];
      digit = ((step >> k) & 1) != 0 ? digit | word : digit.without(word);
    }
  }

  auto state() { return members(planes_); }

 private:
  static std::uint64_t step_of(double time) {
    return static_cast<std::uint64_t>(std::min(time, 0x1p40));
  }

  /// The lanes whose end is at least this step.
  Word from(NodeId node, std::uint64_t step) const {
    if (step >> planes_.size() != 0) return {};
    Word enough = Word::all();  // judging by the digits so far, the lowest first
    for (std::size_t k = 0; k < planes_.size(); ++k)
      enough = ((step >> k) & 1) != 0 ? enough & planes_[k][node] : enough | planes_[k][node];
    return enough;
  }

  NodeId nodes_;
  std::vector<std::vector<Word>> planes_;
};

}  // namespace netspread
