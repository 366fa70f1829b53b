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
  /// Of every column; empty for the source, the target and those to ignore. Times are "time".
  std::vector<std::string> names;
  std::vector<std::string> header;  // as written, if a row holds it
  bool named_by_user = false;       // so further columns are ignored
  bool guessed = false;             // nothing names the columns
};

/// "sym", "asym" or "bip" if the file starts with KONECT's comment, else empty.
std::string konect_kind(const RowReader& reader);

/// Takes any title and header off the sample. `columns` are the names that the user gave.
EdgeLayout find_edge_layout(RowReader& reader,
                            const std::optional<std::vector<std::string>>& columns);

}  // namespace netspread
