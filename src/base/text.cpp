#include "base/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "base/printable.hpp"

namespace netspread {
namespace {

constexpr std::size_t longest_compared = 40;

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::array<std::size_t, longest_compared + 1> row{};
  std::iota(row.begin(), row.begin() + static_cast<std::ptrdiff_t>(b.size()) + 1, 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row[b.size()];
}

template <typename Number>
std::optional<Number> read_whole(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  Number value{};
  const char* first = text.data();
  const char* last = first + text.size();
  const auto [end, error] = std::from_chars(first, last, value);
  if (error != std::errc() || end != last) return std::nullopt;
  return value;
}

}  // namespace

std::string_view trim(std::string_view text) {
  const auto blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
  while (!text.empty() && blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && blank(text.back())) text.remove_suffix(1);
  return text;
}

std::string lower(std::string_view text) {
  std::string result(text);
  for (char& c : result) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return result;
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> pieces;
  if (trim(text).empty()) return pieces;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    pieces.emplace_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return pieces;
}

std::string join(std::span<const std::string> pieces, std::string_view separator) {
  return fmt::format("{}", fmt::join(pieces, separator));
}

std::optional<double> to_number(std::string_view text) {
  const auto value = read_whole<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

double parse_number(std::string_view text, std::string_view where) {
  const auto value = to_number(text);
  if (!value) refuse("{}: {} is not a number; write one like 0.25 or 5e-7", where, quote(text));
  return *value;
}

std::uint64_t parse_count(std::string_view text, std::string_view where, std::uint64_t low,
                          std::uint64_t high) {
  auto value = read_whole<std::uint64_t>(text);
  if (const auto number = to_number(text); !value && number) {  // 1e6 and 10.0 are whole too
    if (*number >= 0 && *number < 0x1p53 && *number == std::floor(*number)) {
      value = static_cast<std::uint64_t>(*number);
    }
  }
  if (!value || *value < low || *value > high) {
    refuse("{}: {} is not a whole number from {} to {}", where, quote(text), low, high);
  }
  return *value;
}

std::uint64_t parse_count_or_share(std::string_view text, std::string_view where,
                                   std::uint64_t total) {
  text = trim(text);
  if (!text.ends_with('%')) return parse_count(text, where, 0, total);
  const double share = parse_number(text.substr(0, text.size() - 1), where);
  if (share < 0 || share > 100) refuse("{}: {} is not between 0% and 100%", where, quote(text));
  return static_cast<std::uint64_t>(std::llround(share * static_cast<double>(total) / 100));
}

std::string readable(double number) {
  if (std::isnan(number)) return "-";
  if (std::abs(number) < 999.95 || std::abs(number) >= 1e15) return fmt::format("{:.4g}", number);
  return fmt::format("{}{}", number < 0 ? "-" : "",
                     fmt::group_digits(std::llround(std::abs(number))));
}

std::string percent(double share) {
  const bool looks_total = share < 1 && share >= 0.9995;
  return looks_total ? ">99.9%" : fmt::format("{:.3g}%", 100 * share);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", readable(static_cast<double>(count)), noun, count == 1 ? "" : "s");
}

std::string quote(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  const auto inside_letter = [&] { return length < text.size() && (text[length] & 0xC0) == 0x80; };
  while (length > 0 && inside_letter()) --length;
  return fmt::format("'{}{}'", printable_line(text.substr(0, length)),
                     length < text.size() ? "..." : "");
}

std::string flag_name(std::string_view option) {
  std::string name = fmt::format("--{}", option);
  std::replace(name.begin(), name.end(), '_', '-');
  return name;
}

NearestNames::NearestNames(std::string_view wanted)
    : wanted_(lower(wanted.substr(0, longest_compared))) {}

void NearestNames::consider(std::string_view candidate) {
  constexpr std::size_t kept = 3;
  const std::size_t distance = edit_distance(wanted_, lower(candidate.substr(0, longest_compared)));
  if (best_.size() == kept && distance >= best_.back().first) return;
  const auto place = std::find_if(best_.begin(), best_.end(),
                                  [&](const auto& entry) { return entry.first > distance; });
  best_.emplace(place, distance, quote(candidate));
  if (best_.size() > kept) best_.pop_back();
}

std::string NearestNames::list() const {
  std::string names;
  for (const auto& entry : best_) names += (names.empty() ? "" : ", ") + entry.second;
  return names;
}

double round_up_to_1_2_5(double least) {
  const int exponent = static_cast<int>(std::floor(std::log10(least)));
  for (const int digits : {1, 2, 5, 10}) {
    const double round = to_number(fmt::format("{}e{}", digits, exponent)).value_or(least);
    if (round >= least * (1 - 1e-12)) return round;
  }
  return least;
}

double parse_share(std::string_view text, std::string_view where) {
  if (!text.ends_with('%')) return parse_number(text, where);
  return parse_number(text.substr(0, text.size() - 1), where) / 100;
}

std::size_t find_name(std::span<const std::string> names, std::string_view name,
                      std::string_view kind, std::string_view where) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return found - names.begin();
  NearestNames nearest(name);
  for (const std::string& each : names) nearest.consider(each);
  refuse("{}: {} is not {}; {}", where, quote(name), kind,
         names.empty() ? "there are none" : "the nearest are " + nearest.list());
}

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t start = 0; start < words.size();) {
    const std::size_t end = std::min(words.find(' ', start), words.size());
    if (words.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

}  // namespace netspread
