#include "formats/table/cells.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "base/text.hpp"

namespace netspread {
namespace {

std::optional<double> with_decimal_comma(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  std::string text(cell);
  text[comma] = '.';
  return to_number(text);
}

/// Whether the mark in a number could also part thousands, as in 1,234.
bool could_part_thousands(std::string_view number, std::size_t mark) {
  const std::size_t first = number.find_first_not_of("+-");
  return number.size() == mark + 4 && mark > first && mark <= first + 3 && number[first] != '0' &&
         number.find_first_of("eE") == std::string_view::npos;
}

}  // namespace

bool is_missing(std::string_view cell) {
  return cell.empty() ||
         (cell.size() <= 4 && is_one_of(lower(cell), "na nan n/a #n/a null none <na>"));
}

bool looks_numeric(std::string_view cell) {
  return to_number(cell) || with_decimal_comma(cell);
}

std::string plain_name(std::string_view name) {
  std::string plain = lower(name);
  std::erase_if(plain, [](char c) {
    return (c & 0x80) == 0 && (c < 'a' || c > 'z') && (c < '0' || c > '9');
  });
  return plain;
}

bool is_one_of(std::string_view word, std::string_view words) {
  for (std::size_t start = 0; start < words.size();) {
    const std::size_t end = std::min(words.find(' ', start), words.size());
    if (words.substr(start, end - start) == word) return true;
    start = end + 1;
  }
  return false;
}

bool names_total(std::string_view name) {
  return is_one_of(plain_name(name),
                   "all sum sums total totals grandtotal rowtotal rowsum rowsums coltotal colsum "
                   "colsums columntotal");
}

bool is_python_dict(std::string_view cell) {
  return cell.starts_with("{'") || cell == "{}";
}

double NumberColumn::read(std::string_view cell, std::uint64_t line) {
  cell = trim(cell);
  auto number = to_number(cell);
  const bool has_comma = !number;
  if (has_comma) number = with_decimal_comma(cell);
  if (!number) {
    if (!text_ && !is_missing(cell)) {
      text_ = {line, fmt::format("{} is not a number; write one like 0.25 or 1234", quote(cell))};
    }
    return std::numeric_limits<double>::quiet_NaN();
  }
  const std::size_t mark = cell.find(has_comma ? ',' : '.');
  if (mark == std::string_view::npos) return *number;
  if (!could_part_thousands(cell, mark)) {
    (has_comma ? seen_comma_ : seen_point_) = true;
  } else if (auto& doubt = has_comma ? comma_ : point_; !doubt) {
    doubt = {line, fmt::format("{} could be a decimal or a number of thousands; write the column "
                               "with decimal points and no thousands separators",
                               quote(cell))};
  }
  return *number;
}

std::optional<NumberColumn::Fault> NumberColumn::fault() const {
  if (text_) return text_;
  if (comma_ && (seen_point_ || !(seen_comma_ || decimal_commas_))) return comma_;
  return seen_comma_ || comma_ ? point_ : std::nullopt;
}

}  // namespace netspread
