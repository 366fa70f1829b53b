// Two columns of labels share many of their values and are seldom equal within a row. A time shares
// few with either, tends to rise down the file, and equals a label only by chance.
#include "formats/table/column_guard.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "formats/table/cells.hpp"

namespace netspread {
namespace {

struct ColumnEvidence {
  double first_overlap = 0;  // of the first two columns' sets of values: shared over all
  double later_overlap = 0;  // of the second and third
  std::size_t first_equal = 0;
  std::size_t later_equal = 0;
};

ColumnEvidence weigh_columns(const LabelIndex& labels, std::span<const EdgeRow> rows,
                             const LabelIndex& values, const std::vector<NodeId>& value_of_row) {
  ColumnEvidence evidence;
  std::vector<NodeId> node_of_value(values.size());
  for (NodeId value = 0; value < values.size(); ++value) {
    node_of_value[value] = labels.find(values.labels()[value]).value_or(labels.size());
  }
  constexpr char in_first = 1, in_second = 2;
  std::vector<char> seen(labels.size() + 1);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    seen[rows[row].source] |= in_first;
    seen[rows[row].target] |= in_second;
    evidence.first_equal += rows[row].source == rows[row].target;
    evidence.later_equal += rows[row].target == node_of_value[value_of_row[row]];
  }
  double used = 0, first_shared = 0, seconds = 0, later_shared = 0;
  for (const char where : seen) {
    used += where != 0;
    first_shared += where == (in_first | in_second);
    seconds += (where & in_second) != 0;
  }
  for (const NodeId node : node_of_value) later_shared += (seen[node] & in_second) != 0;
  evidence.first_overlap = first_shared / used;
  evidence.later_overlap = later_shared / (seconds + values.size() - later_shared);
  return evidence;
}

bool looks_like_date(std::string_view cell) {
  return cell.size() >= 5 && cell[0] >= '0' && cell[0] <= '9' && !to_number(cell) &&
         cell.find_first_not_of("0123456789-/:. TZ+") == std::string_view::npos &&
         cell.find_first_of("-/:") != std::string_view::npos;
}

struct FirstColumn {
  bool rises = true;          // it holds numbers, none below the one before
  bool like_a_clock = false;  // dates, or rising numbers of another kind than the second column's
};

FirstColumn inspect_first_column(const TextList& labels, std::span<const EdgeRow> rows) {
  const std::string_view first = labels[rows.front().source], second = labels[rows.front().target];
  if (looks_like_date(first)) return {true, !looks_like_date(second)};
  double last = -HUGE_VAL;
  bool round = rows.front().source != rows.back().source, fractions = false;
  for (const EdgeRow row : rows) {
    const auto time = to_number(labels[row.source]);
    if (!time || *time < last) return {false, false};
    last = *time;
    round = round && std::fmod(last, 10) == 0;
    fractions = fractions || std::fmod(last, 1) != 0;
  }
  constexpr double unix_times = 1e8;
  const double label = to_number(second).value_or(0);
  return {true, (round && std::fmod(label, 10) != 0) || (fractions && std::fmod(label, 1) == 0) ||
                    (last > unix_times && label < unix_times)};
}

}  // namespace

void ColumnGuard::remember(std::string_view cell) {
  // No label is missing, or a fraction.
  watching_ =
      !cell.empty() && (cell.find_first_of(".,") == std::string_view::npos || !looks_numeric(cell));
  if (watching_) value_of_row_.push_back(values_.add(cell));
}

bool ColumnGuard::suspects_time_first(const LabelIndex& labels,
                                      std::span<const EdgeRow> rows) const {
  rows = rows.first(std::min(rows.size(), most_rows));
  if (!watching_ || rows.empty() || value_of_row_.size() != rows.size()) return false;
  const ColumnEvidence evidence = weigh_columns(labels, rows, values_, value_of_row_);
  const FirstColumn first = inspect_first_column(labels.labels(), rows);
  const bool few_self_contacts = 20 * evidence.later_equal <= rows.size();
  if (first.like_a_clock && (few_self_contacts || evidence.first_overlap == 0)) return true;
  const auto numeric = [](const LabelIndex& index, NodeId id) {
    return looks_numeric(index.labels()[id]);
  };
  if (numeric(labels, rows[0].source) && !numeric(labels, rows[0].target) && !numeric(values_, 0) &&
      evidence.first_overlap == 0) {
    return true;
  }
  if (!few_self_contacts || evidence.later_overlap < 0.2) return false;
  return evidence.later_overlap > evidence.first_overlap ||
         (first.rises && evidence.first_equal > 0 && evidence.later_equal == 0);
}

}  // namespace netspread
