#include <algorithm>
#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/selectors.hpp"
#include "options/theory.hpp"
#include "report/prediction.hpp"
#include "simulate/horizon.hpp"
#include "simulate/plan.hpp"
#include "theory/mean_field/checked_prediction.hpp"

namespace netspread {
namespace {

Output run_predict(Request& request) {
  const Network& network = request.network();
  std::vector<std::string> names = {"auto"};
  names.insert(names.end(), approximation_names.begin(), approximation_names.end());
  const auto named = std::ranges::find(approximation_names, request.choice("method", names));
  const Process process = read_process(network, request);
  const TimeGrid grid = read_time_grid(process, request);
  const Groups groups = read_groups(network, request);
  const InitialConditions starts = read_initial_conditions(process, request);
  request.check_inputs();
  return report_prediction(
      process, starts, groups, grid,
      named == approximation_names.end()
          ? predict_with_check(process, starts, groups, grid, request)
          : predict(static_cast<Approximation>(named - approximation_names.begin()), process,
                    starts, groups, grid, request));
}

}  // namespace

Command predict_command() {
  using enum OptionKind;
  const OptionList own = {
      {"method", value, OptionType::text, "METHOD",
       "auto (default) takes the most accurate equations, and the mean of runs where trial runs "
       "belie "
       "them. Or individual, degree, pair, message-passing or well-mixed"},
      {"until", value, OptionType::time, "T",
       "When to stop. Default: once nothing changes, or 100 if the model can go on for ever"},
      {"every", value, OptionType::time, "DT", "The spacing of the curves' points"},
      {"group_by", value, OptionType::name, "COLUMN",
       "Also gives results for each value of a node column"},
  };
  return {"predict", "What curves and risks are to be expected?",
          "netspread predict contacts.csv --model sis --beta 0.05 --gamma 0.5 --infect random:5",
          joined({network_options(), model_options(), start_options(), own}), run_predict};
}

}  // namespace netspread
