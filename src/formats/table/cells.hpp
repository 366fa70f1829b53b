// What the cells of a table mean: numbers as people write them, and the names in headers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {

/// Empty, or NA, NaN, null and the like. Only for values: a label NA is a label.
bool is_missing(std::string_view cell);

/// A number with a decimal point or a decimal comma.
bool looks_numeric(std::string_view cell);

/// Whatever NumberColumn reads: also 1,250.5, 1 250,5, True and False.
bool spells_number(std::string_view cell);

/// The column with this name: exactly, or else in any case.
std::optional<std::size_t> find_column(const std::vector<std::string>& names,
                                       std::string_view name);

/// For a message: the first of those that aren't empty.
std::string quoted_names(const std::vector<std::string>& names);

/// Whether a column of this name usually holds an edge's strength.
bool names_weight(std::string_view name);

/// Lower-case letters and digits only, so that "Node ID" and "node_id" agree.
std::string plain_name(std::string_view name);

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
  /// Whether it has the likes of 1.200 between semicolons, where a point may well part thousands.
  bool has_doubt() const { return decimal_commas_ && point_ && !seen_point_; }
  void note_doubt(std::string_view file, Warnings& warnings) const;
  bool has_text() const { return text_.has_value(); }

 private:
  double read_unusual(std::string_view cell, std::uint64_t line);

  bool decimal_commas_;
  std::optional<Fault> text_, point_, comma_;  // the first of each; marks only before 3 digits
  bool seen_point_ = false;                    // one that can only be decimal
  bool seen_comma_ = false;
  char group_mark_ = 0;  // that an earlier number had between its thousands
};

}  // namespace netspread
