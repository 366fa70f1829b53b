// Delimited edge lists, streamed: memory holds the rows as numbers, never the text.
#include <algorithm>

#include <map>
#include "base/text.hpp"
#include "formats/readers/collection_comments.hpp"
#include "formats/readers/dropped_text.hpp"
#include "formats/readers/readers.hpp"
#include "formats/table/column_guard.hpp"
#include "formats/table/column_note.hpp"
#include "formats/table/edge_layout.hpp"
#include "formats/table/first_row.hpp"
#include "formats/table/label_spelling.hpp"
#include "formats/table/row_filter.hpp"
#include "formats/table/time_cells.hpp"

namespace netspread {
namespace {

constexpr std::string_view width_advice =
    "quote labels that hold the separator, or use --separator or --columns source,target";

class EdgeListReader {
 public:
  EdgeListReader(RowReader& reader, Draft& draft)
      : reader_(reader),
        draft_(draft),
        warnings_(draft.text.context.warnings),
        layout_(find_edge_layout(reader, draft.text.settings.columns.use())),
        filter_(reader, layout_),
        times_(reader, layout_),
        removes_edges_(is_konect_dynamic(reader)),
        two_mode_(konect_kind(reader) == "bip"),
        direction_(konect_kind(reader) == "asym" ? Direction::directed : Direction::undirected) {
    const std::size_t width = layout_.names.size();
    if (layout_.guessed && width > widest_unnamed_edge_list) {
      refuse(
          "{} has {} columns and no header; name the first ones, as in --columns source,target, "
          "or use --format matrix",
          draft.text.name(), width);
    }
    if (layout_.named_by_user && !reader.sample.empty() && reader.usual_width() < width) {
      refuse("--columns names {} columns, but {} has {}; name fewer, or use --separator", width,
             draft.text.name(), reader.usual_width());
    }
    for (std::size_t column = 0; column < width; ++column) {
      if (!layout_.names[column].empty() && !times_.reads(column)) plan_column(column);
    }
  }

  void read() {
    // These look at the sample, which reading uses up.
    const std::string misplaced_ends = layout_.guessed ? misplaced_ends_fault(reader_) : "";
    const bool column_numbers = starts_with_column_numbers(reader_);
    const std::size_t width = reader_.usual_width();
    reader_.note_labels_in(layout_.source);
    reader_.note_labels_in(layout_.target);
    read_rows();
    refuse_time_first();
    if (!misplaced_ends.empty()) refuse("{}: {}", draft_.text.name(), misplaced_ends);
    filter_.finish();
    draft_.filtered = true;
    times_.finish(draft_);
    apply_konect_sizes(reader_, draft_.rows.size() + dropped_rows_, draft_);
    note_snap_direction(reader_);
    note_what_was_read();
    const bool may_be_header = layout_.header.empty() && !reader_.known_header().has_value();
    if (may_be_header && filter_.empty() && (layout_.guessed || layout_.named_by_user)) {
      note_odd_first_row(draft_, column_numbers, width);
    }
    note_doubtful_labels(draft_.labels, 0, draft_.text);
  }

 private:
  void read_rows() {
    const bool only_ends = layout_.names.size() == 2 && !two_mode_ && filter_.empty();
    for (Cells cells; reader_.next(cells);) {
      if (!layout_.header.empty() && std::ranges::equal(cells, layout_.header)) continue;
      read_row(cells);
      if (only_ends) read_number_pairs();
    }
    const TextList& isolated = reader_.isolated_nodes;
    for (std::size_t i = 0; i < isolated.size(); ++i) draft_.labels.add(isolated[i]);
  }

  void refuse_time_first() const {
    if (guard_.suspects_time_first(draft_.labels, draft_.rows)) {
      refuse(
          "{} has no header, and its first column looks like a time or a row number; name the "
          "columns: --columns time,source,target, or else --columns source,target,weight",
          draft_.text.name());
    }
  }

  void note_what_was_read() {
    for (const auto& [column, values] : values_) {
      const std::string& name = layout_.names[column];
      // Times and weights that are ignored get notes of their own.
      const bool known = is_one_of(name, "time end") || names_weight(name);
      if (!known && !draft_.text.settings.wants_column(name) && !layout_.named_by_user)
        unused_.try_emplace(column);
    }
    std::erase_if(unused_, [&](const auto& entry) { return filter_.reads(entry.first); });
    if (dict_column_) layout_.names[*dict_column_].clear();
    layout_.guessed &= !dict_column_;
    note_columns(layout_, unused_, draft_.text);
    if (lone_nodes_ > 0) {
      warnings_.add("{}: {} had no target, and gave a node but no edge", draft_.text.name(),
                    counted(lone_nodes_, "row"));
    }
  }

  void plan_column(std::size_t column) {
    const std::string& name = layout_.names[column];
    const auto first_cell = [&] {
      const bool there = !reader_.sample.empty() && column < reader_.sample.front().cells.size();
      return there ? lower(reader_.sample.front().cells[column]) : "";
    };
    const auto names_direction = [&](const SampleRow& row) {
      return column < row.cells.size() && direction_named(row.cells[column]);
    };
    if (lower(name) == "type" && std::ranges::any_of(reader_.sample, names_direction)) {
      type_column_ = column;
    } else if (layout_.guessed && is_python_dict(first_cell())) {
      dict_column_ = column;
    } else {
      values_.emplace_back(column, draft_.edge_column(name, reader_.separator() == ';'));
    }
  }

  void read_number_pairs() {
    constexpr std::size_t look_ahead = 16;
    reader_.next_number_pairs(pairs_);
    for (std::size_t i = 0; i < pairs_.size(); ++i) {
      if (i + look_ahead < pairs_.size()) {
        for (const std::uint32_t number : pairs_[i + look_ahead])
          draft_.labels.expect_number(number);
      }
      const NodeId source = draft_.labels.add_number(pairs_[i][layout_.source]);
      draft_.add_edge(source, draft_.labels.add_number(pairs_[i][layout_.target]), direction_);
    }
  }

  void read_row(Cells& cells) {
    const std::size_t width = layout_.names.size();
    if (cells.size() <= std::max(layout_.source, layout_.target)) {
      fail(
          fmt::format("this row has only {}, {}, and an edge needs a source and a target; "
                      "complete it, or name the separator with --separator",
                      counted(cells.size(), "cell"), quote(cells[0])));
    }
    if (!layout_.named_by_user) reader_.check_width(cells, width, width_advice);
    for (std::size_t column = std::max(width, widest_); column < cells.size(); ++column) {
      if (cells[column].empty()) continue;
      unused_.try_emplace(column, looks_numeric(cells[column]) ? "" : cells[column]);
      widest_ = column + 1;
    }
    cells.resize(width);
    if (cells[layout_.source].empty()) fail_for_empty_end("source", layout_.source);
    const NodeId source = end_node(cells, 0);
    if (cells[layout_.target].empty()) return count_lone_node(cells);
    const NodeId target = end_node(cells, 1);
    const bool kept = filter_.empty() || filter_.keeps(cells);
    if (!times_.empty()) times_.add(cells, kept);
    if (!kept) {
      ++dropped_rows_;
      return;
    }
    if (removes_edges_ && width > 2 && cells[2].starts_with('-')) {
      fail(
          "this row removes an edge, which can't be followed; --where \"weight > 0\" keeps every "
          "edge that was ever added");
    }
    draft_.add_edge(source, target, type_column_ ? direction_in(cells[*type_column_]) : direction_);
    for (const auto& [column, values] : values_) {
      if (draft_.edge_column_has_text(values)) continue;
      draft_.set_edge_text(values, cells[column], reader_.line());
      if (draft_.edge_column_has_text(values)) unused_.try_emplace(column, cells[column]);
    }
    if (dict_column_) {
      read_dict(cells[*dict_column_]);
    } else if (layout_.guessed && width > 2) {
      guard_.see(cells[2]);
    }
  }

  /// Side 0 is the source. A frame's text comes coded, so each label is looked up only once.
  NodeId end_node(const Cells& cells, std::size_t side) {
    const std::size_t column = side == 0 ? layout_.source : layout_.target;
    const auto look_up = [&] { return node(cells[column], side == 0 ? "left" : "right"); };
    const auto code = reader_.code_in(column);
    if (!code) return look_up();
    constexpr NodeId unseen = UINT32_MAX;
    std::vector<NodeId>& nodes = nodes_by_code_[side];
    if (*code >= nodes.size()) nodes.resize(*code + 1, unseen);
    if (nodes[*code] == unseen) nodes[*code] = look_up();
    return nodes[*code];
  }

  NodeId node(std::string_view label, std::string_view side) {
    if (!two_mode_ && !is_numpy_number(label)) return draft_.labels.add(label);
    if (!two_mode_) return draft_.labels.add(shortener_.shorten(label));
    // KONECT numbers the two sides apart, each from 1.
    const NodeId node = draft_.labels.add(fmt::format("{}-{}", side, label));
    draft_.set_node_text("mode", node, side == "left" ? "1" : "2");
    return node;
  }

  /// If the header did not name the ends, the likelier cause is that they are in other columns.
  void fail_for_empty_end(const char* end, std::size_t column) {
    const std::string title = column < layout_.titles.size() ? layout_.titles[column] : "";
    if (layout_.named_by_user || layout_.names.size() == 2 || plain_name(title) == end)
      draft_.text.fail_at(reader_.line(), "the {} is empty; fill it in or remove the row", end);
    draft_.text.fail_at(reader_.line(),
                        "column {} was taken for the {}, and is empty here; name the right columns "
                        "with --columns, or else fill it in",
                        title.empty() ? std::to_string(column + 1) : quote(title), end);
  }

  void count_lone_node(const Cells& cells) {
    for (const auto& value : values_) {
      if (!cells[value.first].empty() && names_weight(layout_.names[value.first]))
        fail_for_empty_end("target", layout_.target);
    }
    ++lone_nodes_;
  }

  /// Gephi's Type column.
  Direction direction_in(std::string_view cell) const {
    const auto direction = direction_named(cell);
    if (!direction) fail(fmt::format("the type {} is not Directed or Undirected", quote(cell)));
    return *direction;
  }

  /// NetworkX's `{'weight': 2.5, 'kind': 'a, b'}`.
  void read_dict(std::string_view cell) {
    if (!cell.starts_with('{') || !cell.ends_with('}')) {
      fail(fmt::format("{} is not like {{'weight': 2}}, as in the rows above", quote(cell)));
    }
    int depth = 0;
    char open_quote = 0;
    for (std::size_t start = 1, at = 1; at < cell.size(); ++at) {
      const char letter = cell[at];
      if (open_quote != 0) {
        if (letter == open_quote) open_quote = 0;
        if (letter == '\\') ++at;
      } else if (at + 1 == cell.size() || (letter == ',' && depth == 0)) {
        read_dict_entry(trim(cell.substr(start, at - start)));
        start = at + 1;
      } else if (letter == '\'' || letter == '"') {
        open_quote = letter;
      } else {
        depth += (letter == '(' || letter == '[' || letter == '{') -
                 (letter == ')' || letter == ']' || letter == '}');
      }
    }
  }

  void read_dict_entry(std::string_view entry) {
    const std::size_t end = entry.find("':", 1);
    if (!entry.starts_with('\'') || end == std::string_view::npos) return;
    std::string_view value = trim(entry.substr(end + 2));
    if (value.starts_with("np.") && value.ends_with(')')) {  // np.float64(2.5)
      value.remove_suffix(1);
      value.remove_prefix(value.find('(') + 1);
    }
    draft_.set_edge_text(draft_.edge_column(entry.substr(1, end - 1)), value, reader_.line());
  }

  [[noreturn]] void fail(std::string_view cause) const {
    draft_.text.fail_at(reader_.line(), "{}", cause);
  }

  RowReader& reader_;
  Draft& draft_;
  Warnings& warnings_;
  EdgeLayout layout_;
  RowFilter filter_;
  TimeCells times_;
  bool removes_edges_;
  bool two_mode_;
  Direction direction_;
  std::vector<std::pair<std::size_t, std::size_t>> values_;  // in the file, and in the draft
  std::optional<std::size_t> type_column_, dict_column_;
  std::vector<std::array<std::uint32_t, 2>> pairs_;
  std::array<std::vector<NodeId>, 2> nodes_by_code_;
  ColumnGuard guard_;
  std::uint64_t lone_nodes_ = 0;
  LabelShortener shortener_{draft_.text};
  std::uint64_t dropped_rows_ = 0;
  std::size_t widest_ = 0;
  std::map<std::size_t, std::string> unused_;  // columns, each with its first text
};

}  // namespace

void read_edge_list(RowReader& reader, Draft& draft) {
  EdgeListReader(reader, draft).read();
}

}  // namespace netspread
