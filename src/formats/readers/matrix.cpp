#include "formats/readers/matrix.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::string_view cross_table_advice =
    "a cross-table of edges lacks the nodes that are only sources or only targets, so add what is "
    "missing, or save the list of edges";

/// Sorts the entries so that each comes next to its mirror image.
bool sort_and_test_symmetry(std::vector<Matrix::Entry>& entries) {
  std::ranges::sort(entries, {}, [](const Matrix::Entry& entry) {
    return std::tuple(std::min(entry.row, entry.column), std::max(entry.row, entry.column),
                      entry.row);
  });
  for (std::size_t i = 0; i < entries.size();) {
    const NodeId row = entries[i].row, column = entries[i].column;
    const auto total = [&](NodeId from, NodeId to) {  // Repeated entries add up.
      double sum = 0;
      for (; i < entries.size() && entries[i].row == from && entries[i].column == to; ++i)
        sum += entries[i].value;
      return sum;
    };
    const double one_way = total(row, column);
    if (row != column && total(column, row) != one_way) return false;
  }
  return true;
}

/// A sum over the entries that is 0 but for rounding if they mirror each other, and spares most
/// others the sort.
bool could_be_symmetric(const std::vector<Matrix::Entry>& entries) {
  double balance = 0, scale = 0;
  for (const auto& entry : entries) {
    const double term = (static_cast<double>(entry.row) - entry.column) * entry.value;
    balance += term;
    scale += std::abs(term);
  }
  return !std::isfinite(scale) || std::abs(balance) <= 1e-6 * scale;
}

LabelIndex index_matrix_names(const std::vector<std::string>& names, std::uint64_t count,
                              std::string_view side, const Draft& draft) {
  LabelIndex index;
  for (std::uint64_t i = 0; i < count; ++i) {
    const std::string name = names.empty() ? std::to_string(i + 1) : names[i];
    if (name.empty()) draft.text.fail_at(0, "{} {} has no name; give it one", side, i + 1);
    if (index.add(name) != i) {
      draft.text.fail_at(0, "two {}s are called {}; rename one", side, quote(name));
    }
  }
  return index;
}

/// Renumbers the columns as the rows of the same names. False if they share no name.
bool match_columns(Matrix& matrix, const LabelIndex& rows, const Draft& draft) {
  if (matrix.column_names.empty() || matrix.row_names.empty()) return true;
  const LabelIndex columns =
      index_matrix_names(matrix.column_names, matrix.columns, "column", draft);
  std::vector<NodeId> nodes;
  std::string stranger;
  for (const std::string& name : matrix.column_names) {
    const auto node = rows.find(name);
    if (node) nodes.push_back(*node);
    if (!node && stranger.empty()) stranger = name;
  }
  if (stranger.empty()) {
    for (Matrix::Entry& entry : matrix.entries) entry.column = nodes[entry.column];
    return true;
  }
  const bool follow = columns_follow_rows(matrix.row_names, matrix.column_names);
  if (follow && (nodes.empty() || !looks_numeric(stranger))) return true;
  // Columns 1, 2, 3 above rows 0, 1, 2 are merely numbered, or else are those of a cross-table.
  if (follow && std::ranges::none_of(matrix.entries, [](auto& e) { return e.row == e.column; })) {
    draft.text.context.warnings.add(
        "{}: its columns were matched with its rows by place, as {} has no row; if they are "
        "labels, give every node a row and a column",
        draft.text.name(), quote(stranger));
    return true;
  }
  std::size_t in_place = 0, alike = 0;
  for (NodeId i = 0; i < rows.size(); ++i) {
    in_place += rows.labels()[i] == columns.labels()[i];
    alike += plain_name(rows.labels()[i]) == plain_name(columns.labels()[i]);
  }
  if (in_place == nodes.size() && 2 * alike > rows.size()) {  // A few are spelled otherwise.
    draft.text.context.warnings.add("{}: the column {} was taken for the row in its place, {}",
                                    draft.text.name(), quote(stranger),
                                    quote(rows.labels()[*columns.find(stranger)]));
    return true;
  }
  if (nodes.empty()) return false;
  draft.text.fail_at(0, "the column {} has no row of that name; name rows and columns alike; {}",
                     quote(stranger), cross_table_advice);
}

void add_two_mode_nodes(Matrix& matrix, const LabelIndex& rows, Draft& draft) {
  const LabelIndex columns =
      index_matrix_names(matrix.column_names, matrix.columns, "column", draft);
  NodeId shared = 0;
  for (NodeId i = 0; i < columns.size(); ++i) shared += rows.find(columns.labels()[i]).has_value();
  if (shared > 0 && !matrix.two_mode && !matrix.row_names.empty() && !matrix.column_names.empty() &&
      !are_serial_names(matrix.column_names)) {
    draft.text.fail_at(0, "the matrix has {} but {}, with names in common; {}",
                       counted(matrix.rows, "row"), counted(matrix.columns, "column"),
                       cross_table_advice);
  }
  for (const LabelIndex* side : {&rows, &columns}) {
    const std::string_view prefix = shared == 0 ? "" : side == &rows ? "left-" : "right-";
    for (NodeId i = 0; i < side->size(); ++i) {
      const NodeId node = draft.labels.add(fmt::format("{}{}", prefix, side->labels()[i]));
      draft.set_node_text("mode", node, side == &rows ? "1" : "2");
    }
  }
  for (Matrix::Entry& entry : matrix.entries) entry.column += rows.size();
  matrix.shape = Matrix::Shape::listed;
  draft.text.context.warnings.add("{}: its {} and {} were taken for two kinds of node",
                                  draft.text.name(), counted(matrix.rows, "row"),
                                  counted(matrix.columns, "column"));
}

}  // namespace

void add_matrix(Matrix matrix, Draft& draft) {
  const bool square = matrix.rows == matrix.columns && !matrix.two_mode;
  draft.check_declared_nodes(square ? matrix.rows : matrix.rows + matrix.columns);
  const bool named_by_columns =
      matrix.row_names.empty() ||
      (are_serial_names(matrix.row_names) && !matrix.column_names.empty() &&
       !looks_numeric(matrix.column_names[0]) && !are_serial_names(matrix.column_names));
  if (square && named_by_columns) matrix.row_names = matrix.column_names;
  LabelIndex rows = index_matrix_names(matrix.row_names, matrix.rows, "row", draft);
  if (square && match_columns(matrix, rows, draft)) {
    draft.labels = std::move(rows);
  } else {
    add_two_mode_nodes(matrix, rows, draft);
  }
  add_matrix_edges(std::move(matrix), draft);
}

void add_matrix_edges(Matrix matrix, Draft& draft) {
  using enum Matrix::Shape;
  Direction direction = matrix.shape == listed ? Direction::undirected : Direction::mutual;
  if (matrix.shape == full) {
    if (could_be_symmetric(matrix.entries) && sort_and_test_symmetry(matrix.entries)) {
      std::erase_if(matrix.entries, [](const auto& entry) { return entry.row > entry.column; });
    } else {
      direction = Direction::directed;
    }
  }
  const bool has_values = !matrix.value_name.empty();
  const std::size_t values = has_values ? draft.edge_column(matrix.value_name) : 0;
  std::uint64_t negative = 0;
  for (const Matrix::Entry& entry : matrix.entries) {
    draft.text.context.control.check();
    draft.add_edge(entry.row, entry.column, direction);
    if (has_values) draft.set_edge_number(values, entry.value);
    negative += entry.value < 0 && entry.row != entry.column;
  }
  if (negative > 0) {
    draft.text.context.warnings.add("{}: negative values gave {}; only 0 stands for no edge",
                                    draft.text.name(), counted(negative, "edge"));
  }
}

bool columns_follow_rows(const std::vector<std::string>& rows,
                         const std::vector<std::string>& columns) {
  const auto alike = [](const std::string& row, const std::string& column) {
    const std::string plain = plain_name(column);
    return plain == plain_name(row) || plain == "x" + plain_name(row);
  };
  return rows.size() == columns.size() &&
         (are_serial_names(columns) || std::ranges::equal(rows, columns, alike));
}

bool are_serial_names(const std::vector<std::string>& names) {
  if (names.empty()) return false;
  const std::string prefix = names[0].starts_with('V') ? "V" : names[0].starts_with('X') ? "X" : "";
  std::size_t number = names[0] == prefix + "0" ? 0 : 1;
  return std::ranges::all_of(
      names, [&](const std::string& name) { return name == prefix + std::to_string(number++); });
}

}  // namespace netspread
