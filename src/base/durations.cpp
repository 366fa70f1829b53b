#include "base/durations.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

struct DurationUnit {
  std::string_view name;
  std::string_view short_names;  // between spaces
  double seconds;
};
constexpr DurationUnit duration_units[] = {
    {"week", " w wk wks ", 604800}, {"day", " d ", 86400},         {"hour", " h hr hrs ", 3600},
    {"minute", " m min mins ", 60}, {"second", " s sec secs ", 1}, {"millisecond", " ms ", 1e-3},
    {"microsecond", " us ", 1e-6},  {"nanosecond", " ns ", 1e-9}};

std::optional<double> seconds_in_unit(std::string_view word) {
  const std::string spaced = fmt::format(" {} ", word);
  if (word.ends_with('s')) word.remove_suffix(1);
  for (const DurationUnit& unit : duration_units) {
    if (word == unit.name || unit.short_names.find(spaced) != std::string_view::npos)
      return unit.seconds;
  }
  return std::nullopt;
}

std::optional<double> stopwatch_seconds(std::string_view text) {
  const std::vector<std::string> parts = split(text, ':');
  if (parts.size() > 3) return std::nullopt;
  double seconds = 0, unit = 3600;
  for (const std::string& part : parts) {
    const auto number = to_number(part);
    if (!number || *number < 0 || (unit < 3600 && *number >= 60)) return std::nullopt;
    seconds += *number * unit;
    unit /= 60;
  }
  return seconds;
}

std::string_view take_letters(std::string_view& text, std::string_view letters) {
  const std::string_view run = text.substr(0, text.find_first_not_of(letters));
  text = trim(text.substr(run.size()));
  return run;
}

}  // namespace

std::optional<double> to_duration(std::string_view text) {
  std::string plain = lower(trim(text));
  if (plain.starts_with('p')) {  // ISO 8601, where an M before the T is a month
    if (plain.find('m') < plain.find('t')) return std::nullopt;
    std::erase_if(plain, [](char letter) { return letter == 'p' || letter == 't'; });
  }
  if (plain.empty()) return std::nullopt;
  double seconds = 0;
  for (std::string_view rest = plain; !rest.empty(); take_letters(rest, ",")) {
    const std::string_view start = rest;
    std::string digits(take_letters(rest, "0123456789.,"));
    if (rest.starts_with(':')) {
      const auto clock = stopwatch_seconds(start);
      return clock ? std::optional(seconds + *clock) : std::nullopt;
    }
    if (digits.size() < 4 || digits[digits.size() - 4] != ',')
      std::ranges::replace(digits, ',', '.');
    const auto number = to_number(digits);
    const auto unit = seconds_in_unit(take_letters(rest, "abcdefghijklmnopqrstuvwxyz"));
    if (!number || !unit) return std::nullopt;
    seconds += *number * *unit;
  }
  return seconds;
}

std::string duration_name(double seconds) {
  for (const DurationUnit& unit : duration_units) {
    const double count = seconds / unit.seconds;
    if (count < 0.5 || std::abs(count - std::round(count)) > 1e-9) continue;
    return count < 1.5 ? std::string(unit.name) : fmt::format("{:.0f} {}s", count, unit.name);
  }
  return fmt::format("{:g} seconds", seconds);
}

}  // namespace netspread
