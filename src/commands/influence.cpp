#include "decide/influence.hpp"

#include "commands/command.hpp"
#include "decide/reverse_sampler.hpp"
#include "decide/strategies.hpp"
#include "formats/load.hpp"
#include "options/decide.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "report/decision.hpp"
#include "store/fixed_draws.hpp"

namespace netspread {
namespace {

Output run_influence(Request& request) {
  const Plan plan = read_influence_plan(request.network(), request);
  const NodeId open = plan.starts.counts(plan.state_count())[0];
  const StrategyComparison comparison =
      read_strategy_comparison(plan, 1, open, {"degree", "random"}, request);
  const double epsilon = request.number("epsilon").value_or(0.05);
  if (epsilon < 0.005 || epsilon > 0.5) refuse("--epsilon must be from 0.005 to 0.5");
  request.check_inputs();
  const Influence found = choose_starts(plan, comparison.budget(), epsilon, request);
  const Model& model = plan.process.model;
  const State start = influence_entry(plan.process);
  if (start != model.start[0]) {
    request.warnings.add(
        "the chosen nodes start as later cases do, {}, and not in {}, as the guarantee needs that",
        is_branch(start) ? "by the branch " + model.branches[start - first_branch].name
                         : "in " + model.states[start],
        model.states[model.start[0]]);
  }
  Output output = report_influence(
      plan, found, compare_strategies(comparison, plan, start, found.nodes, request));
  output.text += draws_reminder(request.drawn_once);
  return output;
}

}  // namespace

Command influence_command() {
  using enum OptionKind;
  return {"influence", "Where to start, to reach the most?",
          "netspread influence followers.csv --budget 10 --model cascade --out launch",
          joined({network_options(),
                  {{"budget", value, OptionType::text, "K", "How many starts to choose: 10, or 1%"},
                   {"epsilon", value, OptionType::number, "X",
                    "The reach is proved to be at least 1 - 1/e - X of the best. Smaller is "
                    "slower. Default: 0.05"},
                   {"rules", value, OptionType::text, "LIST",
                    "To compare with: any of degree,random, or none. Default: both"}},
                  strategy_options(),
                  model_options(),
                  {{"immune", list, OptionType::selector, "CHOICE",
                    "Who can't be reached: nodes:a,b, file:PATH or top:5%"}}}),
          run_influence};
}

}  // namespace netspread
