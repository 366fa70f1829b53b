#pragma once

#include "base/context.hpp"
#include "base/text.hpp"

namespace netspread {

/// How to read a network and prepare it.
struct ReadSettings {
  std::string format = "auto";
  std::optional<bool> directed;  // overrides the file
  Tracked<char> separator;
  Tracked<std::vector<std::string>> columns;
  std::optional<std::string> node_table;
  Tracked<std::string> sheet, nodes_sheet;
  std::optional<std::string> weight;
  bool largest_component = false;

  // What the work ahead needs. The rest may be dropped, and gets a note.
  std::set<std::string> value_columns;       // in lower case
  std::set<std::string> edge_value_columns;  // those of them that can only be of edges
  bool follows_times = false;

  bool wants_column(std::string_view name) const {
    return value_columns.contains(lower(name)) || (weight && lower(*weight) == lower(name));
  }
};

}  // namespace netspread
