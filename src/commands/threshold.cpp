#include "report/threshold.hpp"

#include "commands/command.hpp"
#include "commands/rebinding.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/theory.hpp"

namespace netspread {
namespace {

Output run_threshold(Request& request) {
  const Process process = read_process(request.network(), request);
  const ImmuneSets immune = read_immune_sets(process, request);
  const bool with_estimates = !request.flag("spectral_only");
  request.refuse_unread();
  return report_threshold(process, find_threshold(process, immune, with_estimates,
                                                  rebinding(process, request), request));
}

}  // namespace

Command threshold_command() {
  const OptionList own = {
      {"immune", OptionKind::list, OptionType::selector, "CHOICE",
       "Who is immune: nodes:a,b, file:PATH, random:10% or top:5%"},
      {"spectral_only", OptionKind::flag, OptionType::boolean, "",
       "Leaves out the other estimates of r0, which is quicker"},
  };
  return {"threshold", "Will it take off?",
          "netspread threshold contacts.csv --beta 0.05 --gamma 0.5",
          joined({network_options(), model_options(), own}), run_threshold};
}

}  // namespace netspread
