#include "formats/table/cells.hpp"

#include <fmt/format.h>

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

struct GroupedNumber {
  double value;
  char group_mark;
};

/// With a mark between each three digits: 1,250.5, 1.250,5, 1 250 or 1'250.
std::optional<GroupedNumber> with_groups(std::string_view cell) {
  if (cell.size() < 5 || cell.size() > 64) return std::nullopt;
  std::string text(cell);
  for (const std::string_view space : {"\u00A0", "\u202F", "\u2009"}) {
    for (auto at = text.find(space); at != std::string::npos; at = text.find(space))
      text.replace(at, space.size(), " ");
  }
  const std::size_t first = text[0] == '-' || text[0] == '+' ? 1 : 0;
  std::size_t at = text.find_first_not_of("0123456789", first);
  if (at == first || at > first + 3 || text[first] == '0') return std::nullopt;
  const char mark = text[at];
  if (std::string_view(",. '").find(mark) == std::string_view::npos) return std::nullopt;
  for (; at < text.size() && text[at] == mark; at += 3) {
    text.erase(at, 1);
    if (std::min(text.find_first_not_of("0123456789", at), text.size()) != at + 3)
      return std::nullopt;
  }
  if (at < text.size() && text[at] == ',') text[at] = '.';
  const auto value = to_number(text);
  return value ? std::optional(GroupedNumber{*value, mark}) : std::nullopt;
}

std::optional<double> boolean_cell(std::string_view cell) {
  if (is_one_of(cell, "True TRUE true")) return 1;
  return is_one_of(cell, "False FALSE false") ? std::optional(0.0) : std::nullopt;
}

}  // namespace

bool is_missing(std::string_view cell) {
  return cell.empty() ||
         (cell.size() <= 4 && is_one_of(lower(cell), "na nan n/a #n/a null none <na>"));
}

bool looks_numeric(std::string_view cell) {
  return to_number(cell) || with_decimal_comma(cell);
}

bool spells_number(std::string_view cell) {
  return looks_numeric(cell) || with_groups(cell) || boolean_cell(cell);
}

std::optional<std::size_t> find_column(const std::vector<std::string>& names,
                                       std::string_view name) {
  auto found = std::ranges::find(names, name);
  if (found == names.end()) found = std::ranges::find(names, lower(name), lower);
  if (found == names.end()) return std::nullopt;
  return found - names.begin();
}

std::string quoted_names(const std::vector<std::string>& names) {
  constexpr std::size_t most = 20;
  std::vector<std::string> quoted;
  for (const std::string& name : names) {
    if (!name.empty() && quoted.size() <= most)
      quoted.push_back(quoted.size() < most ? quote(name) : "...");
  }
  return join(quoted);
}

bool names_weight(std::string_view name) {
  return is_one_of(lower(name), "weight weights w value count duration strength");
}

std::string plain_name(std::string_view name) {
  std::string plain = lower(name);
  std::erase_if(plain, [](char c) {
    return (c & 0x80) == 0 && (c < 'a' || c > 'z') && (c < '0' || c > '9');
  });
  return plain;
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
  if (!number) return read_unusual(cell, line);
  const std::size_t mark = cell.find(has_comma ? ',' : '.');
  if (mark == std::string_view::npos) return *number;
  if (!could_part_thousands(cell, mark)) {
    (has_comma ? seen_comma_ : seen_point_) = true;
  } else if (cell[mark] == group_mark_) {
    return read_unusual(cell, line);
  } else if (auto& doubt = has_comma ? comma_ : point_; !doubt) {
    doubt = {line, fmt::format("{} could be a decimal or a number of thousands; write the column "
                               "with decimal points and no thousands separators",
                               quote(cell))};
  }
  return *number;
}

double NumberColumn::read_unusual(std::string_view cell, std::uint64_t line) {
  if (const auto truth = boolean_cell(cell)) return *truth;
  if (const auto grouped = with_groups(cell)) {
    const bool spaced = grouped->group_mark != ',' && grouped->group_mark != '.';
    const auto decimal = [&](char mark) {
      return spaced ? cell.find(mark) != std::string_view::npos : grouped->group_mark != mark;
    };
    seen_point_ |= decimal('.');
    seen_comma_ |= decimal(',');
    group_mark_ = grouped->group_mark;
    return grouped->value;
  }
  if (!text_ && !is_missing(cell)) {
    text_ = {line, fmt::format("{} is not a number; write one like 0.25 or 1234", quote(cell))};
  }
  return std::numeric_limits<double>::quiet_NaN();
}

void NumberColumn::note_doubt(std::string_view file, Warnings& warnings) const {
  if (!has_doubt()) return;
  warnings.add("{}: points were read as decimal, but on line {}, {}", file, point_->line,
               point_->cause);
}

std::optional<NumberColumn::Fault> NumberColumn::fault() const {
  if (text_) return text_;
  if (comma_ && (seen_point_ || !(seen_comma_ || decimal_commas_))) return comma_;
  return seen_comma_ || comma_ ? point_ : std::nullopt;
}

}  // namespace netspread
