#include "base/text.hpp"
#include "commands/command.hpp"
#include "commands/fitted_plan.hpp"
#include "commands/simulation_pictures.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/plan.hpp"
#include "options/selectors.hpp"
#include "report/fit.hpp"
#include "report/observations.hpp"
#include "report/simulation.hpp"
#include "report/simulation_text.hpp"
#include "report/spreading_power.hpp"
#include "report/survivors.hpp"
#include "simulate/engines/frontier/bitstring.hpp"
#include "simulate/statistics/major.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {
namespace {

double mean_field_r0(const Plan& plan, const Control& control) {
  const ImmuneSets immune(plan.process, plan.starts, plan.seed);
  return NextGeneration(linearise(plan.process, immune.any())).mean_r0(control, immune);
}

Output run_simulate(Request& request) {
  Plan wanted = request.has("fitted") ? read_fitted_plan(request)
                                      : read_plan(request.network(), request, Use::simulation);
  const EngineInfo* engine = read_engine(wanted, request);
  read_major_threshold(wanted, request);
  const bool survivors =
      wanted.process.model.dynamics == Dynamics::bitstring && request.flag("survivors");
  const std::string time_unit = read_time_unit(wanted, request);
  request.check_inputs();
  std::optional<Plan> from_each;
  if (starts_from_each(wanted)) from_each = wanted;

  // The text of a single run names no node, and on a huge network their table is large.
  const bool names_nodes = request.wants_tables || wanted.runs > 1 || from_each;
  if (!request.wants_nodes || !names_nodes) wanted.detail = Detail::curves;
  Simulator own;
  Simulator& simulator = request.simulator != nullptr ? *request.simulator : own;
  simulator.load(std::move(wanted), engine);
  BatchRunner all;
  const auto ensemble =
      simulator.run(request.batches != nullptr ? *request.batches : all, request.control);
  request.unfinished = !ensemble;
  if (!ensemble) return {};

  const Plan& plan = simulator.plan();
  Output output = report_simulation(plan, *ensemble, request.warnings, time_unit);
  if (request.wants_nodes) output.text = simulation_text(plan, output);
  if (plan.logged_runs > 0)
    report_log(plan, log_tables(plan, ensemble->outcomes, request.control), output);
  if (plan.quasi_stationary)
    report_stationary(plan, ensemble->outcomes, mean_field_r0(plan, request.control), output);
  if (plan.draws) report_drawn_parameters(plan, output);
  if (from_each) {
    report_spreading_power(plan, spreading_power(std::move(*from_each), engine, request.control),
                           request, output);
  }
  if (survivors)
    output.tables.push_back(
        survivors_table(plan.network(), bitstring_survivors(plan, 0, request.control)));
  if (&simulator == &own)
    output.illustrate = simulation_pictures(own.release_plan(), request.loaded_network());
  return output;
}

}  // namespace

Command simulate_command() {
  return {
      "simulate", "What happens, and how sure is that?",
      "netspread simulate contacts.csv --model sir --beta 0.1 --gamma 0.2 --infect random:5 "
      "--out flu",
      joined(
          {network_options(),
           model_options(),
           start_options(),
           plan_options(),
           condition_options(),
           major_options(),
           engine_options(),
           time_unit_options(),
           {{"fitted", OptionKind::value, OptionType::file, "DIR",
             "Takes the options of the fit in this folder, and draws the runs' parameters from it"},
            {"survivors", OptionKind::flag, OptionType::boolean, "",
             "With bitstring: adds survivors.csv, the network left in run 0"}}}),
      run_simulate};
}

}  // namespace netspread
