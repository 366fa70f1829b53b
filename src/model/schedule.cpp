#include "model/schedule.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/spec.hpp"
#include "base/text.hpp"
#include "network/timed_rows.hpp"

namespace netspread {
namespace {

constexpr double largest_contact_time = 1e19;  // holds nanoseconds since 1970

std::optional<double> take_length(Spec& spec, std::string_view key) {
  if (!spec.has(key)) return std::nullopt;
  const double length = spec.take_number(key);
  if (length < 1 / largest_contact_time || length > largest_contact_time) {
    refuse("{}: {} must be above 0, from 1e-19 to 1e19", spec.where(), key);
  }
  return length;
}

/// Refuses rows that don't say when they start and how long they last.
const TimedRows& usable_rows(const Network& network, std::optional<double> resolution,
                             const std::string& where) {
  if (!network.timed_rows) {
    refuse(
        "{}: the network has no column called time; name one, as in --columns time,source,target",
        where);
  }
  const TimedRows& timed = *network.timed_rows;
  if (!timed.fault.empty() && (timed.times.empty() || !resolution)) {
    refuse("{}; --temporal needs times and durations as plain numbers, such as seconds",
           timed.fault);
  }
  if (!resolution && timed.durations.empty()) {
    refuse(
        "{}: say how long a row lasts, as in once:resolution=20, or add a column called duration",
        where);
  }
  if (timed.rows.empty()) refuse("{}: the network has no contacts", where);
  for (std::size_t row = 0; row < timed.rows.size(); ++row) {
    const double time = timed.times[row];
    const double duration = resolution ? *resolution : timed.durations[row];
    const char* fault = nullptr;
    if (!(std::abs(time) <= largest_contact_time)) {
      fault = "has no time, or one beyond 1e19";
    } else if (!(duration >= 0 && duration <= largest_contact_time)) {
      fault = "has no duration, or one that is negative or beyond 1e19";
    }
    if (fault == nullptr) continue;
    refuse("{}: a contact of {} and {} {}; correct that row or remove it", where,
           quote(network.labels[timed.rows[row].source]),
           quote(network.labels[timed.rows[row].target]), fault);
  }
  return timed;
}

}  // namespace

ArcId arc_between(const Adjacency& out, NodeId source, NodeId target) {
  const auto ends = out[source];
  return out.offsets[source] +
         static_cast<ArcId>(std::ranges::lower_bound(ends, target) - ends.begin());
}

std::optional<Schedule> Schedule::read(const Network& network, Job& job) {
  const auto text = job.text("temporal");
  if (!text) return std::nullopt;
  Spec spec(*text, "--temporal");
  constexpr const char* usage = "once:resolution=20,unit=3600 or repeat:resolution=20,period=86400";
  const bool repeat = spec.kind() == "repeat";
  if (!repeat && spec.kind() != "once") refuse("{}: write it like {}", spec.where(), usage);
  Schedule schedule;
  schedule.unit_ = take_length(spec, "unit").value_or(1);
  const auto resolution = take_length(spec, "resolution");
  const double period = repeat ? take_length(spec, "period").value_or(0) : 0;
  const auto given_start = spec.take("start");
  spec.finish(0, usage);

  const TimedRows& timed = usable_rows(network, resolution, spec.where());
  const double first = std::ranges::min(timed.times);
  const double start = given_start ? parse_number(*given_start, spec.where()) : first;
  if (std::abs(start) > largest_contact_time) refuse("{}: start is beyond 1e19", spec.where());
  if (!given_start && first != 0) {
    job.warnings.add(
        "time 0 is the first contact, at {} in the file; start= in --temporal moves it", first);
  }
  if (resolution && !timed.durations.empty()) {
    job.warnings.add("the column duration was ignored, as --temporal gives a resolution");
  }
  schedule.offset_ = start - first;
  schedule.collect(network, resolution, first, job.control);
  schedule.join_overlaps();
  if (schedule.spells_.empty()) refuse("{}: no contact lasts any time", spec.where());
  if (period > 0 && period < schedule.last_end_ * (1 - 1e-12)) {
    refuse("{}: the contacts span {} of the file's time, so the period must be at least that",
           spec.where(), schedule.last_end_);
  }
  if (repeat) schedule.period_ = period > 0 ? period : schedule.last_end_;
  if (repeat && period == 0) {
    job.warnings.add(
        "the contacts repeat with no gap, every {:g} of the file's time; to keep a "
        "night or a weekend, add period= to --temporal",
        schedule.period_);
  }
  if (schedule.length() <= 0) {
    refuse("{}: the last contact ends at {}, so start earlier", spec.where(),
           first + schedule.last_end_);
  }
  return schedule;
}

void Schedule::collect(const Network& network, std::optional<double> resolution, double origin,
                       const Control& control) {
  const TimedRows& timed = *network.timed_rows;
  const auto for_each_spell = [&](auto visit) {
    for (std::size_t row = 0; row < timed.rows.size(); ++row) {
      control.check();
      const auto [source, target] = timed.rows[row];
      const double start = timed.times[row] - origin;
      const Spell spell{start, start + (resolution ? *resolution : timed.durations[row]), 0};
      if (source == target || spell.end == start) continue;
      visit(arc_between(network.out, source, target), spell);
      if (!network.directed) visit(arc_between(network.out, target, source), spell);
    }
  };
  offsets_.resize(std::size_t{network.out.arc_count()} + 1);
  for_each_spell([&](ArcId arc, const Spell&) { ++offsets_[arc + 1]; });
  std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
  spells_.resize(offsets_.back());
  std::vector<std::uint32_t> next = offsets_;
  for_each_spell([&](ArcId arc, const Spell& spell) { spells_[next[arc]++] = spell; });
}

void Schedule::join_overlaps() {
  std::uint32_t kept = 0, next = 0;
  for (std::size_t arc = 0; arc + 1 < offsets_.size(); ++arc) {
    const std::uint32_t end = offsets_[arc + 1];
    std::ranges::sort(spells_.begin() + next, spells_.begin() + end, {}, &Spell::start);
    for (double total = 0; next < end;) {
      Spell spell = spells_[next++];
      while (next < end && spells_[next].start <= spell.end) {
        spell.end = std::max(spell.end, spells_[next++].end);
      }
      spell.total = total += spell.end - spell.start;
      last_end_ = std::max(last_end_, spell.end);
      spells_[kept++] = spell;
    }
    offsets_[arc + 1] = kept;
  }
  spells_.resize(kept);
  spells_.shrink_to_fit();
}

Schedule::Moment Schedule::moment(double time) const {
  const double on_file = offset_ + time * unit_;
  if (!repeats() || on_file < 0) return {0, on_file};
  const double laps = std::floor(on_file / period_);
  return {laps, std::max(on_file - laps * period_, 0.0)};
}

const Schedule::Spell* Schedule::first_ending_after(std::span<const Spell> spells, double within) {
  const auto found = std::ranges::upper_bound(spells, within, {}, &Spell::end);
  return found == spells.end() ? nullptr : &*found;
}

double Schedule::total_before(std::span<const Spell> spells, double within) {
  const Spell* spell = first_ending_after(spells, within);
  if (spell == nullptr) return spells.back().total;
  const double earlier = spell == spells.data() ? 0 : spell[-1].total;
  return earlier + std::max(within - spell->start, 0.0);
}

bool Schedule::in_contact(ArcId arc, double time) const {
  // A time that is a spell's start or end on paper must not fall just before it.
  const double within = moment(time * (1 + 1e-13)).within;
  const Spell* spell = first_ending_after(spells_of(arc), within);
  return spell != nullptr && spell->start <= within;
}

bool Schedule::has_contact_after(ArcId arc, double time) const {
  const auto spells = spells_of(arc);
  return !spells.empty() && (repeats() || spells.back().end > moment(time).within);
}

double Schedule::share_of_step(ArcId arc, double step) const {
  const auto spells = spells_of(arc);
  if (spells.empty()) return 0;
  const Moment from = moment(step), to = moment(step + 1);
  const double share = ((to.laps - from.laps) * spells.back().total +
                        (total_before(spells, to.within) - total_before(spells, from.within))) /
                       unit_;
  // Decimal times such as 0.1 + 0.2 spill a sliver into the next step, which is no contact.
  const double sliver = 1e-9 + 1e-15 * step;
  return share < sliver ? 0 : share;
}

double Schedule::time_of_exposure(ArcId arc, double now, double exposure) const {
  const auto spells = spells_of(arc);
  if (spells.empty() || !std::isfinite(exposure * unit_)) return HUGE_VAL;
  auto [laps, within] = moment(now);
  double total = total_before(spells, within) + exposure * unit_;
  if (const double each_lap = spells.back().total; total >= each_lap) {
    if (!repeats()) return HUGE_VAL;
    const double rest = std::fmod(total, each_lap);
    laps += std::round((total - rest) / each_lap);
    total = rest;
  }
  const auto spell = std::ranges::upper_bound(spells, total, {}, &Spell::total);
  within = spell->start + (total - (spell == spells.begin() ? 0 : spell[-1].total));
  return std::max(now, (laps * period_ + within - offset_) / unit_);
}

}  // namespace netspread
