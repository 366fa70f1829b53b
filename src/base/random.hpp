// Random streams. Each is derived from (seed, purpose, index), never from a thread, so that
// results don't depend on who does the work. The generator is xoshiro256++ [Blackman2021].
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace netspread {

class Random {
 public:
  Random(std::uint64_t seed, std::string_view purpose, std::uint64_t index = 0);
  explicit Random(const std::array<std::uint64_t, 4>& state) : state_(state) {}

  std::uint64_t next() {
    auto& [a, b, c, d] = state_;
    const std::uint64_t result = std::rotl(a + d, 23) + a;
    const std::uint64_t shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  /// In [0, 1), on a grid of 2^-53.
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  bool bernoulli(double probability) { return uniform() < probability; }

  /// Uniform in [0, bound), without bias [Lemire2019]. `bound` is at least 1.
  std::uint32_t below(std::uint32_t bound) {
    std::uint64_t product = (next() >> 32) * bound;
    if (static_cast<std::uint32_t>(product) < bound) {
      const std::uint32_t rejected = -bound % bound;
      while (static_cast<std::uint32_t>(product) < rejected) product = (next() >> 32) * bound;
    }
    return static_cast<std::uint32_t>(product >> 32);
  }

  /// Mean 1, by the ziggurat method: exact, and nearly always a single multiplication.
  double exponential() {
    const std::uint64_t bits = next();
    const std::size_t layer = bits & 255;
    const double x = static_cast<double>(bits >> 11) * 0x1p-53 * ziggurat_widths[layer];
    return x < ziggurat_widths[layer + 1] ? x : exponential_edge(layer, x);
  }

  double normal();
  /// Scale 1.
  double gamma(double shape);

  template <typename Item>
  void shuffle(std::vector<Item>& items) {
    for (auto left = static_cast<std::uint32_t>(items.size()); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

 private:
  [[gnu::noinline]] double exponential_edge(std::size_t layer, double x);

  static const std::array<double, 257> ziggurat_widths;
  std::array<std::uint64_t, 4> state_{};
};

/// The streams of one purpose. It is quicker than Random's constructor, and gives the same.
class Streams {
 public:
  explicit Streams(std::string_view purpose, std::uint64_t seed = 0);
  Random at(std::uint64_t seed, std::uint64_t index);

 private:
  std::string_view purpose_;
  std::uint64_t seed_;
  std::array<std::uint64_t, 4> keys_{};
};

/// A seed from the system's entropy, short enough to retype.
std::uint64_t fresh_seed();

}  // namespace netspread
