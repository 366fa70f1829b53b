// The best set is NP-hard to find [VanMieghem2011]. This takes the greedy order of
// removal_order.cpp, and improves on it by local moves that are each judged by the true r0. The
// moves get an allowance of matrix products that shrinks as the network grows, so the result
// depends on the problem alone, and not on the machine.
#include "decide/immunization.hpp"

#include <algorithm>
#include <utility>

#include <cmath>
#include "base/random.hpp"
#include "base/text.hpp"
#include "decide/baselines.hpp"
#include "decide/fewest_cases.hpp"
#include "decide/removal_order.hpp"
#include "theory/threshold/threshold.hpp"

namespace netspread {
namespace {

using NodeList = std::vector<NodeId>;

/// Nodes to immunize, best first, and the r0 that they leave.
struct Shield {
  NodeList nodes;
  double r0 = 0;
};

/// For each kind of local move. Too few would achieve nothing.
int products_allowed(double product_cost) {
  const int products = static_cast<int>(std::min(5e9 / product_cost, 30'000.0));
  return products < 1000 ? 0 : products;
}

/// Follows the order until r0 is below 1, and bisects the last stretch: on large networks, to
/// within half a percent. The walks' growth says when r0 is worth checking.
std::optional<NodeList> contain_in_order(const Protection& problem, RemovalOrder& order,
                                         double r0) {
  if (r0 < containing_r0) return NodeList();
  const auto contains = [&](std::size_t count) {
    return problem.r0_is_below(order.first(count), containing_r0).below;
  };
  const double r0_per_growth = r0 / order.growth();
  problem.control.begin("Bringing r0 below 1", std::log(r0));
  std::size_t too_few = 0;
  for (double progress = 0;;) {
    if (too_few == problem.candidates.size()) return std::nullopt;
    order.extend();
    const double guess = r0_per_growth * order.growth();
    const double done = std::log(r0 / std::max(guess, 1.0));
    problem.control.advance(done - std::exchange(progress, done));
    const bool is_due = guess < 1 && order.size() > too_few + too_few / 10;
    if (!is_due && order.size() < problem.candidates.size()) continue;
    if (contains(order.size())) break;
    too_few = order.size();
  }
  std::size_t enough = order.size();
  const std::size_t tolerance = products_allowed(order.product_cost()) > 0 ? 1 : 1 + enough / 200;
  while (enough - too_few > tolerance) {
    const std::size_t middle = too_few + (enough - too_few) / 2;
    (contains(middle) ? enough : too_few) = middle;
  }
  return order.first(enough);
}

NodeList without_node(NodeList nodes, NodeId node) {
  std::erase(nodes, node);
  return nodes;
}

/// Local moves, within one allowance.
class ShieldImprover {
 public:
  explicit ShieldImprover(const Protection& problem)
      : problem_(problem),
        walks_(problem.generation, problem.network.node_count()),
        products_left_(products_allowed(walks_.product_cost())) {
    problem.control.begin("Improving the choice", products_left_);
  }

  /// Drops members that later ones have made needless for an r0 below 1.
  NodeList trimmed(NodeList nodes) {
    for (const NodeId member : least_needed_first(nodes)) {
      if (is_below(without_node(nodes, member), containing_r0)) std::erase(nodes, member);
      if (products_left_ <= 0) break;
    }
    return nodes;
  }

  /// Drops a member at a time, for as long as exchanges can bring r0 back below 1.
  NodeList shrunk(NodeList nodes) {
    while (!nodes.empty() && products_left_ > 0) {
      NodeList fewer = without_node(nodes, least_needed_first(nodes).front());
      spend(problem_.solve_cost());
      const double r0 = problem_.r0_with(fewer);
      Shield shield = swapped({std::move(fewer), r0}, containing_r0);
      if (!(shield.r0 < containing_r0)) break;
      nodes = std::move(shield.nodes);
    }
    return nodes;
  }

  /// Exchanges members for outsiders while that lowers r0, looking wider whenever it is stuck.
  Shield swapped(Shield shield, double good_enough = 0) {
    for (std::size_t width = 1; width <= 16 && !(shield.r0 < good_enough);) {
      const double before = shield.r0;
      for (const NodeId member : least_needed_first(shield.nodes)) {
        if (!(shield.r0 < good_enough)) replace(shield, member, width);
      }
      if (!(shield.r0 < before)) width *= 4;
    }
    return shield;
  }

 private:
  void spend(int products) {
    products_left_ -= products;
    problem_.control.advance(products);
  }

  bool is_below(const NodeList& nodes, double bound) {
    const RadiusVerdict verdict = problem_.r0_is_below(nodes, bound);
    spend(verdict.products);
    return verdict.below;
  }

  NodeList least_needed_first(const NodeList& nodes) {
    if (products_left_ <= 0) return {};
    const auto& scores = walks_.update(problem_.removed_with(nodes), problem_.control);
    NodeList members = highest_scoring(nodes, scores, nodes.size());
    std::ranges::reverse(members);
    return members;
  }

  void replace(Shield& shield, NodeId member, std::size_t width) {
    if (products_left_ <= 0 || !(shield.r0 > 0)) return;
    NodeList nodes = without_node(shield.nodes, member);
    const std::vector<double> removed = problem_.removed_with(nodes);
    NodeList outsiders = problem_.candidates;
    std::erase_if(outsiders, [&](NodeId node) { return removed[node] == 1 || node == member; });
    const auto& scores = walks_.update(removed, problem_.control);
    spend(WalkScores::steps);
    nodes.emplace_back();
    for (const NodeId outsider : highest_scoring(std::move(outsiders), scores, width)) {
      nodes.back() = outsider;
      if (products_left_ <= 0 || !is_below(nodes, shield.r0 * (1 - 1e-6))) continue;
      spend(problem_.solve_cost());
      if (const double r0 = problem_.r0_with(nodes); r0 < shield.r0) shield = {nodes, r0};
      return;
    }
  }

  const Protection& problem_;
  WalkScores walks_;
  int products_left_;
};

/// The first of the order; or, if those fail where as few others succeed, those others first.
Shield first_shield(const Protection& problem, RemovalOrder& order, NodeId budget,
                    const std::optional<NodeList>& containing) {
  const NodeList first = order.first(budget);
  const double r0 = problem.r0_with(first);
  if (r0 < containing_r0 || !containing || containing->size() > budget) return {first, r0};
  NodeList nodes = *containing;
  const std::vector<double> removed = problem.removed_with(nodes);
  for (const NodeId node : first) {
    if (nodes.size() < budget && removed[node] < 1) nodes.push_back(node);
  }
  return {nodes, problem.r0_with(nodes)};
}

void refuse_unrankable(const Protection& problem, double r0) {
  const Model& model = problem.invasion.process.model;
  if (std::isinf(r0)) {
    refuse(
        "r0 is infinite, as some nodes never stop being infectious by themselves, so immunize "
        "can't rank choices; use a model in which they recover, such as --model sir --gamma 0.2");
  }
  if (r0 == 0 && !problem.invasion.caveat.empty()) {
    refuse(
        "r0 is 0 and says nothing of outbreaks, as {}; so immunize can't rank choices. Try them "
        "out with simulate",
        problem.invasion.caveat);
  }
  if (problem.invasion.leak >= 1) {
    refuse(
        "in the model {}, immunized nodes start in {}, where they are infected at least as readily "
        "as "
        "the others; so no choice can lower r0",
        model.name, model.states[*model.immune]);
  }
}

void add_r0(Immunization& result, const Protection& problem, const Shield& shield,
            Context& context) {
  context.control.begin("Finding r0 for each rule", static_cast<double>(result.strategies.size()));
  for (Strategy& strategy : result.strategies) {
    for (Evaluation& evaluation : strategy.evaluations) {
      const auto nodes = std::span(strategy.nodes).first(evaluation.budget);
      evaluation.r0 = std::ranges::equal(nodes, shield.nodes) ? shield.r0 : problem.r0_with(nodes);
      if (std::isnan(evaluation.r0))
        context.warnings.add("an r0 that did not converge is left blank");
    }
    context.control.advance();
  }
}

}  // namespace

NodeId most_to_immunize(const Plan& plan) {
  InitialConditions starts = plan.starts;
  std::erase_if(starts.draws, [](const auto& draw) { return draw.selector.chances.has_value(); });
  return starts.counts(plan.state_count())[0];
}

Immunization immunize(const Plan& plan, const StrategyComparison& comparison, Objective objective,
                      Context& context) {
  const Protection problem(plan, context.control);

  const double r0 = problem.generation.mean_r0(context.control, problem.immune_sets);
  refuse_unrankable(problem, r0);
  if (!problem.invasion.scope.empty()) context.warnings.add("{}", problem.invasion.scope);
  Immunization result{.r0_if_all = problem.r0_with(problem.candidates)};
  RemovalOrder order(problem);
  std::optional<NodeList>& containing = result.containing;
  if (r0 < containing_r0 || !(result.r0_if_all >= containing_r0))
    containing = contain_in_order(problem, order, r0);
  if (containing) {
    ShieldImprover improver(problem);
    containing = improver.shrunk(improver.trimmed(*containing));
  }
  Shield shield = first_shield(problem, order, comparison.budget(), containing);
  shield = ShieldImprover(problem).swapped(std::move(shield));
  if (shield.r0 < containing_r0 && (!containing || shield.nodes.size() < containing->size())) {
    containing = shield.nodes;
  }

  result.caveat = r0_caveat(problem.invasion, problem.generation,
                            problem.immune_sets.set(0, containing.value_or(shield.nodes)));
  if (!result.caveat.empty())
    context.warnings.add("an r0 below 1 may not contain it, as {}", result.caveat);
  const State immune = *plan.process.model.immune;
  result.strategies = objective == Objective::r0 || comparison.budget() == 0
                          ? compare_strategies(comparison, plan, immune, shield.nodes, context)
                          : immunize_for_fewest_cases(plan, comparison, shield.nodes, context);
  add_r0(result, problem, shield, context);
  if (comparison.budget() == 0) {
    result.nobody = result.strategies.front();
    return result;
  }
  Plan apart = plan;
  apart.seed = Random(plan.seed, "nobody immunized").next();
  result.nobody = try_nobody(comparison, apart, context.control);
  result.nobody.evaluations[0].r0 = r0;
  return result;
}

}  // namespace netspread
