#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <memory>

#include "network/network.hpp"

namespace netspread::lanes {

inline constexpr std::uint32_t lane_count = 256;

/// One bit for each of 256 runs. These operators serve the cooler code; kernels have their own.
struct alignas(32) Word {
  static constexpr std::uint32_t width = lane_count;

  std::array<std::uint64_t, 4> parts;

  static Word first_lanes(std::uint32_t count) {
    Word word{};
    std::fill_n(word.parts.begin(), count / 64, UINT64_MAX);
    if (count < lane_count) word.parts[count / 64] = (std::uint64_t{1} << (count % 64)) - 1;
    return word;
  }

  static constexpr Word all() { return {{UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX}}; }

  [[gnu::always_inline]] bool has(std::uint32_t lane) const {
    return ((parts[lane / 64] >> (lane % 64)) & 1) != 0;
  }
  void set(std::uint32_t lane) { parts[lane / 64] |= std::uint64_t{1} << (lane % 64); }
  void set_if(std::uint32_t lane, bool wanted) {
    parts[lane / 64] |= std::uint64_t{wanted} << (lane % 64);
  }
  void flip(std::uint32_t lane) { parts[lane / 64] ^= std::uint64_t{1} << (lane % 64); }
  /// Without a popcount instruction, which not every processor has, four words cost little more
  /// than one.
  std::uint32_t count() const {
    std::uint64_t bytes = 0;
    for (std::uint64_t part : parts) {
      part -= (part >> 1) & 0x5555555555555555;
      part = (part & 0x3333333333333333) + ((part >> 2) & 0x3333333333333333);
      bytes += (part + (part >> 4)) & 0x0F0F0F0F0F0F0F0F;
    }
    return static_cast<std::uint32_t>(
        (((bytes + (bytes >> 8)) & 0x00FF00FF00FF00FF) * 0x0001000100010001) >> 48);
  }
  [[gnu::always_inline]] bool any() const {
    return (parts[0] | parts[1] | parts[2] | parts[3]) != 0;
  }

  template <typename Visit>
  void for_each_lane(Visit visit) const {
    for (std::uint32_t part = 0; part < 4; ++part) {
      for (std::uint64_t bits = parts[part]; bits != 0; bits &= bits - 1) {
        visit(64 * part + static_cast<std::uint32_t>(std::countr_zero(bits)));
      }
    }
  }

  /// The same in one loop, whose one unpredictable end costs less than four if the lanes are few.
  template <typename Visit>
  void for_each_of_few(Visit visit) const {
    std::array<std::uint64_t, 4> left = parts;
    std::uint32_t open = (left[0] != 0 ? 1 : 0) | (left[1] != 0 ? 2 : 0) | (left[2] != 0 ? 4 : 0) |
                         (left[3] != 0 ? 8 : 0);
    while (open != 0) {
      const auto part = static_cast<std::uint32_t>(std::countr_zero(open));
      const std::uint64_t bits = left[part];
      left[part] = bits & (bits - 1);
      open &= open - static_cast<std::uint32_t>(left[part] == 0);
      visit(64 * part + static_cast<std::uint32_t>(std::countr_zero(bits)));
    }
  }

  template <typename Combine>
  [[gnu::always_inline]] Word with(const Word& other, Combine combine) const {
    return {{combine(parts[0], other.parts[0]), combine(parts[1], other.parts[1]),
             combine(parts[2], other.parts[2]), combine(parts[3], other.parts[3])}};
  }
  [[gnu::always_inline]] Word operator&(const Word& other) const {
    return with(other, std::bit_and());
  }
  [[gnu::always_inline]] Word operator|(const Word& other) const {
    return with(other, std::bit_or());
  }
  [[gnu::always_inline]] Word operator^(const Word& other) const {
    return with(other, std::bit_xor());
  }
  [[gnu::always_inline]] Word without(const Word& other) const { return *this ^ (*this & other); }
};

/// The lanes of a word, in order.
struct LaneList {
  explicit LaneList(const Word& word) {
    word.for_each_lane(
        [&](std::uint32_t lane) { lanes[size++] = static_cast<std::uint8_t>(lane); });
  }

  std::array<std::uint8_t, lane_count> lanes;
  std::uint32_t size = 0;
};

/// A chance as its first 64 binary digits, which is finer than a double's uniform draw.
using FixedProbability = std::uint64_t;
inline constexpr FixedProbability certain = ~FixedProbability{0};

inline FixedProbability to_fixed_point(double chance) {
  if (chance >= 1) return certain;
  // The signed conversion is a single instruction. A chance above 0 never rounds down to 0.
  const auto digits = static_cast<FixedProbability>(static_cast<std::int64_t>(chance * 0x1p63))
                      << 1;
  return digits == 0 && chance > 0 ? 1 : digits;
}

/// The nodes that one reaction moves in a step, in order, each with the lanes in which it moves.
struct Moves {
  /// Left uninitialised, so that memory which is never needed is never touched.
  explicit Moves(NodeId node_count)
      : nodes(new NodeId[node_count + 1]), words(new Word[node_count + 1]) {}

  void add(NodeId node, const Word& word) {
    nodes[count] = node;
    words[count] = word;
    count += word.any() ? 1 : 0;
  }

  /// For a node that may be the last one already.
  void add_lane(NodeId node, std::uint32_t lane) {
    if (count == 0 || nodes[count - 1] != node) {
      nodes[count] = node;
      words[count++] = {};
    }
    words[count - 1].set(lane);
  }

  std::unique_ptr<NodeId[]> nodes;
  std::unique_ptr<Word[]> words;
  std::size_t count = 0;
};

}  // namespace netspread::lanes
