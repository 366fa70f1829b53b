// A chart as plain data. The report draws it as SVG and Python draws it on Matplotlib, so a command
// describes its chart once. Long traces are thinned before either sees them.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/table.hpp"

namespace netspread {

struct Chart {
  struct Axis {
    std::string label;
    bool log = false;                // values that aren't positive are left out
    std::optional<double> low;       // by default the axis fits the data
    std::optional<double> high;      //
    std::vector<std::string> names;  // if any, position i on this axis is called names[i]
  };

  enum class Style {
    line,       // `low` and `high` make a band
    dashed,     // likewise
    marked,     // likewise, with a dot at each point; for a few points
    points,     // `low` and `high` make whiskers
    histogram,  // x holds the bins' edges, one more than y
    bars,       // level: x is the length, y the position in Chart::y.names; whiskers run along x
  };

  /// A point with a NaN is left out.
  struct Trace {
    std::string name;  // for the legend; may be empty
    Style style = Style::line;
    Numbers x;
    Numbers y;
    Numbers low;                      // empty, or one for each point
    Numbers high;                     //
    int colour = -1;                  // in the palette; by default the trace's own position
    std::vector<std::string> labels;  // of `points`: empty, or one to write beside each
  };

  /// A thin line across the chart, such as r0 = 1. The axis stretches to show it.
  struct ReferenceLine {
    std::string name;
    double at = 0;
    bool on_x = false;  // `at` is an x, so that the line is upright
  };

  /// A row above the chart for something that happens along x, with an upright line at `at`.
  struct Period {
    std::string name;
    double at = 0;
    double from = 0;
    double to = 0;
    bool uncertain = false;  // `from` and `to` are how `at` varies, and not how long it lasts
  };

  std::string name;  // a plain word, unique in its result: plot("curves"), curves.svg
  std::string title;
  std::string caption;  // what the marks mean, in a sentence or two
  Axis x;
  Axis y;
  std::vector<Trace> traces;
  std::vector<ReferenceLine> rules;

  // A heat map has no traces, but a value for each pair of names: row by row from y.names[0], which
  // is at the bottom. NaN is blank.
  Numbers cells;
  std::string cell_label;

  std::vector<Period> periods;
};

/// A bar for each name, the first on top. Set the title and x.label afterwards.
Chart bar_chart(std::string name, std::vector<std::string> names, Numbers values);

/// The edges of about so many equal bins that cover the values. Whole numbers get bins of whole
/// width.
Numbers bin_edges(std::span<const double> values, double wanted = 40);

/// The percentage of the values in each bin.
Chart::Trace histogram_trace(std::string name, std::span<const double> values, Numbers edges);

}  // namespace netspread
