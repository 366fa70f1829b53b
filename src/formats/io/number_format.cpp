#include "formats/io/number_format.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr long long milliseconds_a_day = 86'400'000;
constexpr double days_to_year_9999 = 2'958'466;

std::string spell_serial_day(long long serial, bool from_1904) {
  using namespace std::chrono;
  // The 1900 system counts a 29 February in that year.
  if (!from_1904 && serial == 60) return "1900-02-29";
  const sys_days epoch = from_1904 ? 1904y / 1 / 1 : 1899y / 12 / (serial < 60 ? 31 : 30);
  const year_month_day date(epoch + days(serial));
  return fmt::format("{:04}-{:02}-{:02}", int{date.year()}, unsigned{date.month()},
                     unsigned{date.day()});
}

std::string spell_time_of_day(long long milliseconds) {
  const long long seconds = milliseconds / 1000;
  const std::string clock =
      fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
  return milliseconds % 1000 == 0 ? clock : fmt::format("{}.{:03}", clock, milliseconds % 1000);
}

/// Without literal text, colours and locales. An elapsed time such as [h] leaves its bracket.
std::string format_letters(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char letter = code[at];
    if (letter == '\\' || letter == '_' || letter == '*') {
      ++at;
    } else if (letter == '"' || letter == '[') {
      const std::size_t end = std::min(code.find(letter == '[' ? ']' : '"', at + 1), code.size());
      if (letter == '[' && code.find_first_not_of("hmsHMS", at + 1) == end) letters += '[';
      at = end;
    } else {
      letters += letter;
    }
  }
  return lower(letters);
}

}  // namespace

NumberKind kind_of_builtin_format(unsigned id) {
  const auto within = [&](unsigned first, unsigned last) { return id >= first && id <= last; };
  if (id == 22) return NumberKind::date_time;
  if (within(18, 21) || within(32, 33)) return NumberKind::time;
  if (within(45, 47)) return NumberKind::duration;
  return within(14, 17) || within(27, 36) || within(50, 58) ? NumberKind::date : NumberKind::plain;
}

NumberKind kind_of_format(std::string_view code) {
  const std::string letters = format_letters(code);
  const auto has = [&](const char* any) { return letters.find_first_of(any) != std::string::npos; };
  if (has("[")) return NumberKind::duration;
  if (has("#?") || (has("0") && letters.find("s.0") == std::string::npos)) return NumberKind::plain;
  if (has("yd")) return has("hs") ? NumberKind::date_time : NumberKind::date;
  if (has("h")) return NumberKind::time;
  if (has("s")) return NumberKind::duration;
  return has("m") ? NumberKind::date : NumberKind::plain;
}

std::string spell_number(double number, NumberKind kind, bool from_1904) {
  using enum NumberKind;
  if (kind == plain || std::abs(number) >= days_to_year_9999) return fmt::format("{}", number);
  const long long milliseconds = std::llround(number * milliseconds_a_day);
  if (kind == duration) return fmt::format("{}s", static_cast<double>(milliseconds) / 1000);
  if (milliseconds < 0) return fmt::format("{}", number);
  const long long day = milliseconds / milliseconds_a_day, rest = milliseconds % milliseconds_a_day;
  if (day == 0 && (kind == time || !from_1904)) return spell_time_of_day(rest);
  if (kind == time && day == 1 && rest == 0) return "24:00:00";
  const std::string calendar_day = spell_serial_day(day, from_1904);
  return kind == date && rest == 0 ? calendar_day : calendar_day + 'T' + spell_time_of_day(rest);
}

}  // namespace netspread
