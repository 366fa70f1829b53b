#include "commands/command.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/outbreak_data.hpp"
#include "options/plan.hpp"
#include "options/selectors.hpp"
#include "options/unknowns.hpp"
#include "report/inference.hpp"

namespace netspread {
namespace {

Output run_infer(Request& request) {
  if (!request.has("observed"))
    refuse("give the tests or the snapshot with --observed FILE, as node,time,state");
  OpenPlan open = read_open_plan(request.network(), request);
  const std::string time_unit = read_time_unit(open.plan, request);
  // A search for the source often starts from the first few cases that were seen.
  const Observations data = read_observations(open.plan, /*least_doubted=*/5, request);
  request.check_inputs();
  const HistoryPosterior found = sample_histories(open, data, /*for_nodes=*/true, request.control);
  const FitCheck check =
      check_observations(open, data, /*by_household=*/false, found.parameters, request.control);
  return report_inference(open, data, found, check, time_unit);
}

}  // namespace

Command infer_command() {
  return {"infer", "Where did it start, and who is infected?",
          "netspread infer ward.csv --beta 0.05 --gamma 0.2 --observed tests.csv --until 12",
          joined({network_options(), model_options(), start_options(),
                  picked(condition_options(), {"temporal"}), time_unit_options(), unknown_options(),
                  observation_options()}),
          run_infer};
}

}  // namespace netspread
