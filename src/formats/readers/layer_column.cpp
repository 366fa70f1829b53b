#include "formats/readers/layer_column.hpp"

#include <algorithm>

#include "formats/table/cells.hpp"
#include "network/layers.hpp"

namespace netspread {

bool LayerColumn::is_called(std::string_view name) const {
  return text_.settings.layer && lower(*text_.settings.layer) == lower(name);
}

void LayerColumn::set(std::size_t row, std::string_view cell, std::uint64_t line) {
  const std::string_view name = trim(cell);
  auto found = std::ranges::find(names_, name);
  if (found == names_.end()) {
    const std::string column = quote(text_.settings.layer.value_or(""));
    if (is_missing(name)) {
      text_.fail_at(line, "the column {} is {}, so this edge has no layer; name one", column,
                    name.empty() ? "blank" : quote(name));
    }
    if (names_.size() == max_layers) {
      text_.fail_at(line,
                    "with {}, the column {} has more values than the {} layers that a network may "
                    "have; merge some, or give --layer another column",
                    quote(name), column, max_layers);
    }
    found = names_.emplace(found, name);
  }
  if (row >= of_row_.size()) of_row_.resize(row + 1, no_layer);
  of_row_[row] = static_cast<std::uint8_t>(found - names_.begin());
}

void LayerColumn::fill(std::size_t rows, std::string_view cell) {
  for (std::size_t row = 0; row < rows; ++row) {
    if (row >= of_row_.size() || of_row_[row] == no_layer) set(row, cell, 0);
  }
}

void LayerColumn::move_to(RawNetwork& raw, const std::vector<std::string>& columns) {
  const std::optional<std::string>& column = text_.settings.layer;
  if (!column) return;
  if (raw.rows.empty()) refuse("--layer: {} has no edges; leave it out", text_.name());
  if (names_.empty()) {
    refuse("--layer: {} has no edge column {} that could name layers; {}", text_.name(),
           quote(*column),
           columns.empty() ? "its edges have no other columns than their ends and times"
                           : "it has " + join(columns));
  }
  of_row_.resize(raw.rows.size(), no_layer);
  if (const auto blank = std::ranges::find(of_row_, no_layer); blank != of_row_.end()) {
    const auto [source, target] = raw.rows[blank - of_row_.begin()];
    refuse("{}: the edge {} - {} has no {}, and so no layer; name one", text_.name(),
           quote(raw.labels[source]), quote(raw.labels[target]), quote(*column));
  }
  raw.layer_names = std::move(names_);
  raw.layer_of_row = std::move(of_row_);
}

}  // namespace netspread
