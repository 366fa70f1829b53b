#include <algorithm>
#include <cmath>
#include <map>

#include "report/page/frame.hpp"
#include "report/page/palette.hpp"

namespace netspread {
namespace {

using Trace = Chart::Trace;
using Style = Chart::Style;

std::string stroke_of(const Trace& trace) {
  // Dots tell apart the traces for which the palette has to repeat.
  const char* dashes = trace.style == Style::dashed ? R"( stroke-dasharray="5 3")"
                       : trace.colour >= hue::count ? R"( stroke-dasharray="1.5 2.5")"
                                                    : "";
  return fmt::format(R"(fill="none" stroke="{}" stroke-width="{}" stroke-linejoin="round"{})",
                     palette_colour(trace.colour), trace.style == Style::dashed ? 1.4 : 2, dashes);
}

bool is_shown(const Trace& trace, std::size_t i, const ChartFrame& frame) {
  return frame.x_scale.shows(trace.x[i]) && std::isfinite(trace.y[i]) &&
         (frame.y_scale.shows(trace.y[i]) || trace.y[i] > 0);
}

bool has_range(const Trace& trace, std::size_t i) {
  return !trace.low.empty() && !std::isnan(trace.low[i]) && !std::isnan(trace.high[i]);
}

void draw_band(std::string& svg, const Trace& trace, const ChartFrame& frame) {
  std::string points;
  const auto add = [&](std::size_t i, const Numbers& edge) {
    if (!frame.x_scale.shows(trace.x[i]) || !has_range(trace, i)) return;
    append_to(points, "{:.1f},{:.1f} ", frame.x(trace.x[i]), frame.y(edge[i]));
  };
  for (std::size_t i = 0; i < trace.low.size(); ++i) add(i, trace.high);
  for (std::size_t i = trace.low.size(); i-- > 0;) add(i, trace.low);
  if (points.empty()) return;
  append_to(svg, "<polygon points=\"{}\" fill=\"{}\" fill-opacity=\".16\"/>\n", points,
            palette_colour(trace.colour));
}

void draw_line(std::string& svg, const Trace& trace, const ChartFrame& frame) {
  std::string path;
  bool joined = false;
  for (std::size_t i = 0; i < trace.y.size(); ++i) {
    const bool shown = is_shown(trace, i, frame);
    if (shown) {
      append_to(path, "{}{:.1f},{:.1f}", joined ? 'L' : 'M', frame.x(trace.x[i]),
                frame.y(trace.y[i]));
    }
    joined = shown;
  }
  append_to(svg, "<path d=\"{}\" {}/>\n", path, stroke_of(trace));
}

void draw_dots(std::string& svg, const Trace& trace, const ChartFrame& frame) {
  append_to(svg, "<g fill=\"{}\">", palette_colour(trace.colour));
  for (std::size_t i = 0; i < trace.y.size(); ++i) {
    if (!is_shown(trace, i, frame)) continue;
    const double x = frame.x(trace.x[i]);
    if (trace.style == Style::points && has_range(trace, i)) {
      append_to(svg, R"(<path d="M{:.1f},{:.1f}V{:.1f}" stroke="{}"/>)", x, frame.y(trace.low[i]),
                frame.y(trace.high[i]), palette_colour(trace.colour));
    }
    append_to(svg, R"(<circle cx="{:.1f}" cy="{:.1f}" r="{}"/>)", x, frame.y(trace.y[i]),
              trace.y.size() > 60 ? 1.8 : 3);
  }
  svg += "</g>\n";
}

void draw_histogram(std::string& svg, const Trace& trace, const ChartFrame& frame, bool alone) {
  std::string path = fmt::format("M{:.1f},{:.1f}", frame.x(trace.x[0]), frame.bottom);
  for (std::size_t i = 0; i < trace.y.size(); ++i) {
    append_to(path, "V{:.1f}H{:.1f}", frame.y(trace.y[i]), frame.x(trace.x[i + 1]));
  }
  append_to(svg, "<path d=\"{0}V{1:.1f}\" fill=\"{2}\" fill-opacity=\"{3}\" stroke=\"{2}\"/>\n",
            path, frame.bottom, palette_colour(trace.colour), alone ? 0.7 : 0.35);
}

/// The bars of `count` traces share each row.
void draw_bars(std::string& svg, const Trace& trace, const ChartFrame& frame, double place,
               double count) {
  const double thickness = 0.72 / count;
  for (std::size_t i = 0; i < trace.x.size(); ++i) {
    if (!frame.x_scale.shows(trace.x[i])) continue;
    const double from = trace.y[i] + (place - count / 2) * thickness;
    const double base = frame.x(0), end = frame.x(trace.x[i]);
    append_to(svg, "<path d=\"M{0:.1f},{1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}Z\" fill=\"{4}\"/>\n", base,
              frame.y(from), end, frame.y(from + thickness), palette_colour(trace.colour));
    if (!has_range(trace, i)) continue;
    append_to(svg, "<path d=\"M{:.1f},{:.1f}v6v-3H{:.1f}v-3v6\" fill=\"none\" stroke=\"#222\"/>\n",
              frame.x(trace.low[i]), frame.y(from + thickness / 2) - 3, frame.x(trace.high[i]));
  }
}

}  // namespace

void draw_traces(std::string& svg, const Chart& chart, const ChartFrame& frame) {
  for (const Trace& trace : chart.traces) {
    if (trace.style != Style::points && trace.style != Style::bars) draw_band(svg, trace, frame);
  }
  const auto bar_traces = std::ranges::count(chart.traces, Style::bars, &Trace::style);
  double bars_drawn = 0;
  for (const Trace& trace : chart.traces) {
    if (trace.y.empty()) continue;
    if (trace.style == Style::histogram) {
      draw_histogram(svg, trace, frame, chart.traces.size() == 1);
    } else if (trace.style == Style::bars) {
      draw_bars(svg, trace, frame, bars_drawn++, static_cast<double>(bar_traces));
    } else {
      if (trace.style != Style::points) draw_line(svg, trace, frame);
      const bool dotted = trace.style == Style::points || trace.style == Style::marked;
      if (dotted || trace.y.size() == 1) draw_dots(svg, trace, frame);
    }
  }
}

void draw_sample(std::string& svg, const Trace& trace, double x, double y) {
  const std::string colour = palette_colour(trace.colour);
  if (trace.style == Style::histogram || trace.style == Style::bars) {
    append_to(svg, R"(<path d="M{:.1f},{:.1f}h14v10h-14Z" fill="{}"/>)", x + 4, y - 5, colour);
  } else if (trace.style == Style::points) {
    append_to(svg, R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="{}"/>)", x + 13, y, colour);
  } else {
    append_to(svg, R"(<path d="M{:.1f},{:.1f}h18" {}/>)", x, y, stroke_of(trace));
  }
}

void draw_cells(std::string& svg, const Chart& chart, const ChartFrame& frame,
                const AxisScale& colours) {
  std::map<std::string, std::string> paths;  // One for each colour keeps the file small.
  const std::size_t columns = chart.x.names.size();
  for (std::size_t i = 0; i < chart.cells.size(); ++i) {
    if (!std::isfinite(chart.cells[i])) continue;
    const std::size_t whole_rows = i / columns;
    const auto column = static_cast<double>(i % columns), row = static_cast<double>(whole_rows);
    append_to(paths[heat_colour(colours.share(chart.cells[i]))],
              "M{0:.1f},{1:.1f}H{2:.1f}V{3:.1f}H{0:.1f}Z", frame.x(column - 0.5),
              frame.y(row - 0.5), frame.x(column + 0.5), frame.y(row + 0.5));
  }
  for (const auto& [colour, path] : paths) {
    append_to(svg, "<path d=\"{}\" fill=\"{}\" shape-rendering=\"crispEdges\"/>\n", path, colour);
  }
}

}  // namespace netspread
