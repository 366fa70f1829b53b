#include "simulate/statistics/curve_recorder.hpp"
#include <algorithm>

namespace netspread {
namespace {

void check_entries(std::uint64_t entries) {
  if (entries > UINT32_MAX)
    refuse("over 4 billion nodes enter a state between two points of the curves; lower --every");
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
  if (size + more > changes.size()) changes.resize(2 * (size + more));
  return changes.data() + size;
}

void CurveRecorder::Log::close(std::uint64_t at) {
  if (size > (stretches.empty() ? 0 : stretches.back().end)) stretches.push_back({at, size});
}

void CurveRecorder::start(std::uint32_t runs) {
  runs_ = runs;
  std::ranges::fill(present_, 0);
  std::ranges::fill(entered_, 0);
  for (Log* log : {&levels_, &entries_}) {
    log->size = 0;
    log->stretches.clear();
  }
}

// The loops have no branch, as it would be hard to predict.
template <typename Count>
void CurveRecorder::record_range(const Census& census, std::uint32_t first, Count count) {
  const std::size_t quantities = census.infected(), parts = plan_.part_count();
  Change* level = levels_.room_for(parts * quantities * count);
  Change* entry = entries_.room_for(parts * (quantities + 1) * count);
  const std::uint32_t* present = census.present(0, 0);
  const std::uint64_t* entered = census.entered(0, 0);
  const std::size_t width = width_;
  std::uint64_t* recorded_entries = entered_.data();
  std::uint32_t* recorded_levels = present_.data();
  std::uint64_t all_digits = 0;
  for (std::size_t part = 0, row = 0, cell = 0; part < parts; ++part) {
    for (std::size_t quantity = 0; quantity <= quantities; ++quantity, ++row) {
      for (std::uint32_t i = 0, lane = first; i < count; ++i, ++lane) {
        const std::uint64_t more =
            entered[row * width + lane] -
            std::exchange(recorded_entries[row * width + lane], entered[row * width + lane]);
        *entry = {static_cast<std::uint32_t>(row) & 0xFFFFFF, lane & 0xFF,
                  static_cast<std::uint32_t>(more)};
        entry += more != 0 ? 1 : 0;
        all_digits |= more;
      }
      if (quantity == quantities) continue;
      for (std::uint32_t i = 0, lane = first; i < count; ++i, ++lane) {
        const std::uint32_t now = present[row * width + lane];
        *level = {static_cast<std::uint32_t>(cell) & 0xFFFFFF, lane & 0xFF, now};
        level += std::exchange(recorded_levels[cell * width + lane], now) != now ? 1 : 0;
      }
      ++cell;
    }
  }
  check_entries(all_digits);
  levels_.size = level - levels_.changes.data();
  entries_.size = entry - entries_.changes.data();
}

void CurveRecorder::record_lane(const Census& census, std::uint32_t lane) {
  record_range(census, lane, std::integral_constant<std::uint32_t, 1>());
}

void CurveRecorder::record_all(const Census& census) {
  runs_ == 1 ? record_lane(census, 0) : record_range(census, 0, runs_);
}

void CurveRecorder::mark(std::uint64_t tick) {
  levels_.close(tick);
  entries_.close(tick);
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
  std::size_t next = 0;
  for (const auto& [tick, end] : levels_.stretches) {
    for (const std::uint64_t point = tally.series.point_of(tick); next < end; ++next) {
      const Change change = levels_.changes[next];
      std::uint32_t& value = open_[change.cell * width_ + change.lane].value;
      series[is_major_[change.lane]]->change(change.cell, point, std::exchange(value, change.value),
                                             change.value);
    }
  }
  std::ranges::fill(open_, Open{});
}

void CurveRecorder::add_series(Tally& tally) {
  const std::array series = {&tally.series, &tally.major_series};
  std::size_t next = 0;
  for (const auto& [tick, end] : levels_.stretches) {
    const auto point = static_cast<std::uint32_t>(tally.series.point_of(tick));
    for (; next < end; ++next) {
      const Change change = levels_.changes[next];
      const Open before =
          std::exchange(open_[change.cell * width_ + change.lane], {point, change.value});
      series[is_major_[change.lane]]->add(change.cell, before.since, point, before.value);
    }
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
  const auto point_of = [&](const Log::Stretch& stretch) {
    return (stretch.at + (std::uint64_t{1} << by) - 1) >> by;
  };
  std::vector<Change>& changes = entries_.changes;
  std::vector<Log::Stretch>& stretches = entries_.stretches;
  std::size_t next = 0, kept = 0, kept_stretches = 0;
  for (std::size_t i = 0; i < stretches.size();) {
    const std::uint64_t point = point_of(stretches[i]);
    const std::size_t first = kept, first_stretch = i;
    while (i < stretches.size() && point_of(stretches[i]) == point) ++i;
    const bool alone = i == first_stretch + 1;
    for (; alone && next < stretches[i - 1].end; ++next) changes[kept++] = changes[next];
    for (; next < stretches[i - 1].end; ++next) {
      const Change change = changes[next];
      std::uint32_t& place = places_[change.cell * width_ + change.lane];
      if (place == 0) {
        changes[kept] = change;
        place = static_cast<std::uint32_t>(++kept - first);
      } else {
        check_entries(std::uint64_t{changes[first + place - 1].value} + change.value);
        changes[first + place - 1].value += change.value;
      }
    }
    for (std::size_t k = first; !alone && k < kept; ++k)
      places_[changes[k].cell * width_ + changes[k].lane] = 0;
    stretches[kept_stretches++] = {point, kept};
  }
  stretches.resize(kept_stretches);
}

void CurveRecorder::add_incidence(Tally& tally) {
  const std::size_t cells = entered_.size() / width_;
  unsigned shift = tally.series.shift();
  tally.incidence.forget_below(shift);
  tally.major_incidence.forget_below(shift);
  for (coarsen_entries(shift); !entries_.stretches.empty(); coarsen_entries(1), ++shift) {
    const bool is_last = entries_.stretches.back().at <= 1;
    const auto rows_of = [&](Incidence& incidence) {
      return is_last ? &incidence.spaced_from(shift) : &incidence.spaced(shift);
    };
    const std::array rows = {rows_of(tally.incidence), rows_of(tally.major_incidence)};
    std::size_t next = 0;
    for (const auto& [point, end] : entries_.stretches) {
      for (; next < end; ++next) {
        const Change change = entries_.changes[next];
        histogram_at(*rows[is_major_[change.lane]], point, change.cell, cells).add(change.value);
      }
    }
    if (is_last || plan_.until || plan_.every_given || plan_.bets_on_short_runs) return;
  }
}

}  // namespace netspread
