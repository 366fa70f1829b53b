#include "model/playback.hpp"

#include <algorithm>

#include "base/durations.hpp"
#include "network/timed_rows.hpp"

namespace netspread {
namespace {

/// Seconds since 1970, between 1990 and 2100.
bool are_unix_times(const TimedRows& timed) {
  return timed.scale.tick == 0 &&
         std::ranges::all_of(timed.times, [](double time) { return time > 6.3e8 && time < 4.1e9; });
}

std::optional<double> start_on_file(const Playback& playback, const TimedRows& timed, double tick) {
  const auto& time = playback.start_time;
  const bool plain = timed.scale.tick == 0;
  if (!time || (plain && playback.start)) return playback.start;
  const bool dated = timed.scale.dated || are_unix_times(timed);
  if (tick > 0 && time->has_date == dated && (dated || !plain)) return time->seconds / tick;
  if (playback.start) return playback.start;
  refuse("{}: write start as {}, like the file's times", playback.where,
         dated   ? "a date"
         : plain ? "a number"
                 : "a clock time");
}

double duration_unit(const Playback& playback, const TimedRows& timed, double tick,
                     Warnings& warnings) {
  const TimeScale& scale = timed.scale;
  const bool lasts = !playback.resolution && !timed.durations.empty();
  const bool plain = lasts && !scale.durations_in_seconds && !scale.durations_from_ends;
  if (playback.file_unit && scale.tick > 0 && !plain) {
    refuse("{}: the file's times have units of their own; leave out file_unit", playback.where);
  }
  if (lasts && scale.durations_in_seconds) return 1 / tick;
  if (!plain || scale.tick == 0) return 1;
  if (playback.file_unit) return *playback.file_unit / tick;
  warnings.add(
      "durations have no unit, and were taken as {}s; file_unit=1min in --temporal says otherwise",
      duration_name(tick));
  return 1;
}

}  // namespace

PlaybackScale scale_playback(const Playback& playback, const TimedRows& timed, Warnings& warnings) {
  double tick = timed.scale.tick > 0 ? timed.scale.tick : playback.file_unit.value_or(0);
  const auto lengths = {playback.unit, playback.resolution, playback.period};
  const auto has_unit = [](const auto& length) { return length && length->in_seconds; };
  const auto is_plain = [](const auto& length) { return length && !length->in_seconds; };
  const bool needs_tick = std::ranges::any_of(lengths, has_unit) ||
                          (timed.scale.durations_in_seconds && !playback.resolution);
  if (tick == 0 && (needs_tick || (playback.start_time && !playback.start)) &&
      are_unix_times(timed))
    tick = 1;
  if (tick == 0 && needs_tick && std::ranges::none_of(lengths, has_unit)) {
    warnings.add(
        "times have no unit, and were taken as seconds; file_unit=1min in --temporal says "
        "otherwise");
    tick = 1;
  }
  if (tick == 0 && needs_tick) {
    refuse("{}: the file's times are plain numbers; say what they count, as in file_unit=1s",
           playback.where);
  }
  const bool plain_lengths = std::ranges::any_of(lengths, is_plain);
  if (timed.scale.tick > 0 && plain_lengths) {
    warnings.add(
        "plain numbers in --temporal count {}s here; lengths may have units, as in 1d or 5min",
        duration_name(tick));
  }
  const auto on_file = [&](TimeLength length) {
    return length.in_seconds ? length.value / tick : length.value;
  };
  PlaybackScale scale;
  const bool has_clock = timed.scale.tick > 0 || (tick == 1 && are_unix_times(timed));
  if (has_clock) scale.day = seconds_per_day / tick;
  if (timed.scale.whole_days && !plain_lengths) scale.unit = scale.day;
  if (has_clock && scale.unit != scale.day && !playback.unit && !playback.has_file_unit) {
    refuse(
        "{}: say what time the rates and steps go by, with unit=1d, unit=1h or the like; the "
        "file's own is a {}",
        playback.where, duration_name(tick));
  }
  if (playback.unit) scale.unit = on_file(*playback.unit);
  if (playback.resolution) scale.resolution = on_file(*playback.resolution);
  if (playback.period) scale.period = on_file(*playback.period);
  scale.start = start_on_file(playback, timed, tick);
  scale.duration_unit = duration_unit(playback, timed, tick, warnings);
  if (tick > 0) scale.unit_name = duration_name(scale.unit * tick);
  return scale;
}

}  // namespace netspread
