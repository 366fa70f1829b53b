#include "options/decide.hpp"
#include <algorithm>
#include "decide/baselines.hpp"
#include "decide/reverse_sampler.hpp"
#include "options/plan.hpp"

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

}  // namespace

OptionList strategy_options() {
  OptionList options = {{"points", OptionKind::value, OptionType::count, "N",
                         "How many budgets to try, evenly spaced up to --budget. Default: 4, or 1 "
                         "above a million edges"}};
  for (const OptionInfo& option : plan_options()) {
    if (option.name == "until" || option.name == "runs" || option.name == "run_seed")
      options.push_back(option);
  }
  for (const OptionInfo& option : engine_options()) options.push_back(option);
  return options;
}

StrategyComparison read_strategy_comparison(const Plan& plan, NodeId least, NodeId most,
                                            const std::vector<std::string>& known, Job& job) {
  const Network& network = plan.network();
  const NodeId budget = read_budget(network, least, most, job);
  return {read_budgets(network, budget, job), read_rules(network, known, job),
          read_engine(plan, job)};
}

Plan read_immunization_plan(const Network& network, Job& job) {
  Plan plan = read_plan(network, job);
  methods::immunization.require(traits_of(plan));
  provide_immune_state(plan.process.model);
  return plan;
}

Plan read_influence_plan(const Network& network, Job& job) {
  Plan plan = read_plan(network, job);
  const Model& model = plan.process.model;
  methods::influence.require(traits_of(plan));
  if (const std::string obstacle = reverse_sampling_obstacle(plan); !obstacle.empty()) {
    refuse(
        "influence can't serve the model {} as given: {}. It serves cascade, linear-threshold, "
        "si, sir and seir",
        model.name, obstacle);
  }
  std::erase_if(plan.starts.draws,
                [&](const InitialConditions::Draw& draw) { return model.infected(draw.state); });
  if (!plan.starts.draws.empty()) {
    refuse("{}: influence must know who is immune; name them with nodes:, file: or top:",
           plan.starts.draws[0].selector.where);
  }
  return plan;
}

}  // namespace netspread
