// The entries between the points of a Series, over many runs.
//
// The spread of a sum does not follow from those of its parts. So while the series may still be
// thinned, a run adds its entries for each coarser spacing too. Zeros are left out until the end.
#pragma once

#include "simulate/statistics/histogram.hpp"
#include "simulate/statistics/series.hpp"

namespace netspread {

class Incidence {
 public:
  explicit Incidence(std::size_t cell_count = 0) : cell_count_(cell_count) {}

  /// For the spacing of 2^shift ticks, by points.
  std::vector<HistogramRow>& spaced(unsigned shift) { return spaced_[shift]; }
  /// For that spacing and every coarser one, of runs that have no point beyond 1.
  std::vector<HistogramRow>& spaced_from(unsigned shift) { return spaced_from_[shift]; }
  void forget_below(unsigned shift) { spaced_.erase(spaced_.begin(), spaced_.lower_bound(shift)); }

  void merge(Incidence other);
  void for_each_point(const Series& grid, const PointVisitor& visit) const;

  /// Every member, for base/packing.hpp.
  auto fields() { return std::tie(runs, cell_count_, spaced_, spaced_from_); }

  std::uint32_t runs = 0;

 private:
  std::size_t cell_count_;
  std::map<unsigned, std::vector<HistogramRow>> spaced_, spaced_from_;
};

}  // namespace netspread
