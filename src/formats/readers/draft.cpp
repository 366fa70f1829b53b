#include "formats/readers/draft.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

// What a file may make us allocate, over and above what is in proportion to its size.
constexpr std::uint64_t free_nodes = 1'000'000;
constexpr std::uint64_t free_cells = 4'000'000;

}  // namespace

std::optional<Direction> direction_named(std::string_view word) {
  const std::string name = lower(word);
  if (name == "directed") return Direction::directed;
  if (name == "mutual") return Direction::mutual;
  return name == "undirected" ? std::optional(Direction::undirected) : std::nullopt;
}

void Draft::check_declared_nodes(std::uint64_t count) const {
  if (count > std::min(max_nodes, free_nodes + 10 * text.bytes_read())) {
    refuse("{} declares {} in only {}; correct the number", text.name(), counted(count, "node"),
           counted(text.bytes_read(), "byte"));
  }
}

NodeId Draft::declare_node(std::string_view id, std::uint64_t line) {
  const NodeId node = labels.add(id);
  declared_.resize(labels.size());
  if (declared_[node]) text.fail_at(line, "two nodes have the id {}; change one", quote(id));
  declared_[node] = true;
  return node;
}

void Draft::pass_row_limit() {
  if (std::exchange(row_limit_, max_edges) == max_edges) {
    text.fail("a network may have at most {}", counted(max_edges, "edge"));
  }
  for (EdgeValues& column : edge_columns_) drop_if_unwanted(column);
}

/// A column costs several times the memory of the edges themselves.
void Draft::drop_if_unwanted(EdgeValues& column) {
  const bool timing = is_one_of(lower(column.name), "time end duration") &&
                      (edge_places_.contains("time") || text.settings.follows_times);
  if (timing || column.numbers.has_text() || text.settings.wants_column(column.name)) return;
  column.dropped = true;
  column.values = std::vector<double>();
  text.context.warnings.add("the edge column {} was left out to save memory; --weight {} uses it",
                            quote(column.name), column.name);
}

void Draft::make_all_directed() {
  declared_directed = true;
  usual_direction_ = Direction::directed;
  directions_.clear();
}

void Draft::note_direction(Direction direction) {
  if (rows.empty()) {
    usual_direction_ = direction;
  } else {
    directions_.resize(rows.size(), usual_direction_);
    directions_.push_back(direction);
  }
}

/// Columns are dense, so many that each have a single value would fill the memory.
void Draft::count_cells(std::size_t added) {
  cells_ += added;
  if (cells_ > free_cells + 2 * text.bytes_read()) {
    refuse("{} has too many attributes that few nodes or edges use; remove some", text.name());
  }
}

std::size_t Draft::edge_column(std::string_view name, bool decimal_commas) {
  if (const auto known = edge_places_.find(name); known != edge_places_.end()) return known->second;
  if (edge_columns_.size() == max_columns)
    text.fail("edges may have {} columns at most", max_columns);
  edge_columns_.push_back({std::string(name), NumberColumn(decimal_commas), {}});
  edge_columns_.back().names_layers = layers_.is_called(name);
  if (rows.size() > rows_of_large_file) drop_if_unwanted(edge_columns_.back());
  return edge_places_[std::string(name)] = edge_columns_.size() - 1;
}

void Draft::set_edge_text(std::size_t column, std::string_view cell, std::uint64_t line) {
  EdgeValues& edges = edge_columns_[column];
  if (edges.names_layers) return layers_.set(rows.size() - 1, cell, line);
  if (edges.dropped || edges.numbers.has_text()) return;
  const double number = edges.numbers.read(cell, line);
  if (!std::isnan(number)) set_edge_number(column, number);
  if (edges.numbers.has_text()) edges.values = std::vector<double>();
}

void Draft::set_edge_number(std::size_t column, double number) {
  if (edge_columns_[column].names_layers)
    return layers_.set(rows.size() - 1, fmt::to_string(number), 0);
  if (edge_columns_[column].dropped) return;
  std::vector<double>& values = edge_columns_[column].values;
  if (values.size() == rows.size()) {
    values.back() += number;
    return;
  }
  count_cells(rows.size() - values.size());
  values.resize(rows.size() - 1, no_value);
  values.push_back(number);
}

void Draft::set_node_text(std::string_view column, NodeId node, std::string_view value) {
  auto place = node_places_.find(column);
  if (place == node_places_.end()) {
    if (node_columns_.size() == max_columns)
      text.fail("nodes may have {} columns at most", max_columns);
    place = node_places_.emplace(column, node_columns_.size()).first;
    node_columns_.push_back({std::string(column), {}});
  }
  std::vector<std::string>& values = node_columns_[place->second].values;
  if (node >= values.size()) {
    count_cells(node + 1 - values.size());
    values.resize(node + 1);
  }
  values[node] = value;
}

void Draft::fill_edge_column(std::size_t column, double number) {
  EdgeValues& edges = edge_columns_[column];
  if (edges.names_layers) return layers_.fill(rows.size(), fmt::to_string(number));
  if (edges.dropped || edges.numbers.has_text()) return;
  count_cells(rows.size() - edges.values.size());
  edges.values.resize(rows.size(), no_value);
  std::ranges::replace_if(
      edges.values, [](double value) { return std::isnan(value); }, number);
}

void Draft::fill_edge_text(std::string_view column, std::string_view value) {
  if (layers_.is_called(column)) return layers_.fill(rows.size(), value);
  if (const auto number = to_number(value)) fill_edge_column(edge_column(column), *number);
}

void Draft::fill_node_column(std::string_view column, std::string_view value) {
  count_cells(labels.size() * (value.size() / sizeof(std::string)));
  for (NodeId node = 0; node < labels.size(); ++node) {
    const auto place = node_places_.find(column);
    const bool given = place != node_places_.end() &&
                       node < node_columns_[place->second].values.size() &&
                       !node_columns_[place->second].values[node].empty();
    if (!given) set_node_text(column, node, value);
  }
}

void Draft::note_undeclared_nodes() const {
  const auto declared = static_cast<NodeId>(std::count(declared_.begin(), declared_.end(), true));
  if (declared == labels.size()) return;
  const auto first = std::find(declared_.begin(), declared_.end(), false) - declared_.begin();
  text.context.warnings.add("{}: its edges add {} that it does not list, such as {}", text.name(),
                            counted(labels.size() - declared, "node"),
                            quote(labels.labels()[first]));
}

void Draft::note_other_graphs(std::uint64_t graphs) const {
  if (graphs > 1)
    text.context.warnings.add("{} holds {} graphs, and the first was read", text.name(), graphs);
}

void Draft::note_ignored_times() {
  if (text.settings.follows_times) {
    refuse(
        "{}: --temporal can't follow the spells and times of this format; save the contacts as a "
        "table with the columns source,target,time,end",
        text.name());
  }
  if (std::exchange(noted_times_, true)) return;
  text.context.warnings.add(
      "{}: times were ignored, so all that ever exists makes one static network", text.name());
}

bool Draft::relabel_by(std::string_view column, std::string_view old_name) {
  const auto place = node_places_.find(column);
  if (place == node_places_.end()) return false;
  NodeValues& names = node_columns_[place->second];
  LabelIndex renamed;
  for (NodeId node = 0; node < labels.size(); ++node) {
    const bool named = node < names.values.size() && !names.values[node].empty();
    renamed.add(named ? names.values[node] : labels.labels()[node]);
  }
  if (renamed.size() != labels.size()) {
    text.context.warnings.add("{}: not every node has a {} of its own, so nodes go by their ids",
                              text.name(), column);
    return false;
  }
  names.values.clear();
  std::swap(labels, renamed);
  if (old_name.empty() || node_places_.contains(old_name) || labels.labels() == renamed.labels())
    return true;
  for (NodeId node = 0; node < labels.size(); ++node) {
    set_node_text(old_name, node, renamed.labels()[node]);
  }
  return true;
}

void Draft::settle_direction(std::optional<bool> directed, RawNetwork& raw) const {
  const bool has_arcs = usual_direction_ == Direction::directed ||
                        std::ranges::count(directions_, Direction::directed) > 0;
  raw.directed = directed.value_or(raw.rows.empty() ? declared_directed : has_arcs);
  if (!raw.directed) return;
  const std::size_t listed = raw.rows.size();
  for (std::size_t row = 0; row < listed; ++row) {
    const Direction direction = directions_.empty() ? usual_direction_ : directions_[row];
    const auto [source, target] = raw.rows[row];
    const bool both_ways =
        has_arcs ? direction != Direction::directed : direction == Direction::mutual;
    if (!both_ways || source == target) continue;
    raw.rows.push_back({target, source});
    if (!raw.layer_names.empty()) raw.layer_of_row.push_back(raw.layer_of_row[row]);
    for (EdgeColumn& column : raw.edge_columns) column.values.push_back(column.values[row]);
  }
  if (has_arcs && raw.rows.size() > listed) {
    text.context.warnings.add(
        "{} has both arcs and undirected edges; each edge became an arc each way", text.name());
  }
}

FileNetwork Draft::finish(std::optional<bool> directed) && {
  FileNetwork file;
  file.unusable_columns = std::move(unusable_columns);
  file.time_scale = time_scale;
  file.filtered = filtered;
  file.raw.edge_columns = std::move(whole_columns);
  std::vector<std::string> names;
  for (EdgeValues& column : edge_columns_) {
    names.push_back(quote(column.name));
    if (const auto fault = column.numbers.fault()) {
      file.unusable_columns[lower(column.name)] = text.place(fault->line) + ": " + fault->cause;
    } else if (!column.values.empty()) {
      if (text.settings.wants_column(column.name))
        column.numbers.note_doubt(text.name(), text.context.warnings);
      count_cells(rows.size() - column.values.size());
      column.values.resize(rows.size(), no_value);
      file.raw.edge_columns.push_back({column.name, std::move(column.values)});
    }
  }
  for (const NodeValues& column : node_columns_) {
    if (column.values.empty()) continue;
    count_cells(labels.size() - column.values.size());
    TextList values;
    for (const std::string& value : column.values) values.push_back(value);
    while (values.size() < labels.size()) values.push_back("");
    file.raw.node_columns.push_back({column.name, std::move(values)});
  }
  file.raw.labels = labels.take_labels();
  file.raw.rows = std::move(rows);
  layers_.move_to(file.raw, names);
  settle_direction(directed, file.raw);
  return file;
}

}  // namespace netspread
