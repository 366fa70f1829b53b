#include "simulate/statistics/curve_recorder.hpp"
#include <algorithm>
#include <array>
#include <bit>

namespace netspread {
namespace {

void check_entries(std::uint64_t entries) {
  if (entries > UINT32_MAX)
    refuse("over 4 billion nodes enter a state between two points of the curves; lower --every");
}

/// Calls visit(lane, the number before) for each of the first `count` lanes whose number has
/// changed, and brings that up to date. Both rows must be a multiple of 64 long.
template <typename Number, typename Visit>
void take_changes(const Number* now, Number* before, std::uint32_t count, Visit visit) {
  for (std::uint32_t first = 0; first < count; first += 64) {
    std::array<std::uint8_t, 64> differs;  // in a loop that becomes vector code
    for (std::size_t i = 0; i < differs.size(); ++i) {
      const Number digits = now[first + i] ^ before[first + i];
      differs[i] = static_cast<std::uint32_t>(digits | digits >> 16 >> 16) != 0 ? 1 : 0;
    }
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t lanes = 0;
    const auto eights = std::bit_cast<std::array<std::uint64_t, 8>>(differs);
    for (std::size_t i = 0; i < eights.size(); ++i)
      lanes |= eights[i] * 0x0102040810204080 >> 56 << 8 * i;
    if (count - first < 64) lanes &= (std::uint64_t{1} << (count - first)) - 1;
    for (; lanes != 0; lanes &= lanes - 1) {
      const std::uint32_t lane = first + std::countr_zero(lanes);
      visit(lane, std::exchange(before[lane], now[lane]));
    }
  }
}

}  // namespace

CurveRecorder::CurveRecorder(const Plan& plan, std::uint32_t width)
    : plan_(plan),
      width_(width),
      present_(plan.cell_count() * width),
      entered_(present_.size() + plan.part_count() * width),
      is_major_(width),
      open_(present_.size()),
      places_(entered_.size()) {}

CurveRecorder::Change* CurveRecorder::Log::room_for(std::size_t more) {
  if (size + more > changes.size()) changes.resize(size + more + 4096);
  return changes.data() + size;
}

void CurveRecorder::start(std::uint32_t runs) {
  runs_ = runs;
  std::ranges::fill(present_, 0);
  std::ranges::fill(entered_, 0);
  levels_.size = entries_.size = 0;
}

/// take(now, before, visit) is given each row, and visits the lanes that may have changed.
template <typename Take>
void CurveRecorder::record_rows(std::uint64_t tick, const Census& census, std::size_t most_lanes,
                                Take take) {
  const std::size_t quantities = census.infected(), parts = plan_.part_count(), width = width_;
  const std::uint32_t* present = census.present(0, 0);
  const std::uint64_t* entered = census.entered(0, 0);
  std::uint64_t* recorded_entries = entered_.data();
  std::uint32_t* recorded_levels = present_.data();
  std::uint64_t all_digits = 0;
  for (std::size_t part = 0, row = 0, cell = 0; part < parts; ++part) {
    Change* level = levels_.room_for(quantities * most_lanes);
    Change* entry = entries_.room_for((quantities + 1) * most_lanes);
    // Without a branch, as it would be hard to predict.
    const auto log_entries = [&](std::uint32_t lane, std::uint64_t before) {
      const std::uint64_t more = entered[row * width + lane] - before;
      *entry = {tick, static_cast<std::uint32_t>(row) & 0xFFFFFF, lane & 0xFF,
                static_cast<std::uint32_t>(more)};
      entry += more != 0 ? 1 : 0;
      all_digits |= more;
    };
    const auto log_level = [&](std::uint32_t lane, std::uint32_t before) {
      const std::uint32_t now = present[row * width + lane];
      *level = {tick, static_cast<std::uint32_t>(cell) & 0xFFFFFF, lane & 0xFF, now};
      level += now != before ? 1 : 0;
    };
    for (std::size_t quantity = 0; quantity <= quantities; ++quantity, ++row) {
      take(&entered[row * width], &recorded_entries[row * width], log_entries);
      if (quantity == quantities) continue;
      take(&present[row * width], &recorded_levels[cell * width], log_level);
      ++cell;
    }
    levels_.size = level - levels_.changes.data();
    entries_.size = entry - entries_.changes.data();
  }
  check_entries(all_digits);
}

[[gnu::flatten]] void CurveRecorder::record_lane(std::uint64_t tick, const Census& census,
                                                 std::uint32_t lane) {
  record_rows(tick, census, 1, [lane](const auto* now, auto* before, auto visit) {
    visit(lane, std::exchange(before[lane], now[lane]));
  });
}

[[gnu::flatten]] void CurveRecorder::record(std::uint64_t tick, const Census& census) {
  if (runs_ == 1) return record_lane(tick, census, 0);
  record_rows(tick, census, runs_, [runs = runs_](const auto* now, auto* before, auto visit) {
    take_changes(now, before, runs, visit);
  });
}

void CurveRecorder::finish(std::span<const Outcomes::Row> rows, Tally& tally) {
  for (std::uint32_t lane = 0; lane < runs_; ++lane) {
    is_major_[lane] = rows[lane].ever_infected >= plan_.major_threshold ? 1 : 0;
    ++(is_major_[lane] != 0 ? tally.major_incidence : tally.incidence).runs;
  }
  tally.major_series.reach(tally.series.last_tick());
  tally.series.has_differences() ? add_differences(tally) : add_series(tally);
  add_incidence(tally);
}

void CurveRecorder::add_differences(Tally& tally) {
  const std::array series = {&tally.series, &tally.major_series};
  const auto majors =
      static_cast<std::uint32_t>(std::count(is_major_.begin(), is_major_.begin() + runs_, 1));
  if (majors < runs_) tally.series.begin_runs(runs_ - majors);
  if (majors > 0) tally.major_series.begin_runs(majors);
  for (const Change& change : levels_.filled()) {
    std::uint32_t& value = open_[change.cell * width_ + change.lane].value;
    series[is_major_[change.lane]]->change(change.cell, tally.series.point_of(change.at),
                                           std::exchange(value, change.value), change.value);
  }
  std::ranges::fill(open_, Open{});
}

void CurveRecorder::add_series(Tally& tally) {
  const std::array series = {&tally.series, &tally.major_series};
  for (const Change& change : levels_.filled()) {
    const auto point = static_cast<std::uint32_t>(tally.series.point_of(change.at));
    const Open before =
        std::exchange(open_[change.cell * width_ + change.lane], {point, change.value});
    series[is_major_[change.lane]]->add(change.cell, before.since, point, before.value);
  }
  for (std::size_t cell = 0, cells = plan_.cell_count(); cell < cells; ++cell) {
    for (std::uint32_t lane = 0; lane < runs_; ++lane) {
      const Open last = std::exchange(open_[cell * width_ + lane], {});
      series[is_major_[lane]]->add_lasting(cell, last.since, last.value);
    }
  }
}

/// Sums the entries that fall on one point when the grid is 2^by times as coarse.
void CurveRecorder::coarsen_entries(unsigned by) {
  Change* const changes = entries_.changes.data();
  std::size_t kept = 0, first = 0;  // the first of those that are kept for the point at hand
  std::uint64_t all_digits = 0, point = 0;
  for (Change change : entries_.filled()) {  // without a branch, as it would be hard to predict
    change.at = (change.at + (std::uint64_t{1} << by) - 1) >> by;
    first = std::exchange(point, change.at) == change.at ? first : kept;
    std::size_t& mark = places_[change.cell * width_ + change.lane];
    const std::size_t joins = mark > places_base_ + first ? 1 : 0;
    const std::size_t place = kept + joins * (mark - places_base_ - 1 - kept);
    const std::uint64_t sum = change.value + joins * changes[place].value;
    change.value = static_cast<std::uint32_t>(sum);
    changes[place] = change;
    all_digits |= sum;
    mark = places_base_ + place + 1;
    kept += 1 - joins;
  }
  check_entries(all_digits);
  places_base_ += entries_.size = kept;
}

void CurveRecorder::add_incidence(Tally& tally) {
  const std::size_t cells = entered_.size() / width_;
  unsigned shift = tally.series.shift();
  if (shift > 0) {
    tally.incidence.forget_below(shift);
    tally.major_incidence.forget_below(shift);
    coarsen_entries(shift);
  }
  // Only a run that is not in this tally could thin the series further.
  const bool is_final = plan_.until || plan_.every_given ||
                        tally.incidence.runs + tally.major_incidence.runs == plan_.runs;
  for (; entries_.size > 0; coarsen_entries(1), ++shift) {
    const bool is_last = entries_.filled().back().at <= 1;
    const auto rows_of = [&](bool major) -> std::vector<HistogramRow>* {
      if (runs_ == 1 && major != (is_major_[0] != 0)) return nullptr;
      Incidence& incidence = major ? tally.major_incidence : tally.incidence;
      return is_last ? &incidence.spaced_from(shift) : &incidence.spaced(shift);
    };
    const std::array rows = {rows_of(false), rows_of(true)};
    for (const Change& change : entries_.filled())
      histogram_at(*rows[is_major_[change.lane]], change.at, change.cell, cells).add(change.value);
    if (is_last || is_final) return;
  }
}

}  // namespace netspread
