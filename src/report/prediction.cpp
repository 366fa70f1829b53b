#include "report/prediction.hpp"

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "model/state_graph.hpp"
#include "report/charts/charts.hpp"
#include "report/risk.hpp"
#include "report/theory_words.hpp"

namespace netspread {
namespace {

/// The expected nodes in the whole network, and then in each group.
std::vector<double> sums_by_part(const std::vector<double>& chances, const Groups& groups) {
  std::vector<double> sums(groups.names.size() + 1);
  for (NodeId node = 0; node < chances.size(); ++node) {
    sums[0] += chances[node];
    if (!groups.names.empty()) sums[groups.of_node[node] + 1] += chances[node];
  }
  return sums;
}

/// Sets the value at `path` in the summary, and in that of each group.
void put_by_part(Json& summary, const std::string& path, const std::vector<double>& chances,
                 const Groups& groups) {
  const std::vector<double> sums = sums_by_part(chances, groups);
  const Json::json_pointer place(path);
  summary[place] = sums[0];
  if (groups.names.empty()) return;
  std::size_t part = 0;
  if (!summary.contains("groups")) summary["groups"] = object_with(groups.names);
  for (Json& group : summary["groups"]) group[place] = sums[++part];
}

void put_states(Json& summary, const std::string& key, const Probabilities& chances,
                const Model& model, const Groups& groups) {
  for (const State state : states_below(chances.size())) {
    put_by_part(summary, fmt::format("/{}/{}/mean", key, model.states[state]), chances[state],
                groups);
  }
  for (const Total& total : model.totals) {
    std::vector<double> sums(chances[0].size());
    for (const State state : states_below(chances.size())) {
      if (contains(total.states, state))
        std::ranges::transform(sums, chances[state], sums.begin(), std::plus());
    }
    put_by_part(summary, fmt::format("/{}/{}/mean", key, total.name), sums, groups);
  }
}

Json fixed_point_json(const FixedPoint& point, const Model& model, const Groups& groups) {
  Json json = {{"kind", point.kind}, {"stability", point.stability}};
  for (const State state : states_below(point.chances.size())) {
    put_by_part(json, "/states/" + model.states[state], point.chances[state], groups);
  }
  json["eigenvalues"] = Json::array();
  for (const auto value : point.eigenvalues) {
    json["eigenvalues"].push_back({{"real", value.real()}, {"imaginary", value.imag()}});
  }
  return json;
}

Table predicted_nodes(const Process& process, const Prediction& prediction) {
  Table table{"nodes"};
  table.add("node", process.network->labels);
  table.add("p_ever_infected", prediction.curves.ever_infected);
  const std::vector<std::string>& states = process.model.states;
  for (const State state : states_below(states.size())) {
    table.add("p_" + states[state], prediction.curves.at_end[state]);
  }
  for (State state = 0; state < states.size() && prediction.stationary; ++state) {
    table.add("stationary_" + states[state], (*prediction.stationary)[state]);
  }
  return table;
}

/// Rounding noise reads as 0.
std::string expected_nodes(double count) {
  return readable(count < 5e-4 ? 0 : count);
}

std::string predicted_answer(const Process& process, const Json& summary) {
  const double nodes = process.network->node_count();
  const double ever = summary["ever_infected"]["mean"];
  std::string text = fmt::format(
      "{}, {} nodes ({}) are predicted to have been infected.\n",
      summary["until"].is_null() ? "In the end" : "By time " + readable(summary["until"]),
      readable(ever), percent(ever / nodes));
  if (StateGraph(process).is_fed(only(0))) text.insert(0, "Infection keeps coming from outside.\n");
  if (!summary.contains("stationary") || summary["stationary"].is_null()) return text;
  double infected = 0;
  for (const State state : states_below(process.state_count())) {
    if (!process.model.infected(state)) continue;
    infected += summary["stationary"][process.model.states[state]]["mean"].get<double>();
  }
  if (infected < 1e-7) return "In the long run it dies out.\n" + text;
  const Json lasting = summary.value(Json::json_pointer("/check/lasting"), Json());
  const std::string condition =
      lasting.is_null() || lasting == 1
          ? ""
          : fmt::format("It lasts in {} of runs, and dies out in the rest. ", percent(lasting));
  return fmt::format("{}In the long run, {} nodes ({}) are{} infected at any time.\n", condition,
                     readable(infected), percent(infected / nodes),
                     condition.empty() ? "" : " then") +
         text;
}

std::string why_no_equations(const PredictionCheck& check, std::string_view name) {
  if (!check.was_tried)
    return fmt::format("Some outbreaks die out by chance, which the {} equations don't see", name);
  if (std::isnan(check.by_equations))
    return fmt::format("The {} equations could not be solved", name);
  return fmt::format(
      "Trial runs belie the {} equations. They give {},\nbut see neither short loops nor outbreaks "
      "that die out by chance",
      name, readable(check.by_equations));
}

/// It ends the first paragraph, and begins the second.
std::string method_text(const Process& process, const Prediction& prediction) {
  const std::string_view name = approximation_names.at(static_cast<int>(prediction.method));
  const std::optional<PredictionCheck>& check = prediction.check;
  if (check && !check->agrees) {
    return fmt::format(
        "The equations can't tell here, so that is the mean of {}, with a standard error of "
        "{}.\n\n{}.\n{}; --method {} shows them.\n",
        counted(check->runs, "run"), readable(check->se), model_and_network(process),
        why_no_equations(*check, name), name);
  }
  const std::string condition =
      check && check->is_from_small_beginnings
          ? "That is if it takes off, for so small a chance starts nobody in most runs.\n"
          : "";
  const bool on_arcs = prediction.method == Approximation::pair ||
                       prediction.method == Approximation::message_passing;
  return fmt::format("{}\n{}, by the {} method.\n{}\n", condition, model_and_network(process), name,
                     check ? fmt::format("{} bear it out.", counted(check->runs, "trial run"))
                     : on_arcs
                         ? "It ignores loops in the network, and tends to overstate spread."
                         : "It is a mean-field one, in which no outbreak dies out by chance.");
}

std::string predicted_counts(const Json& summary, const Model& model) {
  const bool rests = summary.contains("stationary") && !summary["stationary"].is_null();
  WordRows rows = {{"Expected nodes", "ever infected"}};
  const auto add = [&](const std::string& name, const Json& part) {
    rows.push_back({name, expected_nodes(part["ever_infected"]["mean"])});
    for (const Json& state : part["final"]) rows.back().push_back(expected_nodes(state["mean"]));
    for (State state = 0; rests && state < model.states.size(); ++state) {
      if (!model.infected(state)) continue;
      rows.back().push_back(expected_nodes(part["stationary"][model.states[state]]["mean"]));
    }
  };
  for (const std::string& state : model.states) rows[0].push_back(state + " at the end");
  for (const Total& total : model.totals) rows[0].push_back(total.name + " at the end");
  for (State state = 0; rests && state < model.states.size(); ++state) {
    if (model.infected(state)) rows[0].push_back("stationary " + model.states[state]);
  }
  add("all", summary);
  for (const auto& group : summary["groups"].items()) add(quote(group.key()), group.value());
  return aligned_head(std::move(rows));
}

std::string fixed_point_text(const Json& points, const Model& model) {
  WordRows rows = {{"Fixed point"}};
  rows[0].insert(rows[0].end(), model.states.begin(), model.states.end());
  rows[0].insert(rows[0].end(), {"leading eigenvalue", "stability"});
  for (const Json& point : points) {
    rows.push_back({point["kind"].get<std::string>()});
    for (const Json& count : point["states"]) rows.back().push_back(expected_nodes(count));
    std::string leading = "-";
    if (!point["eigenvalues"].empty()) {
      const double imaginary = point["eigenvalues"][0]["imaginary"];
      leading = readable(point["eigenvalues"][0]["real"]);
      if (imaginary != 0) leading += fmt::format(" +- {}i", readable(std::abs(imaginary)));
    }
    rows.back().insert(rows.back().end(), {leading, point["stability"].get<std::string>()});
  }
  return aligned(rows);
}

}  // namespace

Output report_prediction(const Process& process, const InitialConditions& starts,
                         const Groups& groups, const TimeGrid& grid, const Prediction& prediction) {
  const PredictedCurves& curves = prediction.curves;
  const Model& model = process.model;
  const std::optional<PredictionCheck>& check = prediction.check;
  const std::string_view equations = approximation_names.at(static_cast<int>(prediction.method));
  const std::string method(check && !check->agrees ? "simulation" : equations);
  Output output = output_about(process);
  output.tables.push_back(predicted_series(process, groups, curves));
  output.tables.push_back(predicted_nodes(process, prediction));

  Json& summary = output.summary;
  summary["method"] = method;
  if (check) {
    summary["check"] = {{"equations", equations},
                        {"ever_infected", number_or_null(check->by_equations)},
                        {"runs", check->runs},
                        {"agrees", check->agrees},
                        {"lasting", number_or_null(check->lasting)}};
  }
  summary["until"] = grid.until ? Json(*grid.until) : Json();
  summary["groups"] = object_with(groups.names);
  auto size = groups.sizes.begin();
  for (Json& group : summary["groups"]) group["nodes"] = *size++;
  put_by_part(summary, "/ever_infected/mean", curves.ever_infected, groups);
  if (method == "simulation") summary["ever_infected"]["se"] = check->se;
  summary["peak"]["mean"] = curves.peak;
  summary["peak_time"]["mean"] = curves.peak_time;
  put_states(summary, "final", curves.at_end, model, groups);
  if (process.can_go_on_for_ever()) summary["stationary"] = nullptr;
  if (prediction.stationary)
    put_states(summary, "stationary", *prediction.stationary, model, groups);
  if (method == "well-mixed") summary["fixed_points"] = Json::array();
  for (const FixedPoint& point : prediction.fixed_points) {
    summary["fixed_points"].push_back(fixed_point_json(point, model, groups));
  }

  output.text = predicted_answer(process, summary) + method_text(process, prediction);
  output.text += fmt::format("The number of infectious nodes peaks at {}, at time {}.\n\n",
                             readable(curves.peak), readable(curves.peak_time));
  output.text += predicted_counts(summary, model);
  if (!prediction.fixed_points.empty()) {
    output.text += '\n' + fixed_point_text(summary["fixed_points"], model);
  }
  // Among the shares of runs, noise would name the nodes.
  if (method != "well-mixed" && method != "simulation") {
    output.text += predicted_risk_text(model, starts, output);
  }
  output.illustrate = prediction_pictures(model);
  return output;
}

}  // namespace netspread
