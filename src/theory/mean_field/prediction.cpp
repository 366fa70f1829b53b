#include "theory/mean_field/prediction.hpp"

#include "numerics/eigensolver.hpp"
#include "theory/stationary/stationary.hpp"
#include "theory/threshold/immune_sets.hpp"

namespace netspread {

Prediction predict(Approximation method, const Process& process, const InitialConditions& starts,
                   const Groups& groups, const TimeGrid& grid, Context& context) {
  const Probabilities start = starts.chances(process.state_count());
  if (method == Approximation::quenched && ImmuneSets::are_random(process, starts)) {
    context.warnings.add(
        "the equations give each node an equal share of the random immunity, which can "
        "understate spread around hubs; threshold and simulate draw the immune");
  }
  const bool on_arcs = method == Approximation::pair || method == Approximation::message_passing;
  std::optional<Mixing> pool;
  std::unique_ptr<Equations> equations;
  if (on_arcs) {
    equations = (method == Approximation::pair ? pair_equations : message_passing_equations)(
        process, start);
  } else if (Classes alike = alike_nodes(process, groups, start);
             method == Approximation::quenched) {
    equations = mean_field_equations(process, Mixing::quenched(process, std::move(alike)), start);
  } else {
    pool = (method == Approximation::heterogeneous ? Mixing::heterogeneous : Mixing::well_mixed)(
        process, std::move(alike));
    equations = mean_field_equations(process, *pool, start);
  }

  Prediction prediction{follow(*equations, groups, grid, context.control)};
  prediction.method = method;
  if (method == Approximation::well_mixed) {
    prediction.fixed_points = well_mixed_fixed_points(process, groups, start, context);
  }
  if (!process.can_go_on_for_ever()) return prediction;
  const Control::Phase phase(context.control, "finding the stationary state");
  try {
    prediction.stationary =
        on_arcs ? stationary_pairs(process, start, context.control)
                : stationary_loop(process, start, pool ? &*pool : nullptr, context.control);
    if (!prediction.stationary)
      prediction.stationary = stationary_by_waiting(*equations, context.control);
  } catch (const NotConverged& error) {
    context.warnings.add("{}, so none is given", error.what());
  }
  return prediction;
}

}  // namespace netspread
