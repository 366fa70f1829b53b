#pragma once

#include <string>
#include <vector>

#include "formats/table/cells.hpp"
#include "formats/table/edge_layout.hpp"

namespace netspread {

/// Keeps the rows that meet all the user's conditions.
class RowFilter {
 public:
  /// Call it before the reader's sample is used up.
  RowFilter(const RowReader& reader, const EdgeLayout& layout);

  bool empty() const { return tests_.empty(); }
  bool reads(std::size_t column) const;
  bool keeps(const Cells& cells);
  /// Notes how many rows were kept, and refuses numbers that turned out to be ambiguous.
  void finish() const;

 private:
  struct Test {
    Condition condition;
    std::size_t column;
    NumberColumn numbers;
    std::optional<DateOrder> order;
  };

  bool passes(Test& test, std::string_view cell) const;
  /// The cell less the condition's value, if they are of one kind.
  std::optional<double> difference(Test& test, std::string_view cell) const;
  std::optional<double> time_difference(const Test& test, std::string_view cell) const;

  const RowReader& reader_;
  std::vector<Test> tests_;
  std::uint64_t seen_ = 0, kept_ = 0;
};

}  // namespace netspread
