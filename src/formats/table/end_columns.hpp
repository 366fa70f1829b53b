// Finds an edge's ends among the names of a table's columns.
#pragma once

#include <string>
#include <vector>

#include "formats/table/row_reader.hpp"
#include "formats/table/time_columns.hpp"

namespace netspread {

/// A wider table is an edge list only if something names its source and target.
inline constexpr std::size_t widest_unnamed_edge_list = 8;

struct EndColumns {
  std::size_t source, target;
  bool certain = false;  // their names are never labels
  bool assumed = false;  // by their position
};

/// Every pair of well-known names, such as from_id and to_id. Certain ones come first.
std::vector<EndColumns> named_end_columns(const std::vector<std::string>& names);

/// Whether these are the names of an edge list's columns, with a source and a target among them.
bool names_edge_ends(const std::vector<std::string>& names);

/// The ends, by these names and the sample below them. Notes a choice between pairs of names.
EndColumns choose_end_columns(const std::vector<std::string>& names, const RowReader& reader);

}  // namespace netspread
