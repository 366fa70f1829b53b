#include "commands/command.hpp"
#include "formats/load.hpp"
#include "options/model.hpp"
#include "options/network.hpp"
#include "report/segregation.hpp"

namespace netspread {
namespace {

Output run_segregate(Request& request) {
  const Process process = read_process(request.network(), request);
  const SegregationLimits limits{request.count("attempts", 0, 1'000'000'000'000),
                                 request.number("max_q").value_or(1)};
  if (limits.q < 0 || limits.q > 1) refuse("--max-q must be from 0 to 1");
  const std::uint64_t seed = request.seed();
  request.check_inputs();
  const Invasion invasion = linearise(process);
  note_scope(process, invasion, /*timing_matters=*/false, request.warnings);
  return report_segregation(process, segregate(invasion, limits, seed, request.control));
}

}  // namespace

Command segregate_command() {
  const OptionList own = {
      {"attempts", OptionKind::value, OptionType::count, "N",
       "How many pairs to try. Default: until swaps dry up"},
      {"max_q", OptionKind::value, OptionType::number, "Q",
       "Stops once the assortativity by class reaches this"},
  };
  return {"segregate", "What does clustering of the susceptible do to r0?",
          "netspread segregate contacts.csv --split class:A=0.5,B=0.5 --susceptibility "
          "by:class,A=0.001,B=0.005 --gamma 0.5",
          joined({network_options(), model_options(), own}), run_segregate};
}

}  // namespace netspread
