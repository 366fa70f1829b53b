#include "commands/fitted_plan.hpp"

#include "decide/spreading_power.hpp"
#include "options/plan.hpp"
#include "options/unknowns.hpp"
#include "store/stored_fit.hpp"

namespace netspread {

Plan read_fitted_plan(Request& request) {
  StoredFit stored(request.required("fitted"),
                   joined({find_command("fit").options, common_options()}), request);
  stored.hand_to(request, fitted_options(), /*loads_network=*/!request.loaded_network());
  ParameterDraws& draws = stored.draws;
  const PlanReader reader(request.network(), request, draws.names);
  Plan plan = reader.finish(reader.begin(draws.rows[draws.rows.size() / 2]), /*serves_each=*/true);
  if (starts_from_each(plan) || plan.quasi_stationary)
    refuse("{} can't go with --fitted, as it needs one value for each parameter",
           plan.quasi_stationary ? "--quasi-stationary" : "--infect each");
  stored.note_changed_inputs(request.network(), request);
  draws.rebind = reader.rebinder();
  plan.draws = std::make_shared<const ParameterDraws>(std::move(draws));
  return plan;
}

}  // namespace netspread
