// Small helpers for reading and writing the text of options and tables.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace netspread {

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);

/// The trimmed pieces between separators. Empty text has no pieces.
std::vector<std::string> split(std::string_view text, char separator);
std::string join(std::span<const std::string> pieces, std::string_view separator = ", ");

/// The finite number that the whole text spells, in any locale.
std::optional<double> to_number(std::string_view text);

/// These refuse anything else, in a message that starts with `where`.
double parse_number(std::string_view text, std::string_view where);
std::uint64_t parse_count(std::string_view text, std::string_view where, std::uint64_t low,
                          std::uint64_t high);

/// "0.05" or "5%".
double parse_share(std::string_view text, std::string_view where);
/// "12" or "5%" of `total`, the latter rounded to the nearest whole number.
std::uint64_t parse_count_or_share(std::string_view text, std::string_view where,
                                   std::uint64_t total);

/// The least of 1, 2 and 5 times a power of ten that is not below `least`, but for rounding.
double round_up_to_1_2_5(double least);

/// For people: thousands separated, and about four significant digits.
std::string readable(double number);
std::string percent(double share);
/// "1 node", "2,500 nodes".
std::string counted(std::uint64_t count, std::string_view noun);

/// Users' text in a message: quoted, cut short, and with control characters made visible.
std::string quote(std::string_view text);

/// Whether the value of an option that takes a TOML file is a table itself: { key = value, ... }.
inline bool is_inline_toml(std::string_view text) {
  return text.starts_with('{') && text.ends_with('}');
}

/// "--infectious-period" for "infectious_period".
std::string flag_name(std::string_view option);

/// The place of a name in a list. Refuses another as not being `kind`, and gives the nearest.
std::size_t find_name(std::span<const std::string> names, std::string_view name,
                      std::string_view kind, std::string_view where);

/// Collects the candidates that are spelled most like a wanted name.
class NearestNames {
 public:
  explicit NearestNames(std::string_view wanted);
  void consider(std::string_view candidate);
  /// Up to three, quoted, the nearest first.
  std::string list() const;

 private:
  std::string wanted_;
  std::vector<std::pair<std::size_t, std::string>> best_;
};

/// Whether `word` is one of the space-separated `words`.
bool is_one_of(std::string_view word, std::string_view words);

}  // namespace netspread
