#include "report/page/pictures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/parallel.hpp"
#include "base/printable.hpp"
#include "base/text.hpp"
#include "report/page/palette.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_line_points = 400;
constexpr std::size_t most_dots = 1500;
constexpr std::size_t most_cells_across = 100;

using Places = std::vector<std::size_t>;

template <typename List>
void keep_places(List& list, const Places& places) {
  if (list.empty()) return;
  List kept;
  for (const std::size_t place : places) kept.push_back(list[place]);
  list = std::move(kept);
}

Places evenly(std::size_t count, std::size_t most) {
  Places places(std::min(count, most));
  for (std::size_t i = 0; i < places.size(); ++i) {
    places[i] = count <= most ? i : i * (count - 1) / (most - 1);
  }
  return places;
}

/// The ends, and the least and greatest of each stretch, so that no peak is lost.
Places extremes(const Numbers& values) {
  const Places bounds = evenly(values.size(), most_line_points / 2);
  Places places = {0, values.size() - 1};
  for (std::size_t i = 0; i + 1 < bounds.size(); ++i) {
    const auto [least, most] =
        std::minmax_element(values.data() + bounds[i], values.data() + bounds[i + 1]);
    places.push_back(least - values.data());
    places.push_back(most - values.data());
  }
  std::sort(places.begin(), places.end());
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

void thin_trace(Chart::Trace& trace) {
  using enum Chart::Style;
  const bool dots = trace.style == points;
  if (trace.style == histogram || trace.style == bars) return;
  if (trace.y.size() <= (dots ? most_dots : most_line_points)) return;
  const Places places = dots ? evenly(trace.y.size(), most_dots) : extremes(trace.y);
  for (Numbers* list : {&trace.x, &trace.y, &trace.low, &trace.high}) keep_places(*list, places);
  keep_places(trace.labels, places);
}

void thin_cells(Chart& chart) {
  const Places columns = evenly(chart.x.names.size(), most_cells_across);
  const Places rows = evenly(chart.y.names.size(), most_cells_across);
  Places places;
  for (const std::size_t row : rows) {
    for (const std::size_t column : columns) places.push_back(row * chart.x.names.size() + column);
  }
  keep_places(chart.cells, places);
  keep_places(chart.x.names, columns);
  keep_places(chart.y.names, rows);
}

/// Before the layout, which must leave room for the escapes.
void make_printable(Chart& chart) {
  const auto mend = [](std::string& text) { text = printable_line(text); };
  for (std::string* text : {&chart.title, &chart.x.label, &chart.y.label, &chart.cell_label}) {
    mend(*text);
  }
  std::ranges::for_each(chart.x.names, mend);
  std::ranges::for_each(chart.y.names, mend);
  std::ranges::for_each(chart.traces, mend, &Chart::Trace::name);
  std::ranges::for_each(chart.rules, mend, &Chart::ReferenceLine::name);
  std::ranges::for_each(chart.periods, mend, &Chart::Period::name);
  for (Chart::Trace& trace : chart.traces) std::ranges::for_each(trace.labels, mend);
}

/// The page's script shows these as they are.
void make_printable(Json& replay) {
  for (const char* key : {"labels", "states", "statuses", "groups"}) {
    if (!replay.contains(key)) continue;
    for (Json& text : replay[key]) text = printable_line(text.get<std::string>());
  }
}

/// Seven digits are more than any drawing shows, and keep the page small.
Json rounded_json(const Numbers& numbers) {
  Json list = Json::array();
  for (const double number : numbers) {
    if (!std::isfinite(number)) {
      list.push_back(nullptr);
    } else {
      list.push_back(to_number(fmt::format("{:.7g}", number)).value_or(number));
    }
  }
  return list;
}

Json axis_json(const Chart::Axis& axis) {
  return {{"label", axis.label},
          {"log", axis.log},
          {"low", axis.low ? Json(*axis.low) : Json()},
          {"high", axis.high ? Json(*axis.high) : Json()},
          {"names", axis.names}};
}

Json chart_json(const Chart& chart) {
  constexpr std::array styles = {"line", "dashed", "marked", "points", "histogram", "bars"};
  Json json = {{"name", chart.name},
               {"title", chart.title},
               {"caption", chart.caption},
               {"x", axis_json(chart.x)},
               {"y", axis_json(chart.y)},
               {"traces", Json::array()},
               {"rules", Json::array()},
               {"cells", rounded_json(chart.cells)},
               {"cell_label", chart.cell_label}};
  for (const Chart::Trace& trace : chart.traces) {
    json["traces"].push_back({{"name", trace.name},
                              {"style", styles.at(static_cast<std::size_t>(trace.style))},
                              {"colour", palette_colour(trace.colour)},
                              {"dotted", trace.colour >= hue::count},
                              {"x", rounded_json(trace.x)},
                              {"y", rounded_json(trace.y)},
                              {"low", rounded_json(trace.low)},
                              {"high", rounded_json(trace.high)}});
    if (!trace.labels.empty()) json["traces"].back()["labels"] = trace.labels;
  }
  for (const Chart::ReferenceLine& rule : chart.rules) {
    json["rules"].push_back({{"name", rule.name}, {"at", rule.at}, {"on_x", rule.on_x}});
  }
  for (const Chart::Period& period : chart.periods) {
    json["periods"].push_back({{"name", period.name},
                               {"at", period.at},
                               {"from", period.from},
                               {"to", period.to},
                               {"uncertain", period.uncertain}});
  }
  return json;
}

}  // namespace

Pictures pictures_of(const Output& output, Control& control) {
  Pictures pictures{output.charts, nullptr};
  const Control::Phase phase(control, "drawing the charts");
  // One thread is enough, and is within whatever --threads allowed.
  if (output.illustrate) with_threads(1, [&] { output.illustrate(output, pictures, control); });
  make_printable(pictures.replay);
  for (Chart& chart : pictures.charts) {
    if (!chart.cells.empty()) thin_cells(chart);
    make_printable(chart);
    int position = 0;
    for (Chart::Trace& trace : chart.traces) {
      thin_trace(trace);
      if (trace.colour < 0) trace.colour = position;
      ++position;
    }
  }
  return pictures;
}

Json pictures_json(const Pictures& pictures) {
  Json charts = Json::array();
  for (const Chart& chart : pictures.charts) charts.push_back(chart_json(chart));
  return {{"charts", std::move(charts)}, {"replay", pictures.replay}};
}

}  // namespace netspread
