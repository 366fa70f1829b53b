#include "report/inference.hpp"

#include <numeric>

#include "base/text.hpp"
#include "infer/advice.hpp"
#include "report/charts/common.hpp"
#include "report/fit.hpp"
#include "report/theory_words.hpp"

namespace netspread {
namespace {

constexpr std::size_t nodes_named = 5;

std::vector<std::string> label_texts(const Network& network, std::span<const NodeId> nodes) {
  std::vector<std::string> labels;
  labels.reserve(nodes.size());
  for (const NodeId node : nodes) labels.emplace_back(network.labels[node]);
  return labels;
}

std::string source_sentence(const Network& network, const SourceSet& set, const Numbers& chances) {
  if (set.nodes.empty()) return "Nobody was infected at time 0.";
  const NodeId first = set.nodes[0];
  const std::string likeliest =
      set.has_leader ? fmt::format("The likeliest source is {} ({})", quote(network.labels[first]),
                                   percent(chances[first]))
                     : "No one source is the likeliest";
  if (std::abs(set.sources - 1) > 1e-9) {
    return fmt::format("{}. There were about {} sources, and {} hold {} of them.", likeliest,
                       readable(set.sources), counted(set.nodes.size(), "node"),
                       percent(set.probability));
  }
  if (set.nodes.size() == 1) return likeliest + '.';
  return fmt::format("{}; with {} it is one of {}.", likeliest, percent(set.probability),
                     counted(set.nodes.size(), "node"));
}

std::string node_rows(const char* title, const Network& network, std::span<const NodeId> nodes,
                      const HistoryPosterior& found, const Numbers& infectious) {
  WordRows rows = {{title, "source", "ever infected", "infectious"}};
  for (const NodeId node : nodes.first(std::min(nodes.size(), nodes_named)))
    rows.push_back({quote(network.labels[node]), percent(found.source[node]),
                    percent(found.ever_infected[node]), percent(infectious[node])});
  return nodes.empty() ? "" : '\n' + aligned(std::move(rows));
}

void add_node_charts(const Network& network, const Observations& data,
                     const HistoryPosterior& found, const SourceSet& set, const Numbers& infectious,
                     Output& output) {
  const auto add = [&](const char* name, const Numbers& chances, const char* title,
                       const char* caption, const char* label) {
    auto chart = highest_shares(name, network.labels, chances);
    if (!chart) return;
    chart->title = title, chart->caption = caption, chart->x.label = label;
    output.charts.push_back(std::move(*chart));
  };
  add("sources", found.source, set.has_leader ? "The likeliest sources" : "Some possible sources",
      set.has_leader ? "The chance of having been infected at time 0, given the data."
                     : "None stands out from the others by more than the noise of the draws.",
      "source (%)");
  Numbers hidden = found.ever_infected;
  for (const Observation& row : data.rows) hidden[row.node] = 0;
  add("unseen", hidden, "The likeliest cases that nobody saw",
      "Among the nodes that have no row in the data.", "ever infected (%)");
  Numbers in_doubt = infectious;
  for (double& chance : in_doubt) chance = chance < 1 - 1e-9 ? chance : 0;
  add("infectious", in_doubt, "Who may be infectious",
      "At the end of observation, without those who are known to be.", "infectious (%)");
}

}  // namespace

Output report_inference(const OpenPlan& open, const Observations& data,
                        const HistoryPosterior& found, const FitCheck& check,
                        const std::string& time_unit) {
  const Network& network = open.plan.network();
  const Model& model = open.plan.process.model;
  const SourceSet set(found);
  const Numbers infectious = chances_in(model.infectious_states(), found),
                information = test_information(chances_in(data.tested, found), data);
  const std::vector<NodeId> to_test = highest_nodes(information, nodes_named);
  const double cases = std::accumulate(found.ever_infected.begin(), found.ever_infected.end(), 0.0);
  const double spreading = std::accumulate(infectious.begin(), infectious.end(), 0.0);

  Output output = output_of_inference(open.plan, found.parameters, time_unit);
  output.summary.update({{"ess", found.ess},
                         {"ever_infected", {{"mean", cases}}},
                         {"infectious", {{"mean", spreading}}},
                         {"source_set",
                          {{"size", set.nodes.size()},
                           {"probability", set.probability},
                           {"has_likeliest", set.has_leader},
                           {"nodes", label_texts(network, set.nodes)}}},
                         {"test_next", label_texts(network, to_test)}});
  Table nodes{"nodes"};
  nodes.add("node", network.labels);
  nodes.add("p_source", found.source);
  nodes.add("p_ever_infected", found.ever_infected);
  for (std::size_t state = 0; state < model.states.size(); ++state) {
    if (model.states[state] == "source")
      refuse("{}: p_source is a column of the results; rename the state source", model.name);
    nodes.add("p_" + model.states[state], found.in_state[state]);
  }
  nodes.add("test_information", information);
  output.tables.push_back(std::move(nodes));
  add_node_charts(network, data, found, set, infectious, output);
  report_check(check, output);

  const std::string when =
      open.plan.until ? fmt::format("By time {}", readable(found.until)) : "In the end";
  const std::string answer = fmt::format(
      "{}\n{}, about {} nodes were infected, and {} are infectious.\n",
      source_sentence(network, set, found.source), when, readable(cases), readable(spreading));
  const bool converged = found.parameters.trouble.empty();
  const std::string warning = warning_paragraph(found.parameters, check);
  output.text = fmt::format(
      "{}\n{}.\n{} histories, worth about {} independent ones.{}\n{}{}",
      warning.empty() ? answer : warning + '\n' + answer, model_and_network(open.plan.process),
      readable(static_cast<double>(found.histories)), readable(std::round(found.ess)),
      converged ? " The four chains agree." : "",
      node_rows(set.has_leader ? "Likeliest sources" : "Some possible sources", network, set.nodes,
                found, infectious),
      node_rows("Test next", network, to_test, found, infectious));
  if (!open.unknowns.empty()) output.text += '\n' + report_unknowns(open, found.parameters, output);
  return output;
}

}  // namespace netspread
