#include "commands/stepped.hpp"

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "commands/simulation_pictures.hpp"
#include "options/plan.hpp"
#include "options/values.hpp"
#include "report/observations.hpp"
#include "report/simulation.hpp"
#include "report/simulation_text.hpp"
#include "simulate/statistics/log_tables.hpp"

namespace netspread {

SteppedSimulation::SteppedSimulation(Request& request)
    : threads_(request.count("threads", 1, max_threads).value_or(0)) {
  if (request.has("fitted")) methods::stepping.require(trait::drawn_parameters);
  Command command = find_command("simulate");
  command.run = [&](Request& /*the same*/) {
    OpenProblem open = read_open_problem(request.network(), request, Use::stepping);
    Plan plan = read_plan(bind_problem(open, {}, request), request);
    methods::stepping.require(traits_of(plan));
    const EngineInfo* engine = read_engine(plan, request);
    read_major_threshold(plan, request);
    cuts_beyond_imports_ = request.peek("major").value_or("starts+").starts_with("starts+");
    time_unit_ = read_time_unit(plan, request);
    request.check_inputs();
    runs_ = std::make_shared<Stepping>(std::move(open), std::move(plan), engine, request.control);
    return Output();
  };
  record_ = run_command(command, request);
  network_ = request.loaded_network();
  warnings_ = request.warnings;
}

void SteppedSimulation::with_runs(const std::function<void(Stepping&)>& work) {
  with_threads(threads_, [&] { work(*runs_); });
}

void SteppedSimulation::set(const std::map<std::string, std::string>& texts, Control& control) {
  ParameterValues values;
  for (const auto& [name, text] : texts) values[name] = read_value(text, "set " + name);
  Context context(control, runs_->plan().setup_seed);
  with_runs([&](Stepping& own) { own.set(values, context); });
  for (const std::string& line : context.warnings.lines()) warnings_.add("{}", line);
}

SteppedSimulation SteppedSimulation::copy(std::optional<std::uint64_t> seed,
                                          const Control& control) const {
  SteppedSimulation other = *this;
  with_threads(threads_,
               [&] { other.runs_ = std::make_shared<Stepping>(runs_->copy(seed, control)); });
  return other;
}

Output SteppedSimulation::result(Control& control) const {
  Output output;
  Warnings warnings = warnings_;
  with_threads(threads_, [&] {
    auto [plan, ensemble] = runs_->result(control);
    if (cuts_beyond_imports_) {
      plan.major_threshold = static_cast<NodeId>(std::min<std::uint64_t>(
          plan.major_threshold + runs_->imported(), plan.network().node_count() + 1));
    }
    output = report_simulation(plan, ensemble, warnings, time_unit_);
    output.text = simulation_text(plan, output);
    if (plan.logged_runs > 0)
      report_log(plan, log_tables(plan, ensemble.outcomes, control), output);
    output.illustrate = simulation_pictures(std::move(plan), network_);
  });
  const Json findings = std::exchange(output.summary, record_.summary);
  output.summary.erase("warnings");
  output.summary.update(findings, /*merge_objects=*/true);
  output.summary["stepped"] = true;
  output.summary["warnings"] = warnings.lines();
  output.command = record_.command;
  output.inputs = record_.inputs;
  output.options = record_.options;
  output.options.erase("network");  // No scenario repeats what the caller did.
  return output;
}

}  // namespace netspread
