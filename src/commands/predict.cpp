#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/read_process.hpp"
#include "report/prediction.hpp"
#include "simulate/horizon.hpp"
#include "simulate/plan.hpp"

namespace netspread {
namespace {

std::optional<double> read_predicted_time(const Process& process, Job& job, const std::string& name,
                                          bool may_be_zero) {
  if (process.time == Time::discrete) {
    const auto steps = job.count(name, may_be_zero ? 0 : 1, max_steps);
    return steps ? std::optional(static_cast<double>(*steps)) : std::nullopt;
  }
  const auto time = job.number(name);
  if (time && (*time < 0 || (*time == 0 && !may_be_zero))) {
    refuse("{}: give a time {}", flag_name(name), may_be_zero ? "of 0 or more" : "above 0");
  }
  return time;
}

Output run_predict(Request& request) {
  const Network& network = request.network();
  const std::string method = request.choice("method", prediction_methods());
  const Process process = read_process(network, request);
  TimeGrid grid{read_predicted_time(process, request, "until", true),
                read_predicted_time(process, request, "every", false)};
  if (!grid.until && process.can_go_on_for_ever()) grid.until = 100;
  if (!grid.until) note_endless_imports(process, request.warnings);
  const Groups groups = read_groups(network, request);
  const Starts starts = read_starts(process.model, network, request);
  request.refuse_unread();
  return report_prediction(method, process, starts, groups, grid,
                           predict(method, process, starts, groups, grid, request));
}

}  // namespace

Command predict_command() {
  using enum OptionKind;
  const OptionList own = {
      {"method", value, "METHOD",
       "individual (default), degree, pair, message-passing or well-mixed"},
      {"until", value, "T",
       "When to stop. Default: once nothing changes, or 100 if the model can go on for ever"},
      {"every", value, "DT", "The spacing of the curves' points"},
      {"group_by", value, "COLUMN", "Also gives results for each value of a node column"},
  };
  return {"predict", "What do the equations say, without simulating?",
          "netspread predict contacts.csv --model sis --beta 0.05 --gamma 0.5 --infect random:5",
          joined({network_options(), model_options(), start_options(), own}), run_predict};
}

}  // namespace netspread
