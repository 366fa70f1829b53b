#include "simulate/statistics/series.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t max_series_rows = 2'000'000;
constexpr std::uint64_t default_series_rows = 200'000;

void merge_cells(std::vector<Histogram>& into, const std::vector<Histogram>& from) {
  into.resize(std::max(into.size(), from.size()));
  for (std::size_t cell = 0; cell < from.size(); ++cell) into[cell].merge(from[cell]);
}

}  // namespace

std::uint64_t Series::most_points(std::size_t cell_count, Time time) {
  return std::clamp<std::uint64_t>(default_series_rows / cell_count, 8,
                                   time == Time::discrete ? 10'001 : 401);
}

Series::Series(std::size_t cell_count, bool may_thin, std::uint64_t thin_from)
    : cell_count_(cell_count),
      may_thin_(may_thin),
      max_points_(may_thin ? thin_from : max_series_rows / cell_count) {}

void Series::reach(std::uint64_t tick) {
  if (tick <= last_tick_) return;
  last_tick_ = tick;
  if (!may_thin_ && tick >= max_points_) {
    refuse("--every: the curves would have more than {} rows; raise it, or leave it out",
           readable(max_series_rows));
  }
  while (point_of(tick) >= max_points_) thin();
}

void Series::thin() {
  ++shift_;
  for (std::size_t point = 2; point < running_.size(); point += 2) {
    running_[point / 2] = std::move(running_[point]);
  }
  running_.resize((running_.size() + 1) / 2);
  std::map<std::uint64_t, Cells> thinned;
  for (const auto& [point, cells] : ended_) merge_cells(thinned[(point + 1) / 2], cells);
  ended_ = std::move(thinned);
}

void Series::add_to(Cells& cells, std::span<const std::uint32_t> counts, std::size_t runs) const {
  cells.resize(cell_count_);
  if (counts.size() == cell_count_) {
    for (std::size_t cell = 0; cell < cell_count_; ++cell) cells[cell].add(counts[cell]);
    return;
  }
  const std::size_t share = counts.size() / cell_count_;
  for (std::size_t cell = 0; cell < cell_count_; ++cell) {
    cells[cell].add(counts.subspan(cell * share, runs));
  }
}

void Series::add(std::uint64_t tick, std::span<const std::uint32_t> counts, std::size_t runs) {
  reach(tick);
  if (next_kept(tick) != tick) return;
  const std::uint64_t point = point_of(tick);
  if (running_.size() <= point) running_.resize(point + 1);
  add_to(running_[point], counts, runs);
}

void Series::add_final(std::uint64_t tick, std::span<const std::uint32_t> counts,
                       std::size_t runs) {
  reach(tick);
  add_to(ended_[point_of(tick)], counts, runs);
}

void Series::merge(Series other) {
  reach(other.last_tick_);
  other.reach(last_tick_);
  running_.resize(std::max(running_.size(), other.running_.size()));
  for (std::size_t point = 0; point < other.running_.size(); ++point) {
    merge_cells(running_[point], std::exchange(other.running_[point], {}));
  }
  for (const auto& [point, cells] : other.ended_) merge_cells(ended_[point], cells);
}

void Series::for_each_point(
    const std::function<void(std::uint64_t, const std::vector<Statistics>&)>& visit) const {
  Cells held(cell_count_);
  std::vector<Statistics> spreads(cell_count_);
  for (std::uint64_t point = 0; point <= point_of(last_tick_); ++point) {
    const auto ending = ended_.find(point);
    if (ending != ended_.end()) merge_cells(held, ending->second);
    const bool unchanged = point > running_.size() && ending == ended_.end();
    if (!unchanged) {
      Cells cells = held;
      if (point < running_.size()) merge_cells(cells, running_[point]);
      for (std::size_t cell = 0; cell < cell_count_; ++cell)
        spreads[cell] = cells[cell].statistics();
    }
    visit(point << shift_, spreads);
  }
}

}  // namespace netspread
