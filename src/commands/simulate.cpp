#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/read_process.hpp"
#include "report/charts/charts.hpp"
#include "report/course.hpp"
#include "report/simulation.hpp"
#include "report/survivors.hpp"
#include "simulate/ensemble.hpp"
#include "simulate/major.hpp"

namespace netspread {
namespace {

Output run_simulate(Request& request) {
  Plan plan = read_plan(request.network(), request);
  const std::string engine = read_engine(plan, request);
  const NodeId major = read_major_threshold(plan, request);
  const bool survivors = plan.process.model.rule == Rule::bitstring && request.flag("survivors");
  request.refuse_unread();
  const Ensemble ensemble = simulate(plan, engine, request.control, request.sharing);
  Output output = report_simulation(plan, ensemble, major, request.warnings);
  report_course(plan, ensemble.outcomes, request.control, output);
  if (survivors) output.tables.push_back(survivors_table(plan, request.control));
  output.illustrate = simulation_pictures(std::move(plan), request.loaded_network());
  return output;
}

}  // namespace

Command simulate_command() {
  return {"simulate", "What happens, and how sure is that?",
          "netspread simulate contacts.csv --model sir --beta 0.1 --gamma 0.2 --infect random:5 "
          "--out flu",
          joined({network_options(),
                  model_options(),
                  start_options(),
                  plan_options(),
                  course_options(),
                  major_options(),
                  engine_options(),
                  {{"survivors", OptionKind::flag, "",
                    "With bitstring: adds survivors.csv, the network left in run 0"}}}),
          run_simulate};
}

}  // namespace netspread
