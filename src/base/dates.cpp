#include "base/dates.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::string_view month_names[] = {"january",   "february", "march",    "april",
                                            "may",       "june",     "july",     "august",
                                            "september", "october",  "november", "december"};
constexpr std::string_view weekday_names[] = {"monday", "tuesday",  "wednesday", "thursday",
                                              "friday", "saturday", "sunday"};
// Abbreviations that stand for several zones, such as CST and IST, are left out.
constexpr std::pair<std::string_view, int> zone_hours[] = {
    {"z", 0},    {"utc", 0},  {"gmt", 0},  {"cet", 1},  {"cest", 2}, {"eet", 2},  {"eest", 3},
    {"est", -5}, {"edt", -4}, {"mst", -7}, {"mdt", -6}, {"pst", -8}, {"pdt", -7}, {"jst", 9}};

/// From 1, or 0 if the word starts none of the names.
int place_among(std::span<const std::string_view> names, std::string_view word) {
  const auto found = std::ranges::find_if(names, [&](auto name) { return name.starts_with(word); });
  return word.size() < 3 || found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1;
}

/// Of up to nine digits.
int value_of_digits(std::string_view digits) {
  int value = 0;
  for (const char digit : digits) value = 10 * value + (digit - '0');
  return value;
}

std::optional<double> midnight_of(int year, int month, int day) {
  if (month > 12 || day > 31) return std::nullopt;
  const auto date = std::chrono::year(year) / month / day;
  if (!date.ok()) return std::nullopt;
  return static_cast<double>(std::chrono::sys_days(date).time_since_epoch().count()) *
         seconds_per_day;
}

std::optional<double> time_of_day(int hour, int minute, double second) {
  const double seconds = 3600.0 * hour + 60.0 * minute + second;
  if (minute > 59 || second >= 61 || seconds > seconds_per_day) return std::nullopt;
  return seconds;
}

/// Takes the clock, the zone and the names out of lower-case text, which leaves the date's numbers.
class DateScanner {
 public:
  explicit DateScanner(std::string_view text) : rest_(text) {}

  std::optional<Timestamp> scan(DateOrder order) {
    while (!rest_.empty()) {
      if (!take_piece()) return std::nullopt;
    }
    Timestamp stamp{clock_.value_or(0) - zone_, count_ > 0 || month_ > 0, clock_.has_value(),
                    zone_};
    if (!stamp.has_date) return clock_ ? std::optional(stamp) : std::nullopt;
    const auto midnight = date(order);
    if (!midnight) return std::nullopt;
    stamp.seconds += *midnight;
    return stamp;
  }

 private:
  std::string_view take_run(char low, char high) {
    std::size_t size = 0;
    while (size < rest_.size() && rest_[size] >= low && rest_[size] <= high) ++size;
    const std::string_view run = rest_.substr(0, size);
    rest_.remove_prefix(size);
    return run;
  }
  bool take(char mark) {
    if (!rest_.starts_with(mark)) return false;
    rest_.remove_prefix(1);
    return true;
  }
  bool has_whole_date() const { return count_ + (month_ > 0) == 3; }

  bool take_piece() {
    if (const auto word = take_run('a', 'z'); !word.empty()) return take_word(word);
    if (const auto digits = take_run('0', '9'); !digits.empty()) return take_number(digits);
    if (clock_ && take('+')) return take_offset(1);
    if (clock_ && take('-')) return take_offset(-1);
    return take(' ') || take(',') || take('.') || take('/') || take('-') || take('_');
  }

  bool take_word(std::string_view word) {
    if (clock_ && (word == "am" || word == "pm")) {
      if (*clock_ >= 13 * 3600) return false;
      clock_ = std::fmod(*clock_, 12 * 3600) + (word == "pm" ? 12 * 3600 : 0);
      return true;
    }
    for (const auto& [name, hours] : zone_hours) {
      if (!clock_ || word != name) continue;
      if (zone_ == 0) zone_ = 3600.0 * hours;
      return true;
    }
    if (const auto month = place_among(month_names, word); month_ == 0 && month > 0) {
      month_ = month;
      return true;
    }
    return place_among(weekday_names, word) > 0 || word == "t" || word == "at" || word == "of" ||
           word == "st" || word == "nd" || word == "rd" || word == "th";
  }

  bool take_number(std::string_view digits) {
    if (digits.size() > 8) return false;
    const bool hour_alone = trim(rest_).starts_with("am") || trim(rest_).starts_with("pm");
    if (rest_.starts_with(':') || hour_alone) return !clock_ && take_clock(digits);
    if (has_whole_date()) {  // 20190131T0955
      const auto stamp =
          to_compact_timestamp((digits.size() == 3 ? "0" : "") + std::string(digits));
      if (clock_ || !stamp || stamp->has_date) return false;
      clock_ = stamp->seconds;
    } else if (digits.size() == 8 && count_ == 0) {
      numbers_ = {digits.substr(0, 4), digits.substr(4, 2), digits.substr(6)};
      count_ = 3;
    } else if (count_ < 3) {
      numbers_.at(count_++) = digits;
    } else {
      return false;
    }
    return true;
  }

  bool take_clock(std::string_view hour) {
    const std::string_view minute = take(':') ? take_run('0', '9') : "00";
    std::string second = "00";
    if (take(':')) {
      second = take_run('0', '9');
      if (second.size() != 2) return false;
      if (take('.') || take(',')) (second += '.').append(take_run('0', '9')) += '0';
    }
    if (hour.size() > 2 || minute.size() != 2) return false;
    clock_ =
        time_of_day(value_of_digits(hour), value_of_digits(minute), to_number(second).value_or(61));
    return clock_.has_value();
  }

  bool take_offset(int sign) {
    std::string digits(take_run('0', '9'));
    if (take(':')) digits += take_run('0', '9');
    if (digits.empty() || digits.size() > 4 || count_ == 0) return false;
    const int value = value_of_digits(digits) * (digits.size() > 2 ? 1 : 100);
    const auto offset = time_of_day(value / 100, value % 100, 0);
    zone_ = sign * offset.value_or(0);
    return offset && value <= 1400;
  }

  std::optional<double> date(DateOrder order) const {
    if (!has_whole_date()) return std::nullopt;
    const std::string_view last = numbers_.at(count_ - 1);
    const bool year_first = numbers_[0].size() == 4 || (order == DateOrder::ymd && month_ == 0);
    const bool month_first = order == DateOrder::mdy && month_ == 0;
    const std::string_view year = year_first ? numbers_[0] : last;
    const std::string_view day = year_first ? last : numbers_.at(month_first ? 1 : 0);
    const std::string_view month = numbers_.at(month_first && !year_first ? 0 : 1);
    if ((year.size() != 2 && year.size() != 4) || day.size() > 2) return std::nullopt;
    if (month_ == 0 && month.size() > 2) return std::nullopt;
    int number = value_of_digits(year);
    if (year.size() == 2) number += number < 69 ? 2000 : 1900;  // as in POSIX
    return midnight_of(number, month_ > 0 ? month_ : value_of_digits(month), value_of_digits(day));
  }

  std::string_view rest_;
  std::array<std::string_view, 3> numbers_;
  int count_ = 0;
  int month_ = 0;  // if it is named
  std::optional<double> clock_;
  double zone_ = 0;
};

}  // namespace

std::optional<Timestamp> to_timestamp(std::string_view text, DateOrder order) {
  constexpr std::size_t longest = 64;
  if (text.size() < 3 || text.size() > longest || text[0] == '-' || to_number(text))
    return std::nullopt;
  return DateScanner(lower(text)).scan(order);
}

std::optional<Timestamp> to_timestamp(std::string_view text) {
  DateOrderFinder finder;
  finder.see(text);
  const auto order = finder.order();
  return order ? to_timestamp(text, *order) : std::nullopt;
}

bool is_timestamp(std::string_view text) {
  return to_timestamp(text, DateOrder::dmy) || to_timestamp(text, DateOrder::mdy) ||
         to_timestamp(text, DateOrder::ymd);
}

std::optional<Timestamp> to_compact_timestamp(std::string_view digits) {
  if (digits.find_first_not_of("0123456789") != std::string_view::npos) return std::nullopt;
  const auto part = [&](std::size_t at, std::size_t size) {
    return value_of_digits(digits.substr(at, size));
  };
  Timestamp stamp;
  if (digits.size() >= 8) {
    const auto midnight = midnight_of(part(0, 4), part(4, 2), part(6, 2));
    if (!midnight || part(0, 4) < 1800 || part(0, 4) > 2100) return std::nullopt;
    stamp = {*midnight, true};
    digits.remove_prefix(8);
    if (digits.empty()) return stamp;
  }
  if (digits.size() != 4 && digits.size() != 6) return std::nullopt;
  const auto clock = time_of_day(part(0, 2), part(2, 2), part(4, 2));
  if (!clock) return std::nullopt;
  return Timestamp{stamp.seconds + *clock, stamp.has_date, true};
}

std::string format_date(double seconds) {
  const double days = std::floor(seconds / seconds_per_day);
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(static_cast<int>(days)))};
  std::string day =
      fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                  static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
  const int clock = static_cast<int>(seconds - days * seconds_per_day);
  if (clock == 0) return day;
  return fmt::format("{}T{:02}:{:02}:{:02}", day, clock / 3600, clock / 60 % 60, clock % 60);
}

void DateOrderFinder::see(std::string_view text) {
  if (text.find_first_not_of("0123456789") == 4) return;  // the year comes first
  std::array<std::optional<Timestamp>, 3> read;
  for (std::size_t i = 0; i < 3; ++i) read.at(i) = to_timestamp(text, static_cast<DateOrder>(i));
  const auto fits = [&](std::size_t i) { return possible_.at(i) && read.at(i); };
  if (!fits(0) && !fits(1) && !fits(2)) return;  // whoever reads it will refuse it
  for (std::size_t i = 0; i < 3; ++i) {
    possible_.at(i) = fits(i);
    const auto &one = read.at(i), &next = read.at((i + 1) % 3);
    if (!one || !next || one->seconds == next->seconds) continue;
    differs_from_next_.at(i) = true;
    if (example_.empty()) example_ = text;
  }
}

std::string DateOrderFinder::doubt() const {
  constexpr std::array names = {"dmy", "mdy", "ymd"};
  std::vector<std::string> open;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (possible_.at(i)) open.emplace_back(names.at(i));
  }
  const bool day_or_month = possible_[0] && possible_[1] && differs_from_next_[0];
  return fmt::format("no row tells {} in dates such as {}; use --dates {}",
                     day_or_month ? "day from month" : "which part is the year", quote(example_),
                     join(open, " or "));
}

std::optional<DateOrder> DateOrderFinder::order() const {
  for (std::size_t i = 0; i < 3; ++i) {
    if (possible_.at(i) && possible_.at((i + 1) % 3) && differs_from_next_.at(i))
      return std::nullopt;
  }
  return static_cast<DateOrder>(std::ranges::find(possible_, true) - possible_.begin());
}

}  // namespace netspread
