#pragma once

#include <span>
#include <vector>

#include "simulate/engines/lanes/word.hpp"
#include "simulate/policies/single_lane.hpp"

namespace netspread {

/// A block is its own parent, so everything is copied in place.
template <>
class Ancestry<lanes::Word> {
 public:
  using Word = lanes::Word;

  /// A lane that is an ancestor must be its own.
  explicit Ancestry(std::span<const std::uint32_t> ancestors);

  void copy(Word& to, const Word& from) const;
  void copy(std::vector<Word>& to, const std::vector<Word>& /*same*/) const { copy_all(to); }
  void copy(std::vector<NodeLanes<Word>>& to, const std::vector<NodeLanes<Word>>& same) const;

  template <typename Rows>
  void copy_numbers(Rows& to, const Rows& /*same*/) const {
    for (std::size_t row = 0; row < to.size(); row += lanes::lane_count) {
      for (const auto [heir, ancestor] : changes_) to[row + heir] = to[row + ancestor];
    }
  }

  template <typename Visit>
  void for_each_heir(std::uint32_t lane, Visit visit) const {
    heirs_[lane].for_each_lane(visit);
  }

 private:
  struct Change {
    std::uint8_t heir, ancestor;
  };

  void copy_all(std::span<Word> words) const;

  std::vector<Change> changes_;
  std::array<Word, lanes::lane_count> heirs_{};
};

}  // namespace netspread
