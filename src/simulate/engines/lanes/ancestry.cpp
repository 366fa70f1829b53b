#include "simulate/engines/lanes/ancestry.hpp"
#include "simulate/engines/lanes/kernels.hpp"

namespace netspread::lanes {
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
  std::array<Word, 64> square{};
  std::array<Word*, 64> places{};
  for (auto word = words.begin(); word != words.end();) {
    std::size_t count = 0;
    for (; word != words.end() && count < 64; ++word) {
      places[count] = &*word;
      square[count] = *word;
      const auto& [a, b, c, d] = word->parts;  // One that is alike in all lanes stays as it is.
      count += ((a | b | c | d) != 0 ? 1 : 0) & ((a & b & c & d) != UINT64_MAX ? 1 : 0);
    }
    if (count == 0) return;
    transpose(square);
    for (const auto [heir, ancestor] : changes_)
      square[heir % 64].parts[heir / 64] = square[ancestor % 64].parts[ancestor / 64];
    transpose(square);
    for (std::size_t i = 0; i < count; ++i) *places[i] = square[i];
  }
}

}  // namespace netspread::lanes
