// The randomness of a block of runs.
#pragma once

#include <map>
#include <vector>

#include "base/random.hpp"
#include "simulate/engines/lanes/word.hpp"

namespace netspread::lanes {

struct VectorGenerator;

/// A supply of words whose bits are each set with one chance, independently.
///
/// They are made in bulk. A few fair words, joined by AND and OR as the binary digits say, give a
/// nearby dyadic chance. A Poisson number of bits at random places are then set or cleared, which
/// makes up the difference exactly.
class BiasedWords {
 public:
  static constexpr std::size_t batch = 64;

  explicit BiasedWords(double chance);
  BiasedWords(const BiasedWords& other);
  BiasedWords& operator=(const BiasedWords&) = delete;

  void refill(VectorGenerator& generator);
  const Word* end() const { return words_.data() + batch; }

  const Word* next = end();  // the first that is unused

 private:
  void correct(VectorGenerator& generator);

  std::array<Word, batch> words_{};
  std::uint32_t numerator_ = 0;  // of the dyadic chance
  int digits_ = 0;
  bool sets_ = true;                        // or else clears
  std::vector<FixedProbability> at_least_;  // the chance of 1, 2, ... corrections or more
};

struct VectorGenerator {
  explicit VectorGenerator(const Random& source) { restart(source); }

  void restart(const Random& source);
  /// Each `use` has a supply of its own.
  BiasedWords& words_of(double chance, int use = 0) {
    return biased_.try_emplace({chance, use}, chance).first->second;
  }
  /// Throws away the words that were made ahead.
  void drop_words();

  std::array<Word, 4> state{};  // four xoshiro256++ generators, side by side
  /// For words that are made in bulk, so many more that no processor waits for one. Their states'
  /// first parts come first, and so on.
  static constexpr std::size_t bulk_words = 8;
  std::array<std::array<Word, bulk_words>, 4> bulk{};
  Word possible{};  // the lanes in which something had a chance to move in this step
  Random scalar{0, ""};

 private:
  std::map<std::pair<double, int>, BiasedWords> biased_;
};

}  // namespace netspread::lanes
