#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "network/build.hpp"
#include "network/label_index.hpp"

namespace netspread {

/// Headerless rows `time i j` look just like `i j weight`. This watches the third column, and tells
/// afterwards whether the second and third are the likelier pair of labels.
class ColumnGuard {
 public:
  void see(std::string_view third_cell) {
    if (watching_ && value_of_row_.size() < most_rows) remember(third_cell);
  }

  /// `labels` and `rows` are what the first two columns gave.
  bool suspects_time_first(const LabelIndex& labels, std::span<const EdgeRow> rows) const;

 private:
  static constexpr std::size_t most_rows = 1 << 20;

  void remember(std::string_view cell);

  bool watching_ = true;
  LabelIndex values_;
  std::vector<NodeId> value_of_row_;
};

}  // namespace netspread
