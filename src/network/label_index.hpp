#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "network/network.hpp"

namespace netspread {

/// Numbers labels in order of first appearance. Most large networks use plain whole numbers, which
/// index an array while they are dense enough; all others go to a hash table. Memory is linear in
/// the number of labels, whatever their values.
class LabelIndex {
 public:
  /// The label's node, which is new if the label is.
  NodeId add(std::string_view label) {
    const std::uint32_t number = plain_number(label);
    if (number < by_number_.size() && by_number_[number] != absent) return by_number_[number];
    return add_slowly(label, number);
  }

  /// The same for the label that spells a number of up to nine digits.
  NodeId add_number(std::uint32_t number) {
    if (number < by_number_.size() && by_number_[number] != absent) return by_number_[number];
    return add_slowly(std::to_string(number), number);
  }
  /// Starts to load what add_number() will need.
  void expect_number(std::uint32_t number) const {
    if (number < by_number_.size()) __builtin_prefetch(&by_number_[number]);
  }

  std::optional<NodeId> find(std::string_view label) const;

  NodeId size() const { return static_cast<NodeId>(labels_.size()); }
  const TextList& labels() const { return labels_; }
  /// Leaves the index empty.
  TextList take_labels();

 private:
  static constexpr std::uint32_t absent = UINT32_MAX;

  struct Slot {
    std::uint32_t hash = 0;
    NodeId node = absent;
  };

  /// `absent`, unless the label is the usual spelling of a number of up to nine digits.
  static std::uint32_t plain_number(std::string_view label) {
    if (label.empty() || label.size() > 9 || (label[0] == '0' && label.size() > 1)) return absent;
    std::uint32_t number = 0;
    for (const char letter : label) {
      const auto digit = static_cast<std::uint32_t>(letter - '0');
      if (digit > 9) return absent;
      number = number * 10 + digit;
    }
    return number;
  }

  NodeId add_slowly(std::string_view label, std::uint32_t number);
  NodeId append(std::string_view label);
  std::size_t slot_of(std::string_view label, std::uint32_t hash) const;
  void grow_slots();

  TextList labels_;
  std::vector<NodeId> by_number_;
  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::size_t hashed_ = 0;
};

}  // namespace netspread
