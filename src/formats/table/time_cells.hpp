#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/dates.hpp"
#include "formats/readers/draft.hpp"
#include "formats/table/edge_layout.hpp"

namespace netspread {

/// The times, ends and durations of an edge list that aren't plain numbers. They stay text until
/// the file ends, since its last row may be the one that tells day from month.
class TimeCells {
 public:
  /// Call it before the reader's sample is used up.
  TimeCells(const RowReader& reader, const EdgeLayout& layout);

  bool empty() const { return columns_.empty(); }
  bool reads(std::size_t column) const;
  /// Rows that are not `kept` only help to tell day from month.
  void add(const Cells& cells, bool kept);
  /// Gives the draft its columns, or the reasons why they can't be used.
  void finish(Draft& draft) const;

 private:
  struct Column {
    std::string role;
    std::size_t place;
    TextList cells;
  };

  void read_moments(const Column& column, Draft& draft) const;
  void read_durations(const Column& column, Draft& draft) const;

  const RowReader& reader_;
  std::vector<Column> columns_;
  std::vector<std::uint64_t> lines_;
  std::optional<std::size_t> date_;
  std::optional<DateOrder> given_order_;
  DateOrderFinder finder_;
  bool compact_ = false;
};

}  // namespace netspread
