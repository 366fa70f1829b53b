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

namespace netspread {
namespace {

/// In the order of Approximation.
const std::vector<std::string> method_names = {"individual", "degree", "pair", "message-passing",
                                               "well-mixed"};

Output run_predict(Request& request) {
  const Network& network = request.network();
  const std::string method = request.choice("method", method_names);
  const auto approximation =
      static_cast<Approximation>(std::ranges::find(method_names, method) - method_names.begin());
  const Process process = read_process(network, request);
  const TimeGrid grid = read_time_grid(process, request);
  const Groups groups = read_groups(network, request);
  const InitialConditions starts = read_initial_conditions(process, request);
  request.refuse_unread();
  return report_prediction(method, process, starts, groups, grid,
                           predict(approximation, process, starts, groups, grid, request));
}

}  // namespace

Command predict_command() {
  using enum OptionKind;
  const OptionList own = {
      {"method", value, OptionType::text, "METHOD",
       "individual (default), degree, pair, message-passing or well-mixed"},
      {"until", value, OptionType::time, "T",
       "When to stop. Default: once nothing changes, or 100 if the model can go on for ever"},
      {"every", value, OptionType::time, "DT", "The spacing of the curves' points"},
      {"group_by", value, OptionType::name, "COLUMN",
       "Also gives results for each value of a node column"},
  };
  return {"predict", "What do the equations say, without simulating?",
          "netspread predict contacts.csv --model sis --beta 0.05 --gamma 0.5 --infect random:5",
          joined({network_options(), model_options(), start_options(), own}), run_predict};
}

}  // namespace netspread
