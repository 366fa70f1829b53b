// Works out which column of an edge list holds what.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "formats/table/end_columns.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {

struct EdgeLayout {
  std::size_t source = 0;
  std::size_t target = 1;
  /// Of every column; empty for the source, the target and those to ignore. Times are "time" and
  /// "end".
  std::vector<std::string> names;
  std::vector<std::string> header;  // as written, if a row holds it
  std::vector<std::string> titles;  // what the file or the user calls the columns, if anything
  std::optional<std::size_t> date;  // the days of the clock times
  bool inferred = false;            // a role goes by position or by values, or is easily mistaken
  bool named_by_user = false;       // so further columns are ignored
  bool guessed = false;             // nothing names the columns
};

/// "sym", "asym" or "bip" if the file starts with KONECT's comment, else empty.
std::string konect_kind(const RowReader& reader);

/// Takes any title and header off the sample.
EdgeLayout find_edge_layout(RowReader& reader, const std::optional<ColumnChoice>& choice);

}  // namespace netspread
