#include "report/charts/common.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "report/page/markup.hpp"
#include "report/page/palette.hpp"
#include "report/theory_words.hpp"

namespace netspread {

std::vector<int> state_colours(const Model& model) {
  using namespace hue;
  std::vector<int> colours(model.states.size(), -1);
  // The recovered and the dead choose early, so that a long model doesn't use their colours up.
  const auto order = states_below(model.states.size());
  std::vector<State> turns(order.begin(), order.end());
  std::ranges::stable_partition(turns, [&](State state) {
    return state == 0 ||
           (!model.infected(state) && (model.states[state] == "R" || model.states[state] == "D"));
  });
  int repeats = 0;
  for (const State state : turns) {
    const bool latent = model.has_reactions() && !model.infectious(state);
    std::vector<int> wishes = {blue, green, black, sky, grey, purple};
    if (model.infected(state)) wishes = {red, purple, orange, black, grey};
    if (model.infected(state) && latent) wishes = {orange, sky, purple, red};
    if (model.states[state] == "D") wishes.insert(wishes.begin(), black);
    std::erase_if(wishes, [&](int wish) { return std::ranges::count(colours, wish) > 0; });
    colours[state] = wishes.empty() ? count + red + repeats++ : wishes.front();
  }
  return colours;
}

int status_colour(std::size_t status) {
  using namespace hue;
  constexpr std::array<int, count> order = {black, purple, blue, grey, sky, green, orange, red};
  return order[status % count] + static_cast<int>(status / count) * count;
}

std::string runs_caption(const Json& summary, bool major_only) {
  if (summary["runs"] == 1) return "A single run.";
  if (!major_only)
    return fmt::format("Means of {}, with any that died out.", counted(summary["runs"], "run"));
  const double share = summary["major_outbreak"]["probability"];
  return fmt::format("Means of the {} among {}.",
                     counted(std::llround(share * summary["runs"].get<double>()), "major outbreak"),
                     counted(summary["runs"], "run"));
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

}  // namespace netspread
