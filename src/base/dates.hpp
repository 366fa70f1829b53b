// Dates and clock times as people write them, in the Gregorian calendar.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace netspread {

inline constexpr double seconds_per_day = 86400;

/// Of day, month and year, for dates such as 01/03/2024 that don't show it.
enum class DateOrder { dmy, mdy, ymd };

struct Timestamp {
  double seconds = 0;  // since 1970, or since midnight without a date; in UTC if it has a zone
  bool has_date = false;
  bool has_clock = false;
  double zone = 0;  // seconds ahead of UTC
};

/// A date, a clock time or both: 2024-03-01T09:30:00+01:00, 31.03.2024, 1 Mar 2024 9:30 pm, 09:30.
/// Never a plain number.
std::optional<Timestamp> to_timestamp(std::string_view text, DateOrder order);
/// The same, if every order that can read the text agrees.
std::optional<Timestamp> to_timestamp(std::string_view text);
/// Whether any order can read the text.
bool is_timestamp(std::string_view text);
/// Digits alone: 20190131, 201901310955, 20190131095500, 0955 or 095500.
std::optional<Timestamp> to_compact_timestamp(std::string_view digits);

/// 2024-03-01T09:30:00, or 2024-03-01 at midnight.
std::string format_date(double seconds);

/// Finds the order that a column's dates leave possible.
class DateOrderFinder {
 public:
  void see(std::string_view text);
  /// Nothing if possible orders disagree about a date.
  std::optional<DateOrder> order() const;
  /// The first date that could be read in two ways.
  const std::string& example() const { return example_; }
  /// Without an order: what is in doubt, and the option that settles it.
  std::string doubt() const;

 private:
  std::array<bool, 3> possible_{true, true, true};
  std::array<bool, 3> differs_from_next_{};
  std::string example_;
};

}  // namespace netspread
