// Draws columns of a sweep against its axes, in memory that does not grow with the sweep.
//
// The numeric axis with the most values runs along x. A second one with many values makes a heat
// map; otherwise each combination of the other axes is a curve. Seeds are averaged over.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "report/chart.hpp"
#include "study/sweep_table.hpp"

namespace netspread {

inline constexpr std::size_t curves_per_chart = 8;
inline constexpr std::size_t charts_per_plot = 4;

bool is_numeric_axis(const Axis& axis);

class SweepPlot {
 public:
  /// `columns` are the table's, and share their charts.
  SweepPlot(const Study& study, const SweepTable& table, std::vector<std::string> columns);

  void add(Point point, const std::vector<std::string_view>& cells);
  std::vector<Chart> charts() const;

 private:
  struct Mean {
    double count = 0;
    double mean = 0;
    double scatter = 0;
    double se = 0;  // as the one point gave it
  };

  /// An axis of the chart, which shows every `stride`-th value.
  struct Shown {
    std::size_t axis = 0;
    std::uint32_t stride = 1;
    std::uint32_t size = 1;
  };

  Shown shown(std::size_t axis, std::uint32_t most) const;
  std::vector<std::string> labels_of(const Shown& side) const;
  std::string slice_name(std::size_t slice) const;
  const Mean& at(std::size_t slice, std::size_t row, std::size_t x) const;
  Chart blank_chart(std::size_t number) const;
  Chart heat_map(std::size_t slice) const;
  Chart::Trace curve(std::size_t slice, std::size_t column) const;
  Chart curves(std::size_t number, std::size_t first_slice, std::size_t end_slice) const;

  const Study& study_;
  std::vector<std::string> names_;
  std::vector<std::size_t> columns_;
  std::vector<std::optional<std::size_t>> errors_;  // the column of each one's standard error
  Shown x_;
  bool numeric_ = false;
  std::optional<Shown> y_;           // of a heat map
  std::vector<std::size_t> others_;  // each combination of these axes is a slice
  bool averaged_ = false;
  std::size_t all_slices_ = 1;
  std::size_t slices_per_chart_ = 1;
  std::size_t slices_ = 1;   // that are shown
  std::size_t rows_ = 1;     // of a slice: the columns, or the values along y
  std::vector<Mean> means_;  // [slice][row][x]
};

}  // namespace netspread
