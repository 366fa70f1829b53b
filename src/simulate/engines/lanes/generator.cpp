#include "simulate/engines/lanes/generator.hpp"

#include <cmath>

#include "simulate/engines/lanes/kernels.hpp"

namespace netspread::lanes {
namespace {

constexpr std::size_t bits_in_batch = BiasedWords::batch * lane_count;
constexpr std::size_t places_in_word = sizeof(Word) / sizeof(std::uint16_t);
constexpr double most_mean_corrections = 400;
constexpr std::size_t most_corrections = 640;  // more have a chance below 2^-80

/// Poisson's chances of at least 1, 2, and so on. They are summed from the far end, so that small
/// ones keep their digits.
std::vector<FixedProbability> poisson_tail(double mean) {
  std::vector<double> chances = {std::exp(-mean)};
  for (int count = 1; count <= mean || chances.back() > 0x1p-80; ++count)
    chances.push_back(chances.back() * mean / count);
  std::vector<FixedProbability> tail(chances.size() - 1);
  double sum = 0;
  for (std::size_t count = tail.size(); count > 0; --count) {
    sum += chances[count];
    tail[count - 1] = count > 1 && sum < 0x1p-64 ? 0 : to_fixed_point(sum);
  }
  return tail;
}

}  // namespace

BiasedWords::BiasedWords(double chance) {
  constexpr double corrections_per_digit = 0.75 * batch;  // that take as long
  double least_cost = HUGE_VAL, best_mean = 0;
  chance = std::min(chance, 1.0);
  for (int digits = 0; digits * corrections_per_digit < least_cost; ++digits) {
    const double scaled = std::ldexp(chance, digits);
    for (const double numerator : {std::floor(scaled), std::ceil(scaled)}) {
      const double near = std::ldexp(numerator, -digits);
      const double changed = near == chance  ? 0
                             : near < chance ? (chance - near) / (1 - near)
                                             : (near - chance) / near;
      const double mean = -std::log1p(-changed) * bits_in_batch;
      const double cost = digits * corrections_per_digit + mean;
      if (mean > most_mean_corrections || cost >= least_cost) continue;
      least_cost = cost;
      best_mean = mean;
      numerator_ = static_cast<std::uint32_t>(numerator);
      digits_ = digits;
      sets_ = near < chance;
    }
  }
  if (best_mean > 0) at_least_ = poisson_tail(best_mean);
}

BiasedWords::BiasedWords(const BiasedWords& other)
    : next(end() - (other.end() - other.next)),
      words_(other.words_),
      numerator_(other.numerator_),
      digits_(other.digits_),
      sets_(other.sets_),
      at_least_(other.at_least_) {}

void BiasedWords::refill(VectorGenerator& generator) {
  if (digits_ == 0) {
    words_.fill(numerator_ == 0 ? Word{} : Word::all());
  } else {
    draw_dyadic(numerator_, digits_, generator, words_);
  }
  if (!at_least_.empty()) correct(generator);
  next = words_.data();
}

void BiasedWords::correct(VectorGenerator& generator) {
  const auto count = static_cast<std::size_t>(
      std::ranges::lower_bound(at_least_, generator.scalar.next(), std::greater()) -
      at_least_.begin());
  if (count == 0) return;
  constexpr std::size_t row = VectorGenerator::bulk_words, places_in_row = row * places_in_word;
  std::array<Word, (most_corrections / places_in_row + 1) * row> fair;
  const std::span<Word> used =
      std::span(fair).first((count + places_in_row - 1) / places_in_row * row);
  draw_dyadic(1, 1, generator, used);
  change_bits(used.data(), count, sets_, words_);
}

void VectorGenerator::restart(const Random& source) {
  scalar = source;
  const auto seed = [&](Word& word) {
    for (std::uint64_t& part : word.parts) part = scalar.next();
  };
  std::ranges::for_each(state, seed);
  for (auto& words : bulk) std::ranges::for_each(words, seed);
  drop_words();
}

void VectorGenerator::drop_words() {
  if (biased_.size() > 256) biased_.clear();
  for (auto& entry : biased_) entry.second.next = entry.second.end();
}

}  // namespace netspread::lanes
