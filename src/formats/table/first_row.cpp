#include "formats/table/first_row.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "formats/table/end_columns.hpp"

namespace netspread {
namespace {

bool comes_again(const Draft& draft, NodeId node) {
  return std::any_of(draft.rows.begin() + 1, draft.rows.end(),
                     [&](EdgeRow row) { return row.source == node || row.target == node; });
}

/// Many true lists start with the edge 0,1. They go on to node 2, and come back to node 0.
bool counts_on_from_zero(const Draft& draft) {
  const EdgeRow next = draft.rows[1];
  return std::max(next.source, next.target) == 2 && draft.labels.labels()[2] == "2" &&
         comes_again(draft, 0);
}

/// A header of unknown names, or a line of sizes, gives nodes that are never seen again.
bool starts_with_strangers(const Draft& draft) {
  const TextList& labels = draft.labels.labels();
  if (labels.size() < 3) return false;
  const bool enough_rows = draft.rows.size() > 2;
  const bool sizes = enough_rows && labels[1] == std::to_string(draft.rows.size() - 1);
  const bool known = !named_end_columns({std::string(labels[0]), std::string(labels[1])}).empty();
  const bool words = !looks_numeric(labels[0]) && !looks_numeric(labels[1]) &&
                     (known || (labels[0].size() > 1 ? enough_rows : labels[2].size() > 1));
  return (sizes || (words && !comes_again(draft, 0))) && !comes_again(draft, 1);
}

}  // namespace

bool starts_with_column_numbers(const RowReader& reader) {
  if (reader.sample.empty() || reader.separator() == blanks || !reader.top_comments().empty()) {
    return false;
  }
  std::size_t number = 0;
  return std::ranges::all_of(reader.sample.front().cells, [&](const std::string& cell) {
    return cell == std::to_string(number++);
  });
}

void note_odd_first_row(const Draft& draft, bool column_numbers, std::size_t width) {
  if (draft.rows.size() < 2 || draft.rows[0].target != 1) return;
  const bool from_pandas = column_numbers && (width > 2 || !counts_on_from_zero(draft));
  if (!from_pandas && !starts_with_strangers(draft)) return;
  draft.text.context.warnings.add(
      "{}: the first row was read as an edge between {} and {}; if it is a header, put # before it",
      draft.text.name(), quote(draft.labels.labels()[0]), quote(draft.labels.labels()[1]));
}

}  // namespace netspread
