#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/read_process.hpp"
#include "report/simulation.hpp"
#include "simulate/ensemble.hpp"
#include "simulate/major.hpp"

namespace netspread {
namespace {

Output run_simulate(Request& request) {
  const Plan plan = read_plan(request.network(), request);
  const std::string engine = read_engine(plan, request);
  const NodeId major = read_major_threshold(plan, request);
  request.refuse_unread();
  return report_simulation(plan, simulate(plan, engine, request.control), major);
}

}  // namespace

Command simulate_command() {
  return {"simulate", "What happens, and how sure is that?",
          "netspread simulate contacts.csv --model sir --beta 0.1 --gamma 0.2 --infect random:5 "
          "--out flu",
          joined({network_options(), model_options(), start_options(), plan_options(),
                  major_options(), engine_options()}),
          run_simulate};
}

}  // namespace netspread
