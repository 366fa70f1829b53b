#pragma once

#include "base/context.hpp"
#include "base/dates.hpp"
#include "base/text.hpp"

namespace netspread {

/// What the user says of an edge list's columns, in one of two ways.
struct ColumnChoice {
  std::vector<std::string> in_order;
  std::map<std::string, std::string> by_role;  // a column's name, or its number from 1
};

/// What a row's cell must be like for the row to be kept.
struct Condition {
  std::string where;  // for messages
  std::string column;
  bool keeps_less = false, keeps_equal = false, keeps_greater = false;
  std::string text;  // the value to compare with, and below what else it can be read as
  std::optional<double> number, duration;
  std::optional<Timestamp> time;
};

struct DateStyle {
  std::optional<DateOrder> order;
  bool numbers = false;  // 20190131 and 0955 are no dates or clock times
};

struct MemoryTable;

/// Data frames that stand for the network's file and the node table.
struct Frames {
  MemoryTable* edges = nullptr;
  MemoryTable* nodes = nullptr;
};

/// How to read a network and prepare it.
struct ReadSettings {
  std::string option = "network";  // that names the file
  std::string format = "auto";
  std::optional<bool> directed;  // overrides the file
  Tracked<char> separator;
  Tracked<ColumnChoice> columns;
  std::vector<Condition> conditions;
  Tracked<DateStyle> dates;
  std::optional<std::string> node_table;
  Tracked<std::string> sheet, nodes_sheet;
  Frames frames;
  std::optional<std::string> weight;
  std::optional<std::string> layer;  // the column that names each row's layer
  bool largest_component = false;

  // What the work ahead needs. The rest may be dropped, and gets a note.
  std::set<std::string> value_columns;       // in lower case
  std::set<std::string> edge_value_columns;  // those of them that can only be of edges
  bool follows_times = false;

  bool wants_column(std::string_view name) const {
    const std::string key = lower(name);
    return value_columns.contains(key) || (weight && lower(*weight) == key) ||
           (layer && lower(*layer) == key);
  }
};

}  // namespace netspread
