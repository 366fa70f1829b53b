#include "decide/contest.hpp"

#include <algorithm>
#include <span>

#include "base/text.hpp"
#include "decide/comparison.hpp"
#include "decide/usual_rules.hpp"
#include "simulate/ensemble.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t usual_curve_points = 4;
constexpr std::uint64_t most_edges_for_curves = 1'000'000;

NodeId read_budget(const Network& network, NodeId least, NodeId most, Job& job) {
  if (!job.has("budget")) refuse("--budget is missing; say how many nodes, like 10 or 5%");
  const std::string text(trim(job.required("budget")));
  const bool share = text.ends_with('%');
  auto budget = parse_count_or_share(text, "--budget", share ? network.node_count() : max_nodes);
  if (share && to_number(text.substr(0, text.size() - 1)) > 0.0) {
    budget = std::max<std::uint64_t>(budget, 1);
  }
  if (budget < least) refuse("--budget must be at least {}", least);
  if (budget > most) {
    refuse("--budget: {} is more than the {} that can be chosen; lower it", text,
           counted(most, "node"));
  }
  return static_cast<NodeId>(budget);
}

std::vector<NodeId> read_budgets(const Network& network, NodeId budget, Job& job) {
  const bool large = network.edge_count() > most_edges_for_curves;
  if (large && budget > 1 && !job.has("points")) {
    job.warnings.add(
        "on so large a network only the whole budget is tried; for curves, add "
        "--points 4");
  }
  const auto points = job.count("points", 1, 100).value_or(large ? 1 : usual_curve_points);
  std::vector<NodeId> budgets;
  for (std::uint64_t point = 1; point <= points; ++point) {
    budgets.push_back(static_cast<NodeId>((budget * point + points - 1) / points));
  }
  budgets.erase(std::unique(budgets.begin(), budgets.end()), budgets.end());
  return budgets;
}

std::vector<std::string> read_rules(const Network& network, std::vector<std::string> known,
                                    Job& job) {
  const auto text = job.text("rules");
  if (!text) {
    if (!betweenness_is_affordable(network) && std::erase(known, "betweenness") > 0) {
      job.warnings.add(
          "betweenness is left out, as it is slow on so large a network; to have it, "
          "name it in --rules");
    }
    return known;
  }
  const std::vector<std::string> named = split(lower(*text), ',');
  if (named.size() == 1 && named[0] == "none") return {};
  for (const std::string& name : named) {
    if (std::ranges::count(known, name) > 0) continue;
    refuse("--rules: {} is not a rule; list any of {}, or write none", quote(name), join(known));
  }
  std::erase_if(known,
                [&](const std::string& name) { return std::ranges::count(named, name) == 0; });
  return known;
}

Plan plan_with_nodes(Plan plan, std::span<const NodeId> nodes, State state) {
  std::vector<State>& fixed = plan.starts.fixed;
  for (const NodeId node : nodes) fixed[node] = state;
  for (Starts::Draw& draw : plan.starts.draws) {
    Choice& choice = draw.choice;
    std::erase_if(choice.candidates, [&](NodeId node) { return fixed[node] != 0; });
    if (choice.candidates.size() >= choice.count) continue;
    refuse(
        "{}: it needs {}, but a choice of {} leaves it only {}; name the nodes, or lower --budget",
        choice.where, counted(choice.count, "node"), nodes.size(), choice.candidates.size());
  }
  return plan;
}

}  // namespace

OptionList contest_options() {
  OptionList options = {{"points", OptionKind::value, "N",
                         "How many budgets to try, evenly spaced up to --budget. Default: 4, or 1 "
                         "above a million edges"}};
  for (const OptionInfo& option : plan_options()) {
    if (option.name == "until" || option.name == "runs" || option.name == "run_seed")
      options.push_back(option);
  }
  for (const OptionInfo& option : engine_options()) options.push_back(option);
  return options;
}

Contest read_contest(const Plan& plan, NodeId least, NodeId most,
                     const std::vector<std::string>& known, Job& job) {
  const Network& network = plan.network();
  const NodeId budget = read_budget(network, least, most, job);
  return {read_budgets(network, budget, job), read_rules(network, known, job),
          read_engine(plan, job)};
}

Contender try_nodes(std::string name, std::vector<NodeId> nodes, const Contest& contest,
                    const Plan& plan, State state, Control& control) {
  Contender contender{std::move(name), std::move(nodes)};
  for (const NodeId budget : contest.budgets) {
    const Plan changed = plan_with_nodes(plan, std::span(contender.nodes).first(budget), state);
    const Ensemble ensemble = simulate(changed, contest.engine, control);
    contender.sizes.clear();
    for (const auto& row : ensemble.outcomes.rows) contender.sizes.push_back(row.ever_infected);
    auto interval = difference_interval(contender.sizes, {0, 0});  // Student's, against a constant
    if (interval) interval->low = std::max(interval->low, 0.0);
    contender.showings.push_back({budget, spread_of(contender.sizes), interval});
  }
  return contender;
}

std::vector<Contender> hold_contest(const Contest& contest, const Plan& plan, State state,
                                    std::vector<NodeId> chosen, Job& job) {
  std::vector<Contender> contenders;
  contenders.push_back(try_nodes("chosen", std::move(chosen), contest, plan, state, job.control));
  for (const std::string& rule : contest.rules) {
    auto nodes = choose_by_rule(rule, plan.network(), open_nodes(plan), contest.budget(), job);
    contenders.push_back(try_nodes(rule, std::move(nodes), contest, plan, state, job.control));
  }
  return contenders;
}

std::vector<NodeId> open_nodes(const Plan& plan) {
  std::vector<NodeId> nodes;
  for (NodeId node = 0; node < plan.starts.fixed.size(); ++node) {
    if (plan.starts.fixed[node] == 0) nodes.push_back(node);
  }
  return nodes;
}

}  // namespace netspread
