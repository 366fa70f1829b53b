// The network's labels are known by now, which tells a header from a first node, and the column of
// labels from the others.
#include "formats/table/node_table.hpp"

#include <algorithm>
#include <cmath>
#include <ranges>
#include <set>

#include <deque>
#include "base/text.hpp"
#include "formats/readers/draft.hpp"
#include "formats/table/first_row.hpp"
#include "formats/table/label_column.hpp"
#include "formats/table/label_spelling.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {
namespace {

constexpr std::uint32_t no_row = UINT32_MAX;

/// Whether R left out the name above the first column.
bool lacks_first_name(const RowReader& reader) {
  const std::size_t width = reader.sample.front().cells.size() + 1;
  return reader.sample.size() > 1 && reader.quotes_first_cells() &&
         std::all_of(reader.sample.begin() + 1, reader.sample.end(),
                     [&](const SampleRow& row) { return row.cells.size() == width; });
}

bool is_node_header(const RowReader& reader, std::size_t top, const LabelIndex& labels) {
  const std::deque<SampleRow>& sample = reader.sample;
  const std::vector<std::string>& first = sample[top].cells;
  if (labels.find(first[0])) return false;
  if (first[0].empty() || names_labels(first[0])) return true;
  if (looks_numeric(first[0])) {
    return starts_with_column_numbers(reader) && !looks_numeric(sample.back().cells[0]);
  }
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

/// pandas and R write no name above their index, so the header of one attribute is like a title.
bool is_lone_attribute_name(const RowReader& reader, std::size_t row, const LabelIndex& labels) {
  const std::vector<std::string>& cells = reader.sample[row].cells;
  const auto has_two_columns = [](const SampleRow& any) {
    return std::ranges::all_of(any.cells | std::views::drop(2), &std::string::empty);
  };
  if (!std::ranges::all_of(reader.sample, has_two_columns)) return false;
  const bool from_r = cells.size() == 1 && reader.quotes_first_cells();
  return (cells[0].empty() || from_r) && !is_node_header(reader, row + 1, labels);
}

/// In a column of numbers, NA is missing and a decimal comma is a point.
TextList with_plain_numbers(TextList values, const RowReader& reader) {
  NumberColumn numbers(reader.separator() == ';');
  std::vector<double> read;
  for (std::size_t i = 0; i < values.size() && !numbers.has_text(); ++i) {
    read.push_back(numbers.read(values[i], 0));
  }
  const bool any_number = std::ranges::any_of(read, [](double one) { return !std::isnan(one); });
  if (!any_number || numbers.fault()) return values;
  if (numbers.has_doubt())
    reader.text.context.warnings.add(
        "{}: points were read as decimal, but numbers such as 1.200 could hold thousands; if so, "
        "remove the points",
        reader.text.name());
  TextList plain;
  for (std::size_t i = 0; i < values.size(); ++i) {
    std::string value(is_missing(values[i]) ? "" : values[i]);
    std::ranges::replace(value, ',', '.');
    // A spelling stays unless its marks part thousands.
    if (value.find_first_of("0123456789") != std::string::npos && to_number(value) != read[i]) {
      value = fmt::format("{}", read[i]);
    }
    plain.push_back(value);
  }
  return plain;
}

void note_twin_values(const TextList& values, const std::string& column, TextReader& text) {
  constexpr NodeId most_groups = 10'000;
  LabelIndex groups;
  for (std::size_t i = 0; i < values.size() && groups.size() < most_groups; ++i) {
    if (!is_missing(values[i]) && !looks_numeric(values[i])) groups.add(values[i]);
  }
  if (const auto twins = find_twin_labels(groups, 0)) {
    text.context.warnings.add(
        "{}: {} and {} are different values of {}; if they mean one, write them alike", text.name(),
        quote(twins->first), quote(twins->second), quote(column));
  }
}

/// A comment is a header if it starts like one, or is single words between the table's separators.
bool is_commented_node_header(const std::vector<std::string>& names, const RowReader& reader,
                              const LabelIndex& labels) {
  if (names.empty() || names.size() != reader.usual_width()) return false;
  if (names_labels(names[0]) || plain_name(names[0]) == "index") return true;
  const auto is_name = [](const std::string& name) {
    return name.find(' ') == std::string::npos && !looks_numeric(name);
  };
  return reader.separator() != blanks &&
         reader.top_comments().back().find(reader.separator()) != std::string::npos &&
         !labels.find(names[0]) && std::ranges::all_of(names, is_name);
}

class NodeTable {
 public:
  NodeTable(OpenedFile file, const TextList& network_labels, Context& context)
      : text_(std::move(file), context), reader_(text_, std::nullopt) {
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
    note_doubtful_labels(labels_, known_, text_);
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
      note_twin_values(values, names_[column], text_);
      const auto same_name = [&](const NodeColumn& old) { return old.name == names_[column]; };
      if (std::erase_if(raw.node_columns, same_name) > 0) {
        text_.context.warnings.add("the column {} of {} replaces the network's own",
                                   quote(names_[column]), text_.name());
      }
      raw.node_columns.push_back({names_[column], with_plain_numbers(std::move(values), reader_)});
    }
  }

 private:
  void drop_titles() {
    const std::size_t most = reader_.title_rows();
    std::size_t titles = 0;
    while (titles < most && !labels_.find(reader_.sample[titles].cells[0]) &&
           !is_lone_attribute_name(reader_, titles, labels_)) {
      ++titles;
    }
    reader_.drop_titles(titles);
  }

  void read_header() {
    drop_titles();
    const std::size_t width = reader_.usual_width();
    if (lacks_first_name(reader_)) {
      std::vector<std::string>& first = reader_.sample.front().cells;
      if (!labels_.find(first[0])) first.insert(first.begin(), "");
    }
    if (reader_.known_header().value_or(is_node_header(reader_, 0, labels_))) {
      names_ = header_ = std::move(reader_.sample.front().cells);
      reader_.sample.pop_front();
      if (!header_[0].empty() && std::ranges::none_of(header_, names_labels)) {
        text_.context.warnings.add("{}: the first row, starting {}, was taken for a header",
                                   text_.name(), quote(header_[0]));
      }
    } else if (auto commented = reader_.commented_header();
               is_commented_node_header(commented, reader_, labels_)) {
      names_ = std::move(commented);
    } else {
      while (names_.size() < width) names_.push_back(fmt::format("c{}", names_.size() + 1));
      if (width > 1)
        text_.context.warnings.add("{} has no header, so its columns are called c1 to c{}",
                                   text_.name(), width);
    }
    if (names_.size() > max_columns)
      text_.fail_at(0, "a table may have {} columns at most", max_columns);
    for (const std::string& name : names_) {
      if (!name.empty() && std::ranges::count(names_, name) > 1) {
        text_.fail_at(0, "two columns are called {}; rename one", quote(name));
      }
    }
    label_column_ = find_label_column(names_, reader_, labels_);
    reader_.note_labels_in(label_column_);
    cells_.resize(names_.size());
  }

  void read_row(Cells& cells) {
    reader_.check_width(cells, names_.size(), "quote values that hold the separator");
    cells.resize(names_.size());
    const std::string_view label = cells[label_column_];
    if (label.empty())
      text_.fail_at(reader_.line(), "the label is empty; fill it in or remove the row");
    const NodeId node = labels_.add(labels_.find(label) ? label : shortener_.shorten(label));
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

  [[noreturn]] void refuse_strangers() const {
    const auto twins = find_twin_labels(labels_, known_);
    if (twins && *labels_.find(twins->first) < known_) {
      refuse("{}: none of its labels is in the network, as {} is not {}; write them alike",
             text_.name(), quote(twins->second), quote(twins->first));
    }
    refuse(
        "{}: none of its labels, such as {}, is in the network, whose nodes are like {}; put the "
        "labels in the first column",
        text_.name(), quote(labels_.labels()[known_]), quote(labels_.labels()[0]));
  }

  void note_coverage(const RawNetwork& raw) {
    Warnings& warnings = text_.context.warnings;
    const auto label = [&](std::size_t node) { return quote(labels_.labels()[node]); };
    const auto unlisted = static_cast<std::uint64_t>(std::ranges::count(row_of_node_, no_row));
    if (lines_.empty()) refuse("{} has a header but no rows; add the nodes", text_.name());
    const bool has_edges = known_ > 0 && (!raw.rows.empty() || !raw.layer_names.empty());
    if (unlisted == known_ && has_edges && lines_.size() > 1) refuse_strangers();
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
    if (known_ > 0 && first_new < labels_.size()) {
      warnings.add("{} adds {} without edges, such as {}", text_.name(),
                   counted(labels_.size() - known_ - strays_.size(), "node"), label(first_new));
    }
  }

  TextReader text_;
  RowReader reader_;
  LabelShortener shortener_{text_};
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

void add_node_table(RawNetwork& raw, OpenedFile file, Context& context) {
  NodeTable(std::move(file), raw.labels, context).add_to(raw);
}

}  // namespace netspread
