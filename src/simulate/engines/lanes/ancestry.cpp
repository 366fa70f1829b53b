#include "simulate/engines/lanes/ancestry.hpp"

namespace netspread::lanes {
namespace {

using WordSquare = std::array<Word, 64>;

/// Swaps the off-diagonal blocks of this size, in all four squares of 64 x 64 bits [Warren2012].
template <std::size_t Size>
void swap_blocks(WordSquare& square) {
  constexpr std::uint64_t low = UINT64_MAX / ((std::uint64_t{1} << Size) + 1);
  for (std::size_t first = 0; first < 64; first += 2 * Size) {
    for (std::size_t row = first; row < first + Size; ++row) {
      const Word crossing =
          square[row].with(square[row + Size],
                           [](std::uint64_t a, std::uint64_t b) { return (a >> Size ^ b) & low; });
      square[row] = square[row].with(
          crossing, [](std::uint64_t a, std::uint64_t b) { return a ^ b << Size; });
      square[row + Size] = square[row + Size] ^ crossing;
    }
  }
  if constexpr (Size > 1) swap_blocks<Size / 2>(square);
}

}  // namespace

Ancestry::Ancestry(std::span<const std::uint32_t> ancestors) {
  for (std::uint32_t lane = 0; lane < ancestors.size(); ++lane) {
    heirs_[ancestors[lane]].set(lane);
    if (ancestors[lane] != lane)
      changes_.push_back(
          {static_cast<std::uint8_t>(lane), static_cast<std::uint8_t>(ancestors[lane])});
  }
}

void Ancestry::permute(Word& word) const {
  Word inherited{};
  word.for_each_lane([&](std::uint32_t lane) { inherited = inherited | heirs_[lane]; });
  word = inherited;
}

void Ancestry::permute(std::vector<NodeLanes<Word>>& entries) const {
  for (NodeLanes<Word>& entry : entries) permute(entry.lanes);
  std::erase_if(entries, [](const NodeLanes<Word>& entry) { return !entry.lanes.any(); });
}

/// Transposed, a lane of 64 words is one number, which is copied at once.
void Ancestry::permute(std::vector<Word>& words) const {
  WordSquare square{};
  std::array<Word*, 64> places{};
  for (auto word = words.begin(); word != words.end();) {
    std::size_t count = 0;
    for (; word != words.end() && count < 64; ++word) {
      places[count] = &*word;
      square[count] = *word;
      count += word->any() && Word::all().without(*word).any() ? 1 : 0;
    }
    if (count == 0) return;
    swap_blocks<32>(square);
    for (const auto [heir, ancestor] : changes_)
      square[heir % 64].parts[heir / 64] = square[ancestor % 64].parts[ancestor / 64];
    swap_blocks<32>(square);
    for (std::size_t i = 0; i < count; ++i) *places[i] = square[i];
  }
}

}  // namespace netspread::lanes
