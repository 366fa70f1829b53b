#include <algorithm>
#include <set>

#include <cmath>
#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/theory.hpp"
#include "report/calibration.hpp"
#include "simulate/plan.hpp"
#include "theory/threshold/critical_beta.hpp"
#include "theory/threshold/invasion.hpp"

namespace netspread {
namespace {

Output calibrate_groups(Request& request) {
  if (!request.has("model")) request.record("model", "sis");
  OpenProblem open =
      read_open_model_without("susceptibility", "target", request.network(), request);
  const Process process = process_for_theory(open, request);

  const bool well_mixed = request.choice("method", {"individual", "well-mixed"}) == "well-mixed";
  const auto [groups, targets] = read_targets(request.network(), request);
  request.check_inputs();
  return report_calibration(process, request.text("group_by").value_or(""), groups, targets,
                            calibrate(process, groups, targets, well_mixed, request.control));
}

Output run_calibrate(Request& request) {
  if (request.has("target") == request.has("r0")) {
    refuse("give either --target, like A=0.01,B=0.99, or --r0, like 2.5");
  }
  if (request.has("target")) return calibrate_groups(request);
  const double wanted = request.number("r0").value();
  if (wanted <= 0) refuse("--r0 must be above 0");
  OpenProblem open = read_open_model_without("beta", "r0", request.network(), request);
  const Process process = process_for_theory(open, request);
  request.check_inputs();
  const Invasion invasion = linearise(process);
  note_scope(process, invasion, /*timing_matters=*/false, request.warnings);
  if (!invasion.caveat.empty())
    request.warnings.add("r0 alone doesn't tell whether it takes off, as {}", invasion.caveat);
  const CriticalBeta beta = beta_for_r0(process, {}, 0, wanted, open, request);
  if (std::isnan(beta.value)) refuse("--r0 {} is out of reach: {}", wanted, beta.why);
  return report_beta(process, beta.value, wanted);
}

}  // namespace

Command calibrate_command() {
  using enum OptionKind;
  const OptionList own = {
      {"target", value, OptionType::text, "SHARES",
       "The long-run infected share, like 0.3 or A=0.01,B=0.99. The model is then sis by default"},
      {"group_by", value, OptionType::name, "COLUMN",
       "The column of the groups. Default: the one that has their names"},
      {"method", value, OptionType::text, "METHOD", "individual (default) or well-mixed"},
      {"r0", value, OptionType::number, "R",
       "In place of --target: finds the beta that gives this r0"},
  };
  return {"calibrate", "Which beta gives that r0, or which susceptibility that share?",
          "netspread calibrate contacts.csv --split profile:A=0.5,B=0.5 --gamma 0.1 --target "
          "A=0.1,B=0.6",
          joined({network_options(), model_options(), own}), run_calibrate};
}

}  // namespace netspread
