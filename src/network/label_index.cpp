#include "network/label_index.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

std::uint32_t label_hash(std::string_view label) {
  return static_cast<std::uint32_t>(std::hash<std::string_view>()(label));
}

}  // namespace

std::optional<NodeId> LabelIndex::find(std::string_view label) const {
  const std::uint32_t number = plain_number(label);
  if (number < by_number_.size() && by_number_[number] != absent) return by_number_[number];
  const NodeId node = slots_[slot_of(label, label_hash(label))].node;
  return node == absent ? std::nullopt : std::optional(node);
}

TextList LabelIndex::take_labels() {
  return std::exchange(*this, {}).labels_;
}

NodeId LabelIndex::add_slowly(std::string_view label, std::uint32_t number) {
  if (number != absent && number >= by_number_.size() && number < 16 * labels_.size() + 4096) {
    by_number_.resize(std::size_t{number} + 1, absent);
  }
  if (number < by_number_.size()) {
    // It may have been hashed while the array was shorter.
    const std::optional<NodeId> known = hashed_ == 0 ? std::nullopt : find(label);
    return by_number_[number] = known ? *known : append(label);
  }
  if (2 * hashed_ >= slots_.size()) grow_slots();
  const std::uint32_t hash = label_hash(label);
  Slot& slot = slots_[slot_of(label, hash)];
  if (slot.node == absent) {
    slot = {hash, append(label)};
    ++hashed_;
  }
  return slot.node;
}

NodeId LabelIndex::append(std::string_view label) {
  if (size() == max_nodes) refuse("a network may have at most {}", counted(max_nodes, "node"));
  labels_.push_back(label);
  return size() - 1;
}

std::size_t LabelIndex::slot_of(std::string_view label, std::uint32_t hash) const {
  for (std::size_t place = hash;; ++place) {
    place &= slots_.size() - 1;
    const Slot& slot = slots_[place];
    if (slot.node == absent || (slot.hash == hash && labels_[slot.node] == label)) return place;
  }
}

void LabelIndex::grow_slots() {
  for (const Slot& slot : std::exchange(slots_, std::vector<Slot>(2 * slots_.size()))) {
    if (slot.node == absent) continue;
    std::size_t place = slot.hash & (slots_.size() - 1);
    while (slots_[place].node != absent) place = (place + 1) & (slots_.size() - 1);
    slots_[place] = slot;
  }
}

}  // namespace netspread
