// Table-based rejection sampling, as in [Marsaglia2000a]: fast draws from a gamma law, and faster
// still for callers who can ignore values above a bound.
//
// The law is cut into 256 slices of equal chance. Eight random bits pick one, which already shows
// whether the value may be below the bound. Nearly all of a slice is a rectangle under the density,
// where the other bits give the value at once. The rest is drawn by rejection, so nothing is
// approximated or cut off.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "model/distribution.hpp"

namespace netspread::events {

class GammaSlices {
 public:
  /// Below shape 1 the density has no bound, and far above it the first slice is nearly empty.
  static bool serves(const Distribution& law) {
    return law.kind() == Distribution::Kind::gamma && law.shape() >= 1 && law.shape() <= 100;
  }

  explicit GammaSlices(const Distribution& law);

  double sample(Random& random) const { return value(random.next(), random); }

  /// Draws a value for each index from `first` to `end`, and calls visit(index, value) for those
  /// up to `bound`. Eight at a time get their slices, and most need nothing more.
  template <typename Visit>
  void scatter(std::uint32_t first, std::uint32_t end, double bound, Random& random,
               Visit visit) const {
    constexpr std::uint64_t ones = 0x0101010101010101, tops = ones << 7;
    const auto place = static_cast<std::size_t>(std::min(bound * guide_scale_, count - 1.0));
    const std::uint64_t last_pairs = last_pairs_[place] * ones | tops;
    std::array<std::uint64_t, 8> picks;
    for (; first < end; first += 64) {
      const std::uint32_t size = std::min(end - first, 64U);
      std::uint64_t wanted = 0;
      for (std::uint32_t word = 0; 8 * word < size; ++word) {
        picks[word] = random.next();
        const std::uint64_t low_enough = (last_pairs - ((picks[word] >> 1) & ~tops)) & tops;
        wanted |= (low_enough * 0x0002040810204081 >> 56) << (8 * word);  // a bit for each byte
      }
      for (wanted &= ~std::uint64_t{0} >> (64 - size); wanted != 0; wanted &= wanted - 1) {
        const int index = std::countr_zero(wanted);
        const std::uint64_t slice = (picks[index / 8] >> (8 * (index % 8))) % count;
        const double drawn = value(random.next() / count * count + slice, random);
        if (drawn <= bound) visit(first + index, drawn);
      }
    }
  }

  double value(std::uint64_t bits, Random& random) const {
    const Slice& slice = slices_[bits % count];
    const double place = static_cast<double>(bits >> 11) * 0x1p-53;
    if (place < slice.flat_share) return slice.low + place * slice.stretch;
    return bits % count == count - 1 ? draw_tail(random) : draw_cap(bits % count, random);
  }

 private:
  static constexpr std::size_t count = 256;

  struct Slice {
    double low = 0;
    double flat_share = 0;  // of the slice's chance, in its rectangle
    double stretch = 0;     // its width, over that share
  };

  /// The densities between which a slice's cap lies.
  struct Cap {
    double floor = 0;
    double ceiling = 0;
  };

  double density(double x) const;
  [[gnu::noinline]] double draw_cap(std::size_t slice, Random& random) const;
  [[gnu::noinline]] double draw_tail(Random& random) const;

  double shape_;
  double scale_;
  double normaliser_;
  std::array<Slice, count> slices_{};
  std::array<Cap, count - 1> caps_{};
  /// For bounds in equal steps, the last pair of slices that could give a value so low.
  std::array<std::uint8_t, count> last_pairs_{};
  double guide_scale_ = 0;
};

}  // namespace netspread::events
