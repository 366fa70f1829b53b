#include "report/threshold.hpp"

#include "commands/command.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/selectors.hpp"
#include "options/theory.hpp"

namespace netspread {
namespace {

Output run_threshold(Request& request) {
  OpenProblem open = read_open_model(request.network(), request);
  const Process process = process_for_theory(open, request);
  const InitialConditions immune = read_immune_nodes(process, request);
  const ImmuneSets immune_sets = immune_sets_of(process, immune, request);
  const bool with_estimates = !request.flag("spectral_only");
  const bool in_mean_field = request.choice("verdict", {"best", "mean-field"}) == "mean-field";
  request.check_inputs();
  const EpidemicThreshold threshold =
      find_threshold(process, immune_sets, with_estimates, open, request);
  return report_threshold(process, threshold,
                          in_mean_field
                              ? mean_field_verdict(threshold)
                              : best_verdict(threshold, process, immune, request.control));
}

}  // namespace

Command threshold_command() {
  const OptionList own = {
      {"immune", OptionKind::list, OptionType::selector, "CHOICE",
       "Who is immune: nodes:a,b, file:PATH, random:10% or top:5%"},
      {"spectral_only", OptionKind::flag, OptionType::boolean, "",
       "Leaves out the other estimates of r0, which is quicker"},
      {"verdict", OptionKind::value, OptionType::name, "BASIS",
       "best (default) makes trial runs where r0 is above 1; mean-field goes by r0 alone"},
  };
  return {"threshold", "Will it take off?",
          "netspread threshold contacts.csv --beta 0.05 --gamma 0.5",
          joined({network_options(), model_options(), own}), run_threshold};
}

}  // namespace netspread
