#include "base/random.hpp"

#include <cmath>
#include <random>

namespace netspread {
namespace {

/// SplitMix64's output function: a bijection that spreads every input bit.
std::uint64_t mix(std::uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

/// Where the tail starts if 256 layers of equal area cover exp(-x) [Marsaglia2000a].
constexpr double tail_start = 7.69711747013104972;

std::array<double, 257> make_ziggurat() {
  const double area = (tail_start + 1) * std::exp(-tail_start);
  std::array<double, 257> widths{tail_start + 1, tail_start};
  for (std::size_t i = 2; i < 256; ++i) {
    widths[i] = -std::log(area / widths[i - 1] + std::exp(-widths[i - 1]));
  }
  return widths;
}

}  // namespace

const std::array<double, 257> Random::ziggurat_widths = make_ziggurat();

Streams::Streams(std::string_view purpose, std::uint64_t seed) : purpose_(purpose), seed_(seed) {
  std::uint64_t key = mix(seed);
  for (const char letter : purpose) key = mix(key ^ static_cast<unsigned char>(letter));
  for (std::uint64_t& each : keys_) each = key = mix(key);
}

Random Streams::at(std::uint64_t seed, std::uint64_t index) {
  if (seed != seed_) *this = Streams(purpose_, seed);
  std::array<std::uint64_t, 4> state = keys_;
  for (std::uint64_t& word : state) word = mix(word ^ mix(index));
  return Random(state);
}

Random::Random(std::uint64_t seed, std::string_view purpose, std::uint64_t index)
    : Random(Streams(purpose, seed).at(seed, index)) {}

double Random::exponential_edge(std::size_t layer, double x) {
  if (layer == 0) return tail_start + exponential();
  const double low = std::exp(-ziggurat_widths[layer]);
  const double high = std::exp(-ziggurat_widths[layer + 1]);
  return low + uniform() * (high - low) < std::exp(-x) ? x : exponential();
}

double Random::normal() {
  while (true) {  // A half-normal by rejection from the exponential, which needs no logarithm.
    const double x = exponential();
    if (2 * exponential() > (x - 1) * (x - 1)) return (next() >> 63) != 0 ? x : -x;
  }
}

double Random::gamma(double shape) {
  if (shape < 1) {
    const double shrink = std::exp(-exponential() / shape);
    return shrink * gamma(shape + 1);
  }
  const double d = shape - 1.0 / 3;  // the squeeze of [Marsaglia2000b]
  const double c = 1 / std::sqrt(9 * d);
  while (true) {
    const double x = normal();
    const double root = 1 + c * x;
    if (root <= 0) continue;
    const double v = root * root * root;
    const double u = uniform();
    if (u < 1 - 0.0331 * x * x * x * x) return d * v;
    if (std::log(u) < x * x / 2 + d * (1 - v + std::log(v))) return d * v;
  }
}

std::uint64_t fresh_seed() {
  return std::random_device()();
}

}  // namespace netspread
