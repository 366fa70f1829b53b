#include <pugixml.hpp>

#include "report/page/markup.hpp"
#include "report/page/page.hpp"
#include "report/page/scale.hpp"
#include "report/page/svg.hpp"
#include "study/study.hpp"
#include "support/support.hpp"

namespace netspread {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;

Pictures pictures_with(std::vector<Chart> charts) {
  Control control;
  return pictures_of({.charts = std::move(charts)}, control);
}

std::vector<std::string> tick_labels(const Chart::Axis& axis, const Numbers& values) {
  std::vector<std::string> labels;
  const AxisScale scale(axis, values, true);
  for (const auto& tick : scale.ticks()) labels.push_back(tick.label);
  return labels;
}

TEST(Chart, TicksFallOnRoundNumbers) {
  EXPECT_THAT(tick_labels({}, {0, 0.27}),
              ElementsAre("0", "0.05", "0.1", "0.15", "0.2", "0.25", "0.3"));
  EXPECT_THAT(tick_labels({}, {10, 13000}), ElementsAre("0", "5,000", "10,000", "15,000"));
  EXPECT_THAT(tick_labels({}, {1, 2, 3}), ElementsAre("1", "2", "3"));
  EXPECT_THAT(tick_labels({.log = true}, {0, 1e-6, 1e-3}),
              ElementsAre("1e-6", "1e-5", "0.0001", "0.001"));
}

TEST(Chart, HistogramsGiveWholeNumbersTheirOwnBins) {
  const Numbers sizes = {1, 1, 1, 3};
  const Chart::Trace trace = histogram_trace("", sizes, bin_edges(sizes));
  EXPECT_THAT(trace.x, ElementsAre(0.5, 1.5, 2.5, 3.5));
  EXPECT_THAT(trace.y, ElementsAre(75, 0, 25));
}

TEST(Chart, ThinningKeepsThePeakAndTheEnds) {
  Chart::Trace trace{.x = Numbers(100'000), .y = Numbers(100'000, 1)};
  for (std::size_t i = 0; i < trace.x.size(); ++i) trace.x[i] = static_cast<double>(i);
  trace.y[54'321] = 9;
  const Chart::Trace thin = pictures_with({{.traces = {trace}}}).charts[0].traces[0];
  EXPECT_LE(thin.x.size(), 400);
  EXPECT_EQ(thin.x.front(), 0);
  EXPECT_EQ(thin.x.back(), 99'999);
  EXPECT_EQ(thin.x[std::ranges::max_element(thin.y) - thin.y.begin()], 54'321);
}

TEST(Chart, AnyValuesAndLabelsGiveWellFormedSvg) {
  using enum Chart::Style;
  const std::string label = "</svg><script>&\"\x01\xff";
  const std::vector<Numbers> awkward = {
      {0, 0}, {5, 5}, {NAN, NAN}, {-3, HUGE_VAL}, {1e-320, 1e308}, {1e15, 1e15 + 1}, {-1e-9, 2e-9}};
  std::vector<Chart> charts;
  for (const Numbers& values : awkward) {
    for (const bool log : {false, true}) {
      const Chart::Axis axis{label, log};
      for (const Chart::Style style : {line, marked, points}) {
        charts.push_back({label,
                          label,
                          label,
                          axis,
                          axis,
                          {{label, style, values, values, values, values}},
                          {{label, values[0]}}});
      }
      charts.push_back(bar_chart(label, {label, "b"}, values));
      charts.back().x = axis;
    }
    charts.push_back({.traces = {histogram_trace(label, values, bin_edges(values))}});
    charts.push_back({.x = {.names = {label, "b"}}, .y = {.names = {"c"}}, .cells = values});
  }
  for (const Chart& chart : pictures_with(charts).charts) {
    const std::string svg = chart_svg(chart);
    pugi::xml_document document;
    EXPECT_TRUE(document.load_string(svg.c_str())) << svg;
    for (const char* wrong : {"nan", "inf", "<script", "\x01", "\xff"}) {
      EXPECT_THAT(svg, Not(HasSubstr(wrong)));
    }
  }
}

TEST(Chart, LongLabelsAreCutBetweenLetters) {
  EXPECT_EQ(clipped("Zoë Müller", 4), "Zoë…");
  EXPECT_EQ(clipped("Zoë", 3), "Zoë");
}

TEST(Page, StaysSmallHoweverManyCharts) {
  Chart chart{.x = {.names = std::vector<std::string>(200, "x")},
              .y = {.names = std::vector<std::string>(200, "y")},
              .cells = Numbers(40'000, 1.0 / 3)};
  const std::string html = page_html({}, pictures_with(std::vector(6, chart)));
  EXPECT_LT(html.size(), max_page_bytes);
  EXPECT_THAT(html, HasSubstr("it leaves out 2 charts"));
}

}  // namespace
}  // namespace netspread
