#include "report/bounds.hpp"

#include <algorithm>
#include <numeric>

#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/node_selector.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "options/theory.hpp"

namespace netspread {
namespace {

Output run_windows(const Process& process, Request& request) {
  const auto [low, high] = read_window(request);
  const ScaledProfile profile = read_scaled_profile(request.network(), high, request);
  request.check_inputs();
  return report_windows(process,
                        find_degree_windows(process, low, high, profile.divisors, request.control),
                        profile.of_node);
}

Output run_bounds(Request& request) {
  const bool windows = request.has("window");
  if (windows && request.has("hops")) refuse("give --hops or --window, not both");
  if (!request.has("model")) request.record("model", "sis");
  if (windows && !request.has("time")) request.record("time", "continuous");
  const Process process = read_process(request.network(), request);
  if (windows) return run_windows(process, request);
  const std::size_t hops = request.count("hops", 1, max_hops).value_or(2);
  const bool with_lower = !request.flag("upper_only");
  if (trim(request.peek("at").value_or("")).starts_with("chance:"))
    refuse("--at takes no chance:; give a number or a share of the nodes, like random:5%");
  std::vector<NodeId> nodes = read_bounded_nodes(request.network(), request);
  request.check_inputs();
  return report_hop_bounds(
      process, find_hop_bounds(process, std::move(nodes), hops, with_lower, request.control));
}

}  // namespace

Command bounds_command() {
  using enum OptionKind;
  const OptionList own = {
      {"hops", value, OptionType::number, "P",
       "Bounds on SIS, the default model here, from 1 to P hops. Default: 2"},
      {"at", value, OptionType::selector, "CHOICE",
       "Only for these nodes: nodes:a,b, file:PATH, random:100 or top:10"},
      {"upper_only", flag, OptionType::boolean, "",
       "Leaves out the lower bounds, which are slow beyond 2 hops"},
      {"window", value, OptionType::text, "A,B",
       "In place of --hops: the degrees at which all risks can lie from A to B, in continuous "
       "time"},
      {"scaled", value, OptionType::text, "COLUMN:GROUP=X",
       "With --window: that group's risks lie from A/X to B/X"},
  };
  return {"bounds", "What does local structure say of each node's risk?",
          "netspread bounds contacts.csv --beta 0.05 --gamma 0.5 --hops 2",
          joined({network_options(), model_options(), own}), run_bounds};
}

}  // namespace netspread
