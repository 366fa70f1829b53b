#include "commands/command.hpp"
#include "decide/immunization.hpp"
#include "formats/load.hpp"
#include "options/decide.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/selectors.hpp"
#include "report/decision.hpp"
#include "store/fixed_draws.hpp"

namespace netspread {
namespace {

Output run_immunize(Request& request) {
  const Plan plan = read_immunization_plan(request.network(), request);
  const StrategyComparison comparison =
      read_strategy_comparison(plan, 0, most_to_immunize(plan),
                               {"degree", "betweenness", "acquaintance", "random"}, request);
  const std::string objective = request.choice("objective", {"cases", "r0"});
  request.check_inputs();
  Output output = report_immunization(
      plan,
      immunize(plan, comparison, objective == "r0" ? Objective::r0 : Objective::cases, request));
  output.summary["objective"] = objective;
  output.text += draws_reminder(request.drawn_once);
  return output;
}

}  // namespace

Command immunize_command() {
  using enum OptionKind;
  return {
      "immunize", "Whom to protect?",
      "netspread immunize contacts.csv --budget 20 --beta 0.05 --gamma 0.2 --out shield",
      joined(
          {network_options(),
           {{"budget", value, OptionType::text, "K", "How many nodes to immunize: 20, or 5%"},
            {"objective", value, OptionType::name, "WHAT",
             "What the choice is to lower: cases (default), the mean number ever infected; or r0"},
            {"rules", value, OptionType::text, "LIST",
             "To compare with: any of degree,betweenness,acquaintance,random, or none. "
             "Default: all"}},
           strategy_options(),
           model_options(),
           start_options()}),
      run_immunize};
}

}  // namespace netspread
