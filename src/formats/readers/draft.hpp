#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/text_reader.hpp"
#include "formats/readers/layer_column.hpp"
#include "formats/table/cells.hpp"
#include "network/build.hpp"
#include "network/label_index.hpp"
#include "network/timed_rows.hpp"

namespace netspread {

/// What a file says of an edge's direction.
enum class Direction : char {
  undirected,  // or nothing; --directed takes it as written
  directed,
  mutual,  // half of a symmetric matrix, so --directed gives an arc each way
};

/// For "directed", "undirected" or "mutual", in any case.
std::optional<Direction> direction_named(std::string_view word);

inline constexpr std::size_t max_columns = 1000;

/// From this many rows on, a file keeps only the edge columns that options name, and its times.
inline constexpr std::size_t rows_of_large_file = 5'000'000;

/// The network in a file, with what is known of the columns that were left out of it.
struct FileNetwork {
  RawNetwork raw;
  std::string format;
  std::map<std::string, std::string> unusable_columns;  // by lower-case name: place and cause
  TimeScale time_scale;
  bool filtered = false;  // the reader applied the conditions on rows
};

/// What a reader has found so far. Every format fills one.
class Draft {
 public:
  explicit Draft(TextReader& source) : text(source) {}

  /// For a file that declares its nodes by number, once all of it is read. Refuses a count that is
  /// out of all proportion to the file.
  void check_declared_nodes(std::uint64_t count) const;

  /// For a file that lists its nodes by id. Refuses an id that is listed twice.
  NodeId declare_node(std::string_view id, std::uint64_t line);

  void add_edge(NodeId source, NodeId target, Direction direction) {
    if (rows.size() == row_limit_) pass_row_limit();
    if (direction != usual_direction_ || !directions_.empty()) note_direction(direction);
    rows.push_back({source, target});
  }

  /// For a file that may state its direction after its edges.
  void make_all_directed();

  /// The number of an edge column, which is made on first use.
  std::size_t edge_column(std::string_view name, bool decimal_commas = false);
  /// These give a value to the edge that was added last. A second value adds to the first.
  void set_edge_text(std::size_t column, std::string_view cell, std::uint64_t line);
  void set_edge_number(std::size_t column, double number);

  bool edge_column_has_text(std::size_t column) const {
    return edge_columns_[column].numbers.has_text();
  }

  void set_node_text(std::string_view column, NodeId node, std::string_view value);

  /// These give a value to all that have none.
  void fill_edge_column(std::size_t column, double number);
  void fill_edge_text(std::string_view column, std::string_view value);
  void fill_node_column(std::string_view column, std::string_view value);

  void note_undeclared_nodes() const;
  void note_other_graphs(std::uint64_t graphs) const;
  void note_ignored_times();

  /// Makes a node column the labels, and keeps the old ones as the column `old_name`, unless that
  /// is empty. A node without a value keeps its label. Returns false if the column is absent or
  /// labels would repeat.
  bool relabel_by(std::string_view column, std::string_view old_name);

  /// `directed` overrides the file.
  FileNetwork finish(std::optional<bool> directed) &&;

  TextReader& text;
  LabelIndex labels;
  std::vector<EdgeRow> rows;
  bool declared_directed = false;         // counts only where there are no rows to tell
  std::vector<EdgeColumn> whole_columns;  // that a reader made itself, with a value for each row
  /// These are passed on to the FileNetwork.
  std::map<std::string, std::string> unusable_columns;
  TimeScale time_scale;
  bool filtered = false;

 private:
  struct EdgeValues {
    std::string name;
    NumberColumn numbers;
    std::vector<double> values;
    bool dropped = false;
    bool names_layers = false;
  };
  struct NodeValues {
    std::string name;
    std::vector<std::string> values;
  };

  void pass_row_limit();
  void drop_if_unwanted(EdgeValues& column);
  void note_direction(Direction direction);
  void count_cells(std::size_t added);
  void settle_direction(std::optional<bool> directed, RawNetwork& raw) const;

  Direction usual_direction_ = Direction::undirected;
  std::vector<Direction> directions_;  // of each row, once they differ
  std::vector<EdgeValues> edge_columns_;
  LayerColumn layers_{text};
  std::vector<NodeValues> node_columns_;
  std::map<std::string, std::size_t, std::less<>> edge_places_, node_places_;
  std::vector<bool> declared_;
  std::uint64_t cells_ = 0;
  std::size_t row_limit_ = rows_of_large_file;
  bool noted_times_ = false;
};

}  // namespace netspread
