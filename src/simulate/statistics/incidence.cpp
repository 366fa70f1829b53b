#include "simulate/statistics/incidence.hpp"
#include <algorithm>

namespace netspread {

void Incidence::merge(Incidence other) {
  runs += other.runs;
  for (auto& [shift, rows] : other.spaced_) merge_rows(spaced_[shift], std::move(rows));
  for (auto& [shift, rows] : other.spaced_from_) merge_rows(spaced_from_[shift], std::move(rows));
}

void Incidence::for_each_point(const Series& grid, const PointVisitor& visit) const {
  std::vector<const std::vector<HistogramRow>*> parts;
  if (spaced_.contains(grid.shift())) parts.push_back(&spaced_.at(grid.shift()));
  for (const auto& [shift, rows] : spaced_from_) {
    if (shift <= grid.shift()) parts.push_back(&rows);
  }
  std::vector<Statistics> statistics(cell_count_);
  for (std::uint64_t point = 0; point <= grid.point_of(grid.last_tick()); ++point) {
    HistogramRow merged;
    const HistogramRow* row = &merged;
    for (const auto* rows : parts) {
      if (point >= rows->size()) continue;
      if (parts.size() == 1) row = &(*rows)[point];
      if (parts.size() > 1) merge_rows(merged, (*rows)[point]);
    }
    std::ranges::fill(statistics, Statistics{0, 0, 0, 0, 0, 0});
    for (std::size_t cell = 0; cell < row->size(); ++cell)
      statistics[cell] = (*row)[cell].statistics_among(runs);
    visit(point << grid.shift(), statistics);
  }
}

}  // namespace netspread
