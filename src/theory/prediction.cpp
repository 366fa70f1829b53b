#include "theory/prediction.hpp"

#include "network/eigensolver.hpp"
#include "theory/immune_sets.hpp"
#include "theory/stationary.hpp"

namespace netspread {

std::vector<std::string> prediction_methods() {
  return {"individual", "degree", "pair", "message-passing", "well-mixed"};
}

Prediction predict(const std::string& method, const Process& process, const Starts& starts,
                   const Groups& groups, const TimeGrid& grid, Job& job) {
  const Chances start = starts.chances(process.state_count());
  if (method == "individual" && ImmuneSets::are_random(process, starts)) {
    job.warnings.add(
        "the equations give each node an equal share of the random immunity, which can "
        "understate spread around hubs; threshold and simulate draw the immune");
  }
  const bool on_arcs = method == "pair" || method == "message-passing";
  std::optional<Mixing> pool;
  std::unique_ptr<Equations> equations;
  if (on_arcs) {
    equations = (method == "pair" ? pair_equations : message_passing_equations)(process, start);
  } else if (Classes alike = alike_nodes(process, groups, start); method == "individual") {
    equations = mean_field_equations(process, Mixing::individual(process, std::move(alike)), start);
  } else {
    pool = (method == "degree" ? Mixing::by_degree : Mixing::well_mixed)(process, std::move(alike));
    equations = mean_field_equations(process, *pool, start);
  }

  Prediction prediction{follow(*equations, groups, grid, job.control)};
  if (method == "well-mixed") {
    prediction.fixed_points = well_mixed_fixed_points(process, groups, start, job);
  }
  if (!process.can_go_on_for_ever()) return prediction;
  const Control::Phase phase(job.control, "finding the stationary state");
  try {
    prediction.stationary =
        on_arcs ? stationary_pairs(process, start, job.control)
                : stationary_loop(process, start, pool ? &*pool : nullptr, job.control);
    if (!prediction.stationary)
      prediction.stationary = stationary_by_waiting(*equations, job.control);
  } catch (const NotConverged& error) {
    job.warnings.add("{}, so none is given", error.what());
  }
  return prediction;
}

}  // namespace netspread
