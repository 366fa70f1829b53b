#include "report/charts/common.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/theory_words.hpp"

namespace netspread {

constexpr int most_node_bars = 12;

std::vector<int> state_colours(const Model& model) {
  using namespace hue;
  std::vector<int> colours;
  for (const State state : states_below(model.states.size())) {
    const bool latent = model.rule == Rule::reactions && !model.infectious(state);
    std::vector<int> wishes = {blue, green, black, sky, grey, purple};
    if (model.infected(state)) wishes = {red, purple, orange, black};
    if (model.infected(state) && latent) wishes = {orange, sky, purple, red};
    if (model.states[state] == "D") wishes.insert(wishes.begin(), black);
    std::erase_if(wishes, [&](int wish) { return std::ranges::count(colours, wish) > 0; });
    colours.push_back(wishes.empty() ? count + state : wishes.front());
  }
  return colours;
}

Numbers scaled_by(Numbers values, double factor) {
  for (double& value : values) value *= factor;
  return values;
}

std::optional<Chart> highest_shares(std::string name, const TextList& labels,
                                    const Numbers& shares) {
  std::vector<std::string> names;
  Numbers values;
  for (const NodeId row : highest_nodes(shares, most_node_bars)) {
    names.push_back(clipped(labels[row], 40));
    values.push_back(100 * shares[row]);
  }
  if (names.empty()) return std::nullopt;
  Chart chart = bar_chart(std::move(name), std::move(names), std::move(values));
  chart.y.label = "node";
  return chart;
}

void add_risk_chart(const Output& output, const Model& model, std::span<const State> starts,
                    Pictures& pictures) {
  const Table& nodes = output.table("nodes");
  Numbers risks = nodes.numbers("p_ever_infected"), at_end(risks.size());
  for (const State state : states_below(model.states.size())) {
    if (!model.infected(state)) continue;
    std::ranges::transform(at_end, nodes.numbers("p_" + model.states[state]), at_end.begin(),
                           std::plus());
  }
  for (NodeId node = 0; node < starts.size(); ++node) {
    if (model.infected(starts[node])) risks[node] = at_end[node] = 0;
  }
  // Where it lingers, most nodes catch it some time, and what differs is how often they have it.
  const auto certain = std::ranges::count_if(risks, [](double risk) { return risk > 0.9995; });
  const bool lingers = certain > most_node_bars && std::ranges::max(at_end) > 0.01;
  if (lingers) risks = at_end;
  auto chart = highest_shares("risk", nodes.texts("node"), risks);
  if (!chart) return;
  const double highest = std::ranges::max(risks);
  const auto tied =
      std::ranges::count_if(risks, [&](double risk) { return risk > highest - 1e-6; });
  chart->title = "The nodes most at risk";
  chart->x.label =
      lingers ? "chance of being infected at the end (%)" : "chance of ever being infected (%)";
  chart->traces[0].colour = hue::red;
  chart->caption =
      starts.empty() ? "Mean-field values." : "Nodes that always start infected are left out.";
  if (tied > most_node_bars) {
    chart->caption += fmt::format(" In all, {} share the highest chance.", counted(tied, "node"));
  }
  pictures.charts.push_back(std::move(*chart));
}

}  // namespace netspread
