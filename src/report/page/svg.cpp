// Lays a chart out from the top down: title, legend, plotting area, axis, colour key.
#include "report/page/svg.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "report/page/frame.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"

namespace netspread {
namespace {

constexpr double chart_width = 420;
constexpr double chart_margin = 8;
constexpr double font_size = 13;
constexpr double line_height = 18;
constexpr double period_height = 24;

/// Every value that the x or the y axis has to reach.
Numbers values_along(const Chart& chart, bool along_x) {
  Numbers values;
  const auto add = [&](const Numbers& more) {
    values.insert(values.end(), more.begin(), more.end());
  };
  for (const Chart::Trace& trace : chart.traces) {
    const bool bars = trace.style == Chart::Style::bars;
    add(along_x ? trace.x : trace.y);
    if (along_x != bars) continue;
    add(trace.low);
    add(trace.high);
    if (bars || trace.style == Chart::Style::histogram) values.push_back(0);
  }
  for (const Chart::ReferenceLine& rule : chart.rules) {
    if (rule.on_x == along_x) values.push_back(rule.at);
  }
  return values;
}

bool has_labels(const Chart& chart) {
  return std::ranges::any_of(chart.traces, [](const auto& trace) { return !trace.labels.empty(); });
}

struct TextBox {
  double left, top, right, bottom;

  bool overlaps(const TextBox& other) const {
    return left < other.right && other.left < right && top < other.bottom && other.top < bottom;
  }
};

double widest_label(const AxisScale& scale) {
  double widest = 0;
  for (const auto& tick : scale.ticks()) widest = std::max(widest, text_width(tick.label));
  return widest * font_size;
}

class SvgWriter {
 public:
  explicit SvgWriter(const Chart& chart)
      : chart_(chart),
        bars_(std::ranges::count(chart.traces, Chart::Style::bars, &Chart::Trace::style)),
        frame_{AxisScale(chart.x, values_along(chart, true), bars_ > 0 || has_labels(chart)),
               AxisScale(chart.y, values_along(chart, false), true), bars_ > 0} {}

  std::string write() {
    add_title();
    add_legend();
    place_frame();
    add_y_axis();
    add_x_axis();
    if (!chart_.cells.empty()) add_heat_map();
    add_periods();
    draw_traces(svg_, chart_, frame_);
    add_point_labels();
    for (const Chart::ReferenceLine& rule : chart_.rules) add_rule(rule);
    return fmt::format(
        "<svg id=\"{0}\" xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {1} {2:.0f}\" "
        "width=\"{1}\" height=\"{2:.0f}\" role=\"img\" font-size=\"{3}\" fill=\"#222\" "
        "font-family=\"Helvetica, Arial, sans-serif\">\n<title>{4}</title>\n<desc>{5}</desc>\n"
        "<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{6}</svg>\n",
        escaped(chart_.name), chart_width, y_ + chart_margin, font_size, escaped(chart_.title),
        escaped(chart_.caption), svg_);
  }

 private:
  void add_text(double x, double y, std::string_view text, std::string_view anchor,
                std::string_view more = "") {
    append_to(svg_, "<text x=\"{:.1f}\" y=\"{:.1f}\" text-anchor=\"{}\"{}>{}</text>\n", x, y,
              anchor, more, escaped(text));
  }

  void add_title() {
    constexpr double room = (chart_width - 2 * chart_margin) / 16;  // Bold is a little wider.
    std::vector<std::string> lines(1);
    for (const std::string& word : split(chart_.title, ' ')) {
      if (!lines.back().empty() && text_width(lines.back() + word) > room) lines.emplace_back();
      lines.back() += word + ' ';
    }
    for (const std::string& line : lines) {
      y_ += line_height;
      add_text(chart_margin, y_, fitted(trim(line), room), "start",
               R"( font-size="15" font-weight="bold")");
    }
    y_ += 4;
  }

  void add_legend() {
    double x = chart_width;
    for (const Chart::Trace& trace : chart_.traces) {
      if (trace.name.empty()) continue;
      const std::string name = fitted(trace.name, 28);
      const double width = 23 + text_width(name) * font_size;
      if (x + width > chart_width - chart_margin) {
        x = chart_margin;
        y_ += line_height;
      }
      draw_sample(svg_, trace, x, y_ - 4.5);
      add_text(x + 23, y_, name, "start");
      x += width + 14;
    }
  }

  void place_frame() {
    const auto named_rule = [](const Chart::ReferenceLine& rule) {
      return rule.on_x && !rule.name.empty();
    };
    label_room_ = std::min(widest_label(frame_.y_scale), 170.0);
    frame_.left = chart_margin + (chart_.y.label.empty() ? 0 : line_height) + label_room_ + 7;
    frame_.right = chart_width - std::clamp(widest_label(frame_.x_scale) / 2 + 2, 14.0, 36.0);
    frame_.top = y_ + (std::ranges::any_of(chart_.rules, named_rule) ? 24 : 14);
    periods_top_ = y_ + 2;
    frame_.top += period_height * static_cast<double>(chart_.periods.size());
    const double row = 11 + 10 * static_cast<double>(bars_);
    const double rows = static_cast<double>(chart_.y.names.size());
    frame_.bottom = frame_.top + (bars_ > 0 ? std::max(rows, 2.0) * row : 215);
  }

  void add_y_axis() {
    const auto& ticks = frame_.y_scale.ticks();
    const double fitting = (frame_.bottom - frame_.top) / 15;
    const auto stride =
        static_cast<std::size_t>(std::ceil(static_cast<double>(ticks.size()) / fitting));
    for (std::size_t i = 0; i < ticks.size(); i += stride) {
      const double y = frame_.y(ticks[i].value);
      add_text(frame_.left - 6, y + 4.5, fitted(ticks[i].label, label_room_ / font_size + 0.01),
               "end");
      if (!chart_.y.names.empty()) continue;
      append_to(svg_, "<path d=\"M{:.1f},{:.1f}H{:.1f}\" stroke=\"#e6e6e6\"/>\n", frame_.left, y,
                frame_.right);
    }
    if (chart_.y.label.empty()) return;
    add_text(-(frame_.top + frame_.bottom) / 2, chart_margin + 9, fitted(chart_.y.label, 21),
             "middle", " transform=\"rotate(-90)\"");
  }

  /// Ticks and a label below `y_`. Labels that would overlap are left out.
  void add_ticks(const AxisScale& scale, std::string_view label) {
    const double length = frame_.right - frame_.left;
    const double needed = std::min(widest_label(scale), 72.0) + 6;
    double last = -chart_width;
    for (const auto& tick : scale.ticks()) {
      const double x = frame_.left + scale.share(tick.value) * length;
      if (x - last < needed) continue;
      last = x;
      append_to(svg_, "<path d=\"M{:.1f},{:.1f}v4\" stroke=\"#555\"/>", x, y_);
      add_text(x, y_ + line_height, fitted(tick.label, 72 / font_size), "middle");
    }
    y_ += 2 * line_height + 2;
    const std::string text = fitted(label, (chart_width - 2 * chart_margin) / font_size);
    const double furthest = chart_width - chart_margin - text_width(text) * font_size / 2;
    add_text(std::min(frame_.left + length / 2, furthest), y_, text, "middle");
  }

  void add_x_axis() {
    append_to(svg_, "<path d=\"M{:.1f},{:.1f}V{:.1f}H{:.1f}\" fill=\"none\" stroke=\"#555\"/>\n",
              frame_.left, frame_.top, frame_.bottom, frame_.right);
    y_ = frame_.bottom;
    add_ticks(frame_.x_scale, chart_.x.label);
  }

  void add_heat_map() {
    constexpr int shades = 64;
    const AxisScale colours({}, chart_.cells, false);
    draw_cells(svg_, chart_, frame_, colours);
    const double width = (frame_.right - frame_.left) / shades;
    for (int shade = 0; shade < shades; ++shade) {
      append_to(svg_, R"(<path d="M{:.1f},{:.1f}H{:.1f}v10H{:.1f}Z" fill="{}"/>)",
                frame_.left + shade * width, y_ + 14, frame_.right, frame_.left + shade * width,
                heat_colour((shade + 0.5) / shades));
    }
    y_ += 24;
    add_ticks(colours, chart_.cell_label);
  }

  void add_rule(const Chart::ReferenceLine& rule) {
    if (!(rule.on_x ? frame_.x_scale : frame_.y_scale).shows(rule.at)) return;
    constexpr std::string_view stroke = R"(stroke="#222" stroke-dasharray="2 3")";
    const std::string name = fitted(rule.name, 20);
    if (rule.on_x) {
      const double x = frame_.x(rule.at), half = text_width(name) * font_size / 2 + 2;
      append_to(svg_, "<path d=\"M{:.1f},{:.1f}V{:.1f}\" {}/>", x, frame_.top - 3, frame_.bottom,
                stroke);
      add_text(std::clamp(x, half, chart_width - half), frame_.top - 7, name, "middle");
    } else {
      const double y = frame_.y(rule.at);
      append_to(svg_, "<path d=\"M{:.1f},{:.1f}H{:.1f}\" {}/>", frame_.left, y, frame_.right,
                stroke);
      add_text(frame_.right - 2, y - 4, name, "end");
    }
  }

  void add_periods() {
    double y = periods_top_;
    for (const Chart::Period& period : chart_.periods) {
      y += period_height;
      const double at = frame_.x(period.at), from = frame_.x(period.from), to = frame_.x(period.to);
      append_to(svg_, R"(<path d="M{:.1f},{:.1f}V{:.1f}" stroke="#888" stroke-dasharray="2 3"/>)",
                at, y, frame_.bottom);
      if (period.uncertain) {
        append_to(svg_, R"(<path d="M{:.1f},{:.1f}H{:.1f}" stroke="#222"/>)", from, y, to);
        append_to(svg_, R"(<path d="M{:.1f},{:.1f}l4,4l-4,4l-4,-4Z"/>)", at, y - 4);
      } else {
        append_to(svg_, R"(<path d="M{:.1f},{:.1f}h{:.1f}" stroke="#999" stroke-width="5"/>)", from,
                  y, std::max(to - from, 3.0));
      }
      const std::string name = fitted(period.name, 26);
      const double furthest = chart_width - chart_margin - text_width(name) * font_size;
      add_text(std::min(at + 3, furthest), y - 6, name, "start", halo);
    }
  }

  /// Each goes to the first free spot beside its dot, or is left out.
  void add_point_labels() {
    if (!has_labels(chart_)) return;
    std::vector<TextBox> taken;
    std::vector<std::pair<TextBox, std::string>> dots;
    for (const Chart::Trace& trace : chart_.traces) {
      for (std::size_t i = 0; i < trace.labels.size(); ++i) {
        const double x = frame_.x(trace.x[i]), y = frame_.y(trace.y[i]);
        taken.push_back({x - 3, y - 3, x + 3, y + 3});
        dots.emplace_back(taken.back(), fitted(trace.labels[i], 14));
      }
    }
    for (const auto& [dot, label] : dots) {
      const double width = text_width(label) * font_size;
      for (int spot = 0; spot < 6 && !label.empty(); ++spot) {
        const double left = spot < 3 ? dot.right + 1 : dot.left - 1 - width;
        const double top =
            std::array{dot.top - font_size + 1, dot.top - 4, dot.bottom - 1}[spot % 3];
        const TextBox box{left, top, left + width, top + font_size};
        if (box.left < frame_.left || box.right > chart_width || box.bottom > frame_.bottom ||
            std::ranges::any_of(taken, [&](const TextBox& other) { return box.overlaps(other); }))
          continue;
        taken.push_back(box);
        add_text(left, box.bottom - 2, label, "start", halo);
        break;
      }
    }
  }

  static constexpr std::string_view halo =
      R"( stroke="#fff" stroke-width="3" paint-order="stroke")";

  const Chart& chart_;
  std::ptrdiff_t bars_;  // how many traces are bars
  ChartFrame frame_;
  std::string svg_;
  double y_ = 2;  // how far down the layout has come
  double label_room_ = 0;
  double periods_top_ = 0;
};

}  // namespace

std::string chart_svg(const Chart& chart) {
  return SvgWriter(chart).write();
}

}  // namespace netspread
