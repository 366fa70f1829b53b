// The network's labels are known by now, which tells a header from a first node, and the column of
// labels from the others.
#include "formats/node_table.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/text.hpp"
#include "formats/draft.hpp"
#include "formats/row_reader.hpp"

namespace netspread {
namespace {

constexpr std::uint32_t no_row = UINT32_MAX;

bool names_labels(const std::string& name) {
  return is_one_of(plain_name(name), "id node nodeid name label vertex");
}

bool starts_with_node_header(const std::deque<SampleRow>& sample, const LabelIndex& labels) {
  const std::vector<std::string>& first = sample.front().cells;
  if (labels.find(first[0])) return false;
  if (first[0].empty() || names_labels(first[0])) return true;
  if (looks_numeric(first[0])) return false;
  // Values tend to be numbers or to come again, and names of columns do neither.
  for (std::size_t column = 1; column < first.size(); ++column) {
    const auto repeats = [&](const SampleRow& row) {
      return column < row.cells.size() && row.cells[column] == first[column] && row.cells != first;
    };
    if (first[column].empty()) continue;
    if (looks_numeric(first[column]) || std::ranges::any_of(sample, repeats)) {
      return looks_numeric(sample.back().cells[0]) && sample.size() > 2;
    }
  }
  return first.size() > 1 || looks_numeric(sample.back().cells[0]);
}

/// The column whose values are most often nodes, among the first and those named like labels.
std::size_t find_label_column(const std::vector<std::string>& names,
                              const std::deque<SampleRow>& sample, const LabelIndex& labels) {
  std::size_t best = 0;
  double best_score = -1;
  const bool after_index = names[0].empty() || names[0] == "Unnamed: 0";
  const bool any_named = std::ranges::any_of(names, names_labels);
  for (std::size_t column = 0; column < names.size(); ++column) {
    const bool named = names_labels(names[column]);
    if (column > 0 && !named && !(column == 1 && after_index && !any_named)) continue;
    std::set<NodeId> found;
    for (const SampleRow& row : sample) {
      const auto node = column < row.cells.size() ? labels.find(row.cells[column]) : std::nullopt;
      if (node) found.insert(*node);
    }
    // A row number can match as many nodes as the labels do, or more if the table has extra nodes.
    const double trust = named ? 2 : column == 0 && after_index ? 0.9 : 1;
    const double score = (static_cast<double>(found.size()) + 0.1) * trust;
    if (score > best_score) best = column;
    best_score = std::max(best_score, score);
  }
  return best;
}

/// In a column of numbers, NA is missing and a decimal comma is a point.
TextList with_plain_numbers(TextList values, bool decimal_commas) {
  NumberColumn numbers(decimal_commas);
  bool any_number = false;
  for (std::size_t i = 0; i < values.size() && !numbers.has_text(); ++i) {
    any_number |= !std::isnan(numbers.read(values[i], 0));
  }
  if (!any_number || numbers.fault()) return values;
  TextList plain;
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::string value(is_missing(values[i]) ? "" : values[i]);
    std::ranges::replace(value, ',', '.');
    plain.push_back(value);
  }
  return plain;
}

class NodeTable {
 public:
  NodeTable(const std::string& path, const TextList& network_labels, Job& job)
      : text_(path, "nodes", job), reader_(text_, std::nullopt) {
    for (std::size_t node = 0; node < network_labels.size(); ++node)
      labels_.add(network_labels[node]);
    known_ = labels_.size();
    if (reader_.sample.empty()) refuse("{} is empty; give it a row for each node", text_.name());
    read_header();
    for (Cells cells; reader_.next(cells);) {
      if (!std::ranges::equal(cells, header_)) read_row(cells);
    }
    row_of_node_.resize(labels_.size(), no_row);
  }

  void add_to(RawNetwork& raw) {
    note_coverage(raw);
    std::vector<NodeId> nodes;
    for (NodeId node = 0; node < labels_.size(); ++node) {
      if (strays_.contains(node)) continue;
      nodes.push_back(node);
      if (node < known_) continue;
      raw.labels.push_back(labels_.labels()[node]);
      for (NodeColumn& column : raw.node_columns) column.values.push_back("");
    }
    for (std::size_t column = 0; column < names_.size(); ++column) {
      if (column == label_column_ || names_[column].empty()) continue;
      TextList values;
      for (const NodeId node : nodes) {
        values.push_back(row_of_node_[node] == no_row ? "" : cells_[column][row_of_node_[node]]);
      }
      const auto same_name = [&](const NodeColumn& old) { return old.name == names_[column]; };
      if (std::erase_if(raw.node_columns, same_name) > 0) {
        text_.job.warnings.add("the column {} of {} replaces the network's own",
                               quote(names_[column]), text_.name());
      }
      raw.node_columns.push_back(
          {names_[column], with_plain_numbers(std::move(values), reader_.separator() == ';')});
    }
  }

 private:
  void read_header() {
    if (!labels_.find(reader_.sample.front().cells[0])) reader_.drop_titles();
    const std::size_t width = reader_.usual_width();
    if (starts_with_node_header(reader_.sample, labels_)) {
      names_ = header_ = std::move(reader_.sample.front().cells);
      reader_.sample.pop_front();
      if (reader_.has_row_names(names_.size())) names_.insert(names_.begin(), "");
      if (!header_[0].empty() && std::ranges::none_of(header_, names_labels)) {
        text_.job.warnings.add("{}: the first row, starting {}, was taken for a header",
                               text_.name(), quote(header_[0]));
      }
    } else if (auto commented = reader_.commented_header();
               commented.size() == width && names_labels(commented[0])) {
      names_ = std::move(commented);
    } else {
      while (names_.size() < width) names_.push_back(fmt::format("c{}", names_.size() + 1));
    }
    if (names_.size() > max_columns)
      text_.fail_at(0, "a table may have {} columns at most", max_columns);
    for (const std::string& name : names_) {
      if (!name.empty() && std::ranges::count(names_, name) > 1) {
        text_.fail_at(0, "two columns are called {}; rename one", quote(name));
      }
    }
    label_column_ = find_label_column(names_, reader_.sample, labels_);
    cells_.resize(names_.size());
  }

  void read_row(Cells& cells) {
    reader_.check_width(cells, names_.size(), "quote values that hold the separator");
    cells.resize(names_.size());
    const std::string_view label = cells[label_column_];
    if (label.empty())
      text_.fail_at(reader_.line(), "the label is empty; fill it in or remove the row");
    const NodeId node = labels_.add(label);
    row_of_node_.resize(labels_.size(), no_row);
    if (row_of_node_[node] != no_row) return compare_with_earlier_row(node, cells);
    row_of_node_[node] = static_cast<std::uint32_t>(lines_.size());
    lines_.push_back(reader_.line());
    for (std::size_t column = 0; column < cells.size(); ++column)
      cells_[column].push_back(cells[column]);
  }

  /// Rows that disagree about a node outside the network are placeholders, such as a spare badge.
  void compare_with_earlier_row(NodeId node, const Cells& cells) {
    const std::uint32_t row = row_of_node_[node];
    for (std::size_t column = 0; column < cells.size(); ++column) {
      if (names_[column].empty() || cells[column] == cells_[column][row]) continue;
      if (node < known_) {
        text_.fail_at(reader_.line(),
                      "node {} has {} in the column {}, but {} on line {}; keep one row",
                      quote(cells[label_column_]), quote(cells[column]), quote(names_[column]),
                      quote(cells_[column][row]), lines_[row]);
      }
      strays_.insert(node);
    }
  }

  void note_coverage(const RawNetwork& raw) {
    Warnings& warnings = text_.job.warnings;
    const auto label = [&](std::size_t node) { return quote(labels_.labels()[node]); };
    const auto unlisted = static_cast<std::uint64_t>(std::ranges::count(row_of_node_, no_row));
    if (lines_.empty()) refuse("{} has a header but no rows; add the nodes", text_.name());
    if (unlisted == known_ && !raw.rows.empty() && lines_.size() > 1) {
      refuse(
          "{}: none of its labels, such as {}, is in the network, whose nodes are like {}; put "
          "the labels in the first column",
          text_.name(), label(known_), label(0));
    }
    if (unlisted > 0 && names_.size() > 1) {
      warnings.add("{} has no row for {}, such as {}", text_.name(), counted(unlisted, "node"),
                   label(std::ranges::find(row_of_node_, no_row) - row_of_node_.begin()));
    }
    if (!strays_.empty()) {
      warnings.add("{}: left out {} that no edge has and whose rows disagree, such as {}",
                   text_.name(), counted(strays_.size(), "label"), label(*strays_.begin()));
    }
    NodeId first_new = known_;
    while (strays_.contains(first_new)) ++first_new;
    if (first_new < labels_.size()) {
      warnings.add("{} adds {} without edges, such as {}", text_.name(),
                   counted(labels_.size() - known_ - strays_.size(), "node"), label(first_new));
    }
  }

  TextReader text_;
  RowReader reader_;
  LabelIndex labels_;
  NodeId known_ = 0;  // how many of them the network had
  std::vector<std::string> header_, names_;
  std::size_t label_column_ = 0;
  std::vector<TextList> cells_;  // by column, then row
  std::vector<std::uint64_t> lines_;
  std::vector<std::uint32_t> row_of_node_;
  std::set<NodeId> strays_;
};

}  // namespace

void add_node_table(RawNetwork& raw, const std::string& path, Job& job) {
  NodeTable(path, raw.labels, job).add_to(raw);
}

}  // namespace netspread
