#pragma once

#include <array>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "simulate/engines/lanes/word.hpp"
#include "simulate/policies/single_lane.hpp"
#include "simulate/state.hpp"

namespace netspread::lanes {

/// Gives each lane of a block the state of its ancestor, in place.
class Ancestry {
 public:
  /// A lane that is an ancestor must be its own.
  explicit Ancestry(std::span<const std::uint32_t> ancestors);

  void permute(Word& word) const;
  void permute(std::vector<Word>& words) const;
  void permute(std::vector<NodeLanes<Word>>& entries) const;

  template <typename Value>
  void permute(Shared<Value>& /*left_alone*/) const {}

  template <typename Rows>
  void permute(ByLane<Rows>& rows) const {
    for (std::size_t row = 0; row < rows.value.size(); row += lane_count) {
      for (const auto [heir, ancestor] : changes_)
        rows.value[row + heir] = rows.value[row + ancestor];
    }
  }

  /// A lone number is shared. A list of them doesn't compile, until state() says which kind it is.
  template <typename Value>
  void permute(Value& value) const {
    if constexpr (HasState<Value>) {
      auto all = value.state();
      std::apply([this](auto&... each) { (this->permute(each), ...); }, all);
    } else if constexpr (requires { value.has_value(); }) {
      if (value) permute(*value);
    } else if constexpr (requires { value.second; }) {
      permute(value.second);
    } else if constexpr (requires { value[0].lane; }) {
      permute_by_tag(value);
    } else if constexpr (!std::is_arithmetic_v<Value>) {
      static_assert(!std::is_arithmetic_v<std::ranges::range_value_t<Value>>);
      for (auto& item : value) permute(item);
    }
  }

 private:
  struct Change {
    std::uint8_t heir, ancestor;
  };

  /// Entries that each name their lane.
  template <typename List>
  void permute_by_tag(List& list) const {
    for (auto entry : std::exchange(list, {})) {
      heirs_[entry.lane].for_each_lane([&](std::uint32_t heir) {
        entry.lane = heir;
        list.push_back(entry);
      });
    }
  }

  std::vector<Change> changes_;
  std::array<Word, lane_count> heirs_{};
};

}  // namespace netspread::lanes
