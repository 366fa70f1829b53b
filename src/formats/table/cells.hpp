// What the cells of a table mean: numbers as people write them, and the names in headers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace netspread {

/// Empty, or NA, NaN, null and the like. Only for values: a label NA is a label.
bool is_missing(std::string_view cell);

/// A number with a decimal point or a decimal comma.
bool looks_numeric(std::string_view cell);

/// Lower-case letters and digits only, so that "Node ID" and "node_id" agree.
std::string plain_name(std::string_view name);

/// Whether `word` is one of the space-separated `words`.
bool is_one_of(std::string_view word, std::string_view words);

/// Whether this is what pandas, R or a spreadsheet calls a row or column of totals.
bool names_total(std::string_view name);

/// NetworkX's `{'weight': 2}` or `{}`.
bool is_python_dict(std::string_view cell);

/// Reads the numbers of one column, and watches that they agree on what a comma means.
class NumberColumn {
 public:
  /// Where semicolons separate the cells, commas are decimal.
  explicit NumberColumn(bool decimal_commas = false) : decimal_commas_(decimal_commas) {}

  /// NaN if the value is missing, or if it is no number, which fault() then tells.
  double read(std::string_view cell, std::uint64_t line);

  struct Fault {
    std::uint64_t line;
    std::string cause;
  };
  /// Why the column can't be used as numbers, once all of it has been read.
  std::optional<Fault> fault() const;
  bool has_text() const { return text_.has_value(); }

 private:
  bool decimal_commas_;
  std::optional<Fault> text_, point_, comma_;  // the first of each; marks only before 3 digits
  bool seen_point_ = false;                    // one that can only be decimal
  bool seen_comma_ = false;
};

}  // namespace netspread
