// How to play a contact list, as the user says it and in the unit of the list's own times.
#pragma once

#include <optional>
#include <string>

#include "base/dates.hpp"
#include "base/error.hpp"

namespace netspread {

struct TimedRows;

struct TimeLength {
  double value;
  bool in_seconds = false;  // or else in the file's unit
};

struct Playback {
  std::string where;  // for messages
  bool repeat = false;
  std::optional<TimeLength> unit;        // of the simulation's time
  std::optional<TimeLength> resolution;  // how long a row lasts; by default, its duration
  std::optional<TimeLength> period;      // of repeating
  std::optional<double> file_unit;       // the seconds that a plain number in the file counts
  std::optional<double> start;           // by default, the first contact
  std::optional<Timestamp> start_time;   // 20190131 is both
  bool starts_at_random = false;
  bool has_file_unit = false;  // unit=file
  bool has_no_gap = false;     // period=span
};

/// All in the unit of the file's times.
struct PlaybackScale {
  double unit = 1;
  std::optional<double> resolution, start;
  double period = 0;
  double day = 0;  // 0 unless the times tell the time of day
  double duration_unit = 1;
  std::string unit_name;  // empty if nothing says what the times count
};

/// Refuses units and dates that the file's times can't be compared with.
PlaybackScale scale_playback(const Playback& playback, const TimedRows& timed, Warnings& warnings);

}  // namespace netspread
