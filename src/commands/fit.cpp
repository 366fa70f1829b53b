#include "report/fit.hpp"

#include "commands/command.hpp"
#include "options/case_curve.hpp"
#include "options/network.hpp"
#include "options/outbreak_data.hpp"
#include "options/plan.hpp"
#include "options/unknowns.hpp"

namespace netspread {
namespace {

Output run_fit(Request& request) {
  const bool has_curve = request.has("cases");
  const std::array<std::string, 3> kinds = {"cases", "events", "observed"};
  if (std::ranges::count_if(kinds, [&](const std::string& kind) { return request.has(kind); }) != 1)
    refuse(
        "give one kind of data: --cases for a curve, --events for every change of state, or "
        "--observed for tests, snapshots and final outcomes");
  if (!request.has("unknown")) refuse("say what to fit, like --unknown beta=0:0.2");
  OpenPlan open = read_open_plan(request.network(), request,
                                 has_curve ? curve_unknowns : std::vector<std::string>());
  std::string time_unit = read_time_unit(open.plan, request);
  const auto fit_to = [&](const auto& data) {
    request.check_inputs();
    return report_fit(open, fit(open, data, request.control), time_unit, request.warnings);
  };
  if (has_curve) return fit_to(read_case_curve(open, time_unit, request));
  return request.has("events") ? fit_to(read_event_list(open.plan, request))
                               : fit_to(read_observations(open.plan, /*least_doubted=*/1, request));
}

}  // namespace

Command fit_command() {
  return {"fit", "Which parameters explain the data?",
          "netspread fit contacts.csv --gamma 0.2 --unknown beta=0:0.2 --cases curve.csv "
          "--reported 0.5 --out fitted",
          joined({network_options(), fitted_options(), unknown_options(), curve_options(),
                  event_options(), observation_options()}),
          run_fit};
}

}  // namespace netspread
