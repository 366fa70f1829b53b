// The plotting area of an SVG chart, and the marks that go into it.
#pragma once

#include <fmt/format.h>

#include <iterator>
#include <string>

#include "report/page/scale.hpp"

namespace netspread {

struct ChartFrame {
  AxisScale x_scale;
  AxisScale y_scale;
  bool y_downwards = false;  // bars list their names from the top
  double left = 0;
  double right = 0;
  double top = 0;
  double bottom = 0;

  double x(double value) const { return left + x_scale.share(value) * (right - left); }
  double y(double value) const {
    const double share = y_scale.share(value);
    return top + (y_downwards ? share : 1 - share) * (bottom - top);
  }
};

template <typename... Args>
void append_to(std::string& text, fmt::format_string<Args...> format, Args&&... args) {
  fmt::format_to(std::back_inserter(text), format, std::forward<Args>(args)...);
}

/// Bands first, and then the rest, so that no band hides a line.
void draw_traces(std::string& svg, const Chart& chart, const ChartFrame& frame);

/// A trace's sample in the legend, 18 wide and centred on y.
void draw_sample(std::string& svg, const Chart::Trace& trace, double x, double y);

/// A heat map's cells, coloured by where `colours` puts their values.
void draw_cells(std::string& svg, const Chart& chart, const ChartFrame& frame,
                const AxisScale& colours);

}  // namespace netspread
