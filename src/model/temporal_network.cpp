#include "model/temporal_network.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "network/timed_rows.hpp"

namespace netspread {
namespace {

/// Refuses rows that don't say when they start and how long they last.
const TimedRows& usable_rows(const Network& network, bool resolution, const std::string& where) {
  if (!network.timed_rows) {
    refuse(
        "{}: the network has no column called time. In a list of edges, name one, as in --columns "
        "time,source,target; other formats need an edge attribute of that name",
        where);
  }
  const TimedRows& timed = *network.timed_rows;
  if (!timed.fault.empty() && (timed.times.empty() || !resolution)) {
    const bool has_remedy = timed.fault.find("--dates") != std::string::npos;
    refuse("{}{}", timed.fault,
           has_remedy ? "" : "; --temporal needs dates, clock times or plain numbers");
  }
  if (!resolution && timed.durations.empty()) {
    refuse(
        "{}: say how long a row lasts, as in once:resolution=20, or add a column called duration "
        "or end",
        where);
  }
  if (timed.rows.empty()) refuse("{}: the network has no contacts", where);
  for (std::size_t row = 0; row < timed.rows.size(); ++row) {
    const double time = timed.times[row];
    const double duration = resolution ? 0 : timed.durations[row];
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

/// The layers that have times, all on one clock.
std::vector<const Network*> timed_layers(const Network& network, const Playback& playback) {
  std::vector<const Network*> layers;
  for (const Network& layer : network.layers) {
    if (layer.timed_rows) layers.push_back(&layer);
  }
  if (layers.empty()) layers.push_back(&network);
  for (const Network* layer : layers) {
    const TimeScale& own =
        usable_rows(*layer, playback.resolution.has_value(), playback.where).scale;
    const TimeScale& first = layers[0]->timed_rows->scale;
    if (own.tick == first.tick && own.dated == first.dated) continue;
    refuse("{}: the layers write their times in different ways; write them alike", playback.where);
  }
  return layers;
}

void note_durations(const TimedRows& timed, const PlaybackScale& scale, Warnings& warnings) {
  if (scale.resolution && !timed.durations.empty()) {
    warnings.add("the column {} was ignored, as --temporal gives a resolution",
                 timed.scale.durations_from_ends ? "end" : "duration");
  } else if (const auto instants = std::ranges::count(timed.durations, 0.0); instants > 0) {
    warnings.add("left out {} of no duration", counted(instants, "contact"));
  }
}

std::string time_in_words(double time, const TimeScale& scale) {
  const double seconds = time * scale.tick;
  if (scale.tick == 0 || std::abs(seconds) > 1e12) return fmt::format("{}", time);
  std::string date = format_date(seconds);
  if (scale.dated) return date;
  return date.find('T') == std::string::npos ? "00:00:00" : date.substr(date.find('T') + 1);
}

}  // namespace

TemporalNetwork::TemporalNetwork(const Network& network, const Playback& playback, Context& context)
    : starts_at_random_(playback.starts_at_random) {
  const std::string& where = playback.where;
  const bool repeat = playback.repeat;
  const std::vector<const Network*> layers = timed_layers(network, playback);
  const TimedRows& timed = *layers[0]->timed_rows;
  const PlaybackScale scale = scale_playback(playback, timed, context.warnings);
  const double period = scale.period;
  unit_ = scale.unit;
  unit_name_ = scale.unit_name;
  double first = HUGE_VAL;
  for (const Network* layer : layers)
    first = std::min(first, std::ranges::min(layer->timed_rows->times));
  const double start = scale.start.value_or(first);
  if (std::abs(start) > largest_contact_time) refuse("{}: start is beyond 1e19", where);
  if (!scale.start && first != 0 && !starts_at_random_) {
    context.warnings.add(
        "time 0 is the first contact, at {} in the file; start= in --temporal moves it",
        time_in_words(first, timed.scale));
  }
  offset_ = start - first;
  start_ = start;
  tick_ = timed.scale.dated ? timed.scale.tick : 0;
  for (const Network& layer : network.layers_or_self()) {
    first_arcs_.push_back(layer.timed_rows ? static_cast<ArcId>(offsets_.size() - 1) : always_on);
    if (!layer.timed_rows) continue;
    const PlaybackScale own = scale_playback(playback, *layer.timed_rows, context.warnings);
    if (own.unit != unit_) refuse("{}: the layers' times differ in kind; add unit=", where);
    note_durations(*layer.timed_rows, own, context.warnings);
    collect(layer, own, first, context.control);
  }
  join_overlaps();
  if (intervals_.empty()) refuse("{}: no contact lasts any time", where);
  if (period > 0 && period < last_end_ * (1 - 1e-12)) {
    refuse("{}: the contacts span {} of the file's time, so the period must be at least that",
           where, last_end_);
  }
  if (repeat) period_ = period > 0 ? period : last_end_;
  if (const bool by_default = repeat && period == 0 && !playback.has_no_gap;
      by_default && scale.day > 0) {
    period_ = scale.day * std::ceil(last_end_ / scale.day - 1e-12);
    context.warnings.add("the contacts repeat every {}; period= in --temporal says otherwise",
                         period_ == scale.day ? "day" : readable(period_ / scale.day) + " days");
  } else if (by_default) {
    context.warnings.add(
        "the contacts repeat with no gap, every {:g} of the file's time; to keep a "
        "night or a weekend, add period= to --temporal",
        period_);
  }
  if (length() <= 0) {
    refuse("{}: the last contact ends at {}, so start earlier", where,
           time_in_words(first + last_end_, timed.scale));
  }
}

void TemporalNetwork::collect(const Network& network, const PlaybackScale& scale, double origin,
                              const Control& control) {
  const TimedRows& timed = *network.timed_rows;
  const auto for_each_interval = [&](auto visit) {
    for (std::size_t row = 0; row < timed.rows.size(); ++row) {
      control.check();
      const auto [source, target] = timed.rows[row];
      const double start = timed.times[row] - origin;
      const ContactInterval interval{
          start,
          start +
              (scale.resolution ? *scale.resolution : timed.durations[row] * scale.duration_unit),
          0};
      if (source == target || interval.end == start) continue;
      visit(network.out.arc_between(source, target), interval);
      if (!network.directed) visit(network.out.arc_between(target, source), interval);
    }
  };
  std::vector<std::uint32_t> next(std::size_t{network.out.arc_count()} + 1);
  next[0] = offsets_.back();
  for_each_interval([&](ArcId arc, const ContactInterval&) { ++next[arc + 1]; });
  std::partial_sum(next.begin(), next.end(), next.begin());
  offsets_.insert(offsets_.end(), next.begin() + 1, next.end());
  intervals_.resize(offsets_.back());
  for_each_interval(
      [&](ArcId arc, const ContactInterval& interval) { intervals_[next[arc]++] = interval; });
}

std::optional<double> TemporalNetwork::whole_lap() const {
  const double lap = period_ / unit_, steps = std::round(lap);
  return repeats() && std::abs(lap - steps) <= 1e-13 * lap ? std::optional(steps) : std::nullopt;
}

double TemporalNetwork::draw_shift(Random& random, bool in_steps) const {
  const double shift = random.uniform() * period_ / unit_;
  return in_steps && whole_lap() ? std::floor(shift) : shift;
}

void TemporalNetwork::join_overlaps() {
  std::uint32_t kept = 0, next = 0;
  for (std::size_t arc = 0; arc + 1 < offsets_.size(); ++arc) {
    const std::uint32_t end = offsets_[arc + 1];
    std::ranges::sort(intervals_.begin() + next, intervals_.begin() + end, {},
                      &ContactInterval::start);
    for (double total = 0; next < end;) {
      ContactInterval interval = intervals_[next++];
      while (next < end && intervals_[next].start <= interval.end) {
        interval.end = std::max(interval.end, intervals_[next++].end);
      }
      interval.total = total += interval.end - interval.start;
      last_end_ = std::max(last_end_, interval.end);
      intervals_[kept++] = interval;
    }
    offsets_[arc + 1] = kept;
  }
  intervals_.resize(kept);
  intervals_.shrink_to_fit();
}

TemporalNetwork::Moment TemporalNetwork::moment(double time) const {
  const double on_file = offset_ + time * unit_;
  if (!repeats() || on_file < 0) return {0, on_file};
  const double laps = std::floor(on_file / period_);
  return {laps, std::max(on_file - laps * period_, 0.0)};
}

const TemporalNetwork::ContactInterval* TemporalNetwork::first_ending_after(
    std::span<const ContactInterval> intervals, double within) {
  const auto found = std::ranges::upper_bound(intervals, within, {}, &ContactInterval::end);
  return found == intervals.end() ? nullptr : &*found;
}

double TemporalNetwork::total_before(std::span<const ContactInterval> intervals, double within) {
  const ContactInterval* interval = first_ending_after(intervals, within);
  if (interval == nullptr) return intervals.back().total;
  const double earlier = interval == intervals.data() ? 0 : interval[-1].total;
  return earlier + std::max(within - interval->start, 0.0);
}

double TemporalNetwork::mean_contacts() const {
  double total = 0;
  for (const ContactInterval& each : intervals_) total += each.end - each.start;
  return total > 0 ? total / unit_ / length() : 0;
}

bool TemporalNetwork::in_contact(ArcId arc, double time) const {
  // A time that is an interval's start or end on paper must not fall just before it.
  const double within = moment(time * (1 + 1e-13)).within;
  const ContactInterval* interval = first_ending_after(intervals_of(arc), within);
  return interval != nullptr && interval->start <= within;
}

bool TemporalNetwork::has_contact_after(ArcId arc, double time) const {
  const auto intervals = intervals_of(arc);
  return !intervals.empty() && (repeats() || intervals.back().end > moment(time).within);
}

double TemporalNetwork::time_in_contact(ArcId arc, double start, double end) const {
  const auto intervals = intervals_of(arc);
  if (intervals.empty()) return 0;
  const Moment from = moment(start), to = moment(end);
  const double share =
      ((to.laps - from.laps) * intervals.back().total +
       (total_before(intervals, to.within) - total_before(intervals, from.within))) /
      unit_;
  // Decimal times such as 0.1 + 0.2 spill a sliver into the next step, which is no contact.
  const double sliver = 1e-9 * (end - start) + 1e-15 * start;
  return share < sliver ? 0 : share;
}

double TemporalNetwork::time_of_exposure(ArcId arc, double now, double exposure) const {
  const auto intervals = intervals_of(arc);
  if (intervals.empty() || !std::isfinite(exposure * unit_)) return HUGE_VAL;
  auto [laps, within] = moment(now);
  double total = total_before(intervals, within) + exposure * unit_;
  if (const double each_lap = intervals.back().total; total >= each_lap) {
    if (!repeats()) return HUGE_VAL;
    const double rest = std::fmod(total, each_lap);
    laps += std::round((total - rest) / each_lap);
    total = rest;
  }
  const auto interval = std::ranges::upper_bound(intervals, total, {}, &ContactInterval::total);
  within = interval->start + (total - (interval == intervals.begin() ? 0 : interval[-1].total));
  return std::max(now, (laps * period_ + within - offset_) / unit_);
}

}  // namespace netspread
