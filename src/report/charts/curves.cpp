// Curves over time, for `simulate` and `predict`.
#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "report/charts/charts.hpp"
#include "report/charts/common.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/risk.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_group_curves = hue::count;
constexpr std::size_t most_banded_curves = 5;
constexpr std::size_t most_group_charts = 4;

/// A `series` table, whose rows go through each state of each part at each time.
class SeriesColumns {
 public:
  SeriesColumns(const Table& table, std::size_t cells)
      : cells_(cells),
        times_(table.numbers("time")),
        means_(table.numbers("mean")),
        lows_(table.numbers("q05")),
        highs_(table.numbers("q95")) {}

  bool has_bands() const { return !std::isnan(lows_.at(0)) && lows_ != highs_; }

  Chart::Trace trace(std::size_t cell, double factor, bool with_band) const {
    Chart::Trace trace;
    for (std::size_t row = cell; row < times_.size(); row += cells_) {
      trace.x.push_back(times_[row]);
      trace.y.push_back(means_[row] * factor);
      if (!with_band) continue;
      trace.low.push_back(lows_[row] * factor);
      trace.high.push_back(highs_[row] * factor);
    }
    return trace;
  }

 private:
  std::size_t cells_;
  Numbers times_, means_, lows_, highs_;
};

struct WantedCurve {
  std::string name;
  std::size_t cell;
  int colour;
  double factor = 1;
};

class CurveCharts {
 public:
  CurveCharts(const Output& output, const Model& model, const Table* mean_field)
      : summary_(output.summary),
        model_(model),
        quantities_(summary_.contains("entered") ? summary_["entered"].size() - 1
                                                 : model.states.size() + model.totals.size()),
        cells_((summary_["groups"].size() + 1) * quantities_),
        series_(output.table("series"), cells_),
        bands_(series_.has_bands()) {
    if (mean_field != nullptr) mean_field_.emplace(*mean_field, cells_);
  }

  Chart of_states(bool infected_only) const {
    const std::vector<int> colours = state_colours(model_);
    std::vector<WantedCurve> curves;
    for (const State state : states_below(colours.size())) {
      if (infected_only && !model_.infected(state)) continue;
      curves.push_back({model_.states[state], state, colours[state]});
    }
    return infected_only ? chart("infected", "The infected over time", "nodes", curves)
                         : chart("curves", "Nodes in each state over time", "nodes", curves);
  }

  Chart of_groups(State state, bool first) const {
    std::vector<WantedCurve> curves;
    for (const auto& group : summary_["groups"].items()) {
      const std::size_t cell = (curves.size() + 1) * quantities_ + state;
      curves.push_back(
          {clipped(group.key(), 40), cell, 0, 100 / group.value()["nodes"].get<double>()});
    }
    const std::size_t all = curves.size();
    std::ranges::sort(curves, {}, [](auto& curve) { return std::pair(curve.factor, curve.cell); });
    curves.resize(std::min(all, most_group_curves));
    std::ranges::sort(curves, {}, &WantedCurve::cell);
    for (int place = 0; place < std::ssize(curves); ++place) curves[place].colour = place;
    const std::string& name = model_.states[state];
    Chart result = chart(first ? "groups" : "groups-" + name, "State " + name + " by group",
                         "share of the group (%)", curves);
    if (curves.size() < all) {
      result.caption +=
          fmt::format(" These are the {} largest of {}.", curves.size(), counted(all, "group"));
    }
    return result;
  }

 private:
  Chart chart(std::string name, std::string title, std::string y_label,
              const std::vector<WantedCurve>& curves) const {
    // Many bands and dashes on top of each other say nothing.
    const bool few = curves.size() <= most_banded_curves;
    const bool bands = bands_ && few, dashes = mean_field_ && few;
    std::string time = summary_["time"] == "discrete" ? "time (steps)" : "time";
    if (summary_.contains("time_unit"))
      time = "time (unit: " + summary_["time_unit"].get<std::string>() + ")";
    Chart result{std::move(name),
                 std::move(title),
                 caption(bands, dashes),
                 {.label = time, .low = 0},
                 {.label = std::move(y_label), .low = 0}};
    for (const WantedCurve& curve : curves) {
      Chart::Trace& trace =
          result.traces.emplace_back(series_.trace(curve.cell, curve.factor, bands));
      trace.name = curve.name;
      trace.colour = curve.colour;
    }
    if (!dashes) return result;
    for (const WantedCurve& curve : curves) {
      Chart::Trace& trace =
          result.traces.emplace_back(mean_field_->trace(curve.cell, curve.factor, false));
      trace.style = Chart::Style::dashed;
      trace.colour = curve.colour;
    }
    result.traces.push_back(
        {.name = "mean field", .style = Chart::Style::dashed, .colour = hue::black});
    return result;
  }

  std::string caption(bool bands, bool dashes) const {
    if (!summary_.contains("runs")) {
      return fmt::format("Expected numbers by the {} method, a mean-field approximation.",
                         summary_["method"].get<std::string>());
    }
    std::string text = summary_["runs"] == 1 ? "A single run."
                                             : fmt::format("Means of {}, with any that died out.",
                                                           counted(summary_["runs"], "run"));
    if (bands) text += " Bands hold the middle 90% of runs.";
    if (dashes)
      text += " Dashes are the individual-based mean field, which tends to overstate spread.";
    return text;
  }

  const Json& summary_;
  const Model& model_;
  std::size_t quantities_;
  std::size_t cells_;
  SeriesColumns series_;
  bool bands_;
  std::optional<SeriesColumns> mean_field_;
};

}  // namespace

void add_curve_charts(const Output& output, const Model& model, const Table* mean_field,
                      Pictures& pictures) {
  const CurveCharts curves(output, model, mean_field);
  pictures.charts.push_back(curves.of_states(false));
  pictures.charts.push_back(curves.of_states(true));
  if (output.summary["groups"].empty()) return;
  std::size_t made = 0;
  for (const State state : states_below(model.states.size())) {
    if (made >= most_group_charts) break;
    if (model.infected(state)) pictures.charts.push_back(curves.of_groups(state, made++ == 0));
  }
}

Illustrator prediction_pictures(Model model) {
  return [model = std::move(model)](const Output& output, Pictures& pictures, Control&) {
    add_curve_charts(output, model, nullptr, pictures);
    if (output.summary["method"] == "well-mixed") return;  // It can't tell nodes apart.
    if (auto chart = risk_chart(model, {}, output)) pictures.charts.push_back(std::move(*chart));
  };
}

}  // namespace netspread
