#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/cells.hpp"
#include "formats/text_reader.hpp"
#include "network/build.hpp"
#include "network/label_index.hpp"

namespace netspread {

/// What a file says of an edge's direction.
enum class Direction : char {
  undirected,  // or nothing; --directed takes it as written
  directed,
  mutual,  // half of a symmetric matrix, so --directed gives an arc each way
};

inline constexpr std::size_t max_columns = 1000;

/// The network in a file, with what is known of the columns that were left out of it.
struct FileNetwork {
  RawNetwork raw;
  std::map<std::string, std::string> unusable_columns;  // by lower-case name: place and cause
};

/// What a reader has found so far. Every format fills one.
class Draft {
 public:
  explicit Draft(TextReader& source) : text(source) {}

  /// For a file that declares its nodes by number, once all of it is read. Refuses a count that is
  /// out of all proportion to the file.
  void check_declared_nodes(std::uint64_t count) const;

  void add_edge(NodeId source, NodeId target, Direction direction) {
    if (rows.size() == max_edges) refuse_more_edges();
    if (direction != usual_direction_ || !directions_.empty()) note_direction(direction);
    rows.push_back({source, target});
  }

  /// The number of an edge column, which is made on first use.
  std::size_t edge_column(std::string_view name, bool decimal_commas = false);
  /// These give a value to the edge that was added last. A second value adds to the first.
  void set_edge_text(std::size_t column, std::string_view cell, std::uint64_t line);
  void set_edge_number(std::size_t column, double number);

  void set_node_text(std::string_view column, NodeId node, std::string_view value);

  /// Makes a node column the labels, and keeps the old ones as the column `old_name`. Returns false
  /// unless every node has a value of its own there.
  bool relabel_by(std::string_view column, std::string_view old_name);

  /// `directed` overrides the file.
  FileNetwork finish(std::optional<bool> directed) &&;

  TextReader& text;
  LabelIndex labels;
  std::vector<EdgeRow> rows;
  bool declared_directed = false;  // counts only where there are no rows to tell

 private:
  struct EdgeValues {
    std::string name;
    NumberColumn numbers;
    std::vector<double> values;
  };
  struct NodeValues {
    std::string name;
    std::vector<std::string> values;
  };

  [[noreturn]] void refuse_more_edges() const;
  void note_direction(Direction direction);
  void count_cells(std::size_t added);
  void settle_direction(std::optional<bool> directed, RawNetwork& raw) const;

  Direction usual_direction_ = Direction::undirected;
  std::vector<Direction> directions_;  // of each row, once they differ
  std::vector<EdgeValues> edge_columns_;
  std::vector<NodeValues> node_columns_;
  std::map<std::string, std::size_t, std::less<>> edge_places_, node_places_;
  std::uint64_t cells_ = 0;
};

}  // namespace netspread
