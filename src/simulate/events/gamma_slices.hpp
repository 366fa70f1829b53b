// Fast draws from a gamma law, and faster still for callers who can ignore values above a bound.
//
// The law is cut into 256 slices of equal chance. Eight random bits pick one, which already shows
// whether the value may be below the bound. Nearly all of a slice is a rectangle under the density,
// where the other bits give the value at once. The rest is drawn by rejection, so nothing is
// approximated or cut off.
#pragma once

#include <array>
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

  /// The least value that 64 random bits can give.
  double least(std::uint64_t bits) const { return slices_[bits % count].low; }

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
  double draw_cap(std::size_t slice, Random& random) const;
  double draw_tail(Random& random) const;

  double shape_;
  double scale_;
  double normaliser_;
  std::array<Slice, count> slices_{};
  std::array<Cap, count - 1> caps_{};
};

}  // namespace netspread::events
