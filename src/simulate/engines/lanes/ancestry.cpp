#include "simulate/engines/lanes/ancestry.hpp"

namespace netspread {
namespace {

using WordSquare = std::array<lanes::Word, 64>;

/// Swaps the off-diagonal blocks of this size, in all four squares of 64 x 64 bits [Warren2012].
template <std::size_t Size>
void swap_blocks(WordSquare& square) {
  constexpr std::uint64_t low = UINT64_MAX / ((std::uint64_t{1} << Size) + 1);
  for (std::size_t first = 0; first < 64; first += 2 * Size) {
    for (std::size_t row = first; row < first + Size; ++row) {
      const lanes::Word crossing =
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

Ancestry<lanes::Word>::Ancestry(std::span<const std::uint32_t> ancestors) {
  for (std::uint32_t lane = 0; lane < ancestors.size(); ++lane) {
    heirs_[ancestors[lane]].set(lane);
    if (ancestors[lane] != lane)
      changes_.push_back(
          {static_cast<std::uint8_t>(lane), static_cast<std::uint8_t>(ancestors[lane])});
  }
}

void Ancestry<lanes::Word>::copy(Word& to, const Word& from) const {
  Word inherited{};
  from.for_each_lane([&](std::uint32_t lane) { inherited = inherited | heirs_[lane]; });
  to = inherited;
}

void Ancestry<lanes::Word>::copy(std::vector<NodeLanes<Word>>& to,
                                 const std::vector<NodeLanes<Word>>& /*same*/) const {
  for (NodeLanes<Word>& entry : to) copy(entry.lanes, entry.lanes);
  std::erase_if(to, [](const NodeLanes<Word>& entry) { return !entry.lanes.any(); });
}

/// Transposed, a lane of 64 words is one number, which is copied at once.
void Ancestry<lanes::Word>::copy_all(std::span<Word> words) const {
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

}  // namespace netspread
