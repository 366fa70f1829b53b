#include "report/threshold.hpp"

#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/read_process.hpp"
#include "theory/idle_options.hpp"

namespace netspread {
namespace {

Output run_threshold(Request& request) {
  const Process process = read_process(request.network(), request);
  const std::vector<double> removed = read_immune_chances(process, request);
  const bool with_estimates = !request.flag("spectral_only");
  note_idle_options(idle_outbreak_options(),
                    "r0 comes from the network and the model, without following any outbreak",
                    request);
  request.refuse_unread();
  return report_threshold(process, find_threshold(process, removed, with_estimates, request));
}

}  // namespace

Command threshold_command() {
  const OptionList own = {
      {"immune", OptionKind::list, "CHOICE",
       "Who is immune: nodes:a,b, file:PATH, random:10% or top:5%"},
      {"spectral_only", OptionKind::flag, "",
       "Leaves out the other estimates of r0, which is quicker"},
  };
  return {
      "threshold", "Will it take off?", "netspread threshold contacts.csv --beta 0.05 --gamma 0.5",
      joined({network_options(), model_options(), own, idle_outbreak_options()}), run_threshold};
}

}  // namespace netspread
