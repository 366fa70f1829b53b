#include "commands/command.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/load.hpp"
#include "options/migration.hpp"
#include "options/network.hpp"
#include "options/spec.hpp"
#include "report/short_paths.hpp"
#include "store/fixed_draws.hpp"

namespace netspread {
namespace {

void refuse_unknown_options(const Command& command, const Options& options) {
  const OptionList known = joined({command.options, common_options()});
  for (const auto& option : options) {
    const auto matches = [&](const OptionInfo& info) { return info.name == option.first; };
    if (std::any_of(known.begin(), known.end(), matches)) continue;
    refuse_if_served_elsewhere(command.name, option.first);
    NearestNames nearest(option.first);
    for (const OptionInfo& info : known) nearest.consider(info.name);
    refuse("{} has no option {}; the nearest are {}", command.name, quote(option.first),
           nearest.list());
  }
}

Json full_summary(const Command& command, Request& request, const Json& findings) {
  Json summary = {{"format", format_version}, {"version", version()}, {"command", command.name}};
  if (request.used_seed()) summary["seed"] = request.seed();
  if (const auto seed = request.count("run_seed", 0, INT64_MAX)) summary["run_seed"] = *seed;
  summary["drawn_once"] = draws_json(request.drawn_once);
  if (const auto& network = request.loaded_network()) {
    summary["network"] = {{"nodes", network->node_count()},
                          {"edges", network->edge_count()},
                          {"directed", network->directed}};
  }
  summary.update(findings, /*merge_objects=*/true);
  summary["warnings"] = request.warnings.lines();
  return summary;
}

/// Adds how the network was made to the record. It is named only if one command could do it all
/// again. A scenario has a single seed, so it can't if the network was drawn with another.
void record_network(const LoadedNetwork& loaded, Output& output) {
  const auto seed = loaded.seed();
  output.options.erase("network");
  if (seed && !output.options.contains("seed")) output.options.emplace("seed", *seed);
  for (const auto& [name, value] : loaded.options) {
    if (name != "seed" && name != "threads") output.options.emplace(name, value);
  }
  if (seed && output.options.find("seed")->second != *seed) output.options.erase("network");
  output.inputs.insert(output.inputs.begin(), loaded.inputs.begin(), loaded.inputs.end());
}

}  // namespace

const Network& Request::network() {
  if (!network_ && loader) network_ = loader(*this);
  if (!network_) use_held_network();
  if (!network_) network_ = std::make_shared<const Network>(load_network(*this));
  return *network_;
}

void Request::use_given(const LoadedNetwork& given) {
  given_ = &given;
  network_ = given.network;
  drawn_once.insert(given.drawn_once.begin(), given.drawn_once.end());
  for (const std::string& line : given.warnings) {
    // Reading could not know that this request would follow the contacts' times.
    const bool of_merging = line.starts_with("times were ignored") || line.starts_with("merged ") ||
                            line.starts_with("the edge column ");
    if (!of_merging || !has("temporal")) warnings.add("{}", line);
  }
}

std::shared_ptr<const Network> Request::use_held_network() {
  const auto* given = held<const LoadedNetwork>("network");
  if (given == nullptr) return nullptr;
  required("network");
  use_given(*given);
  return network_;
}

void Request::use_own(std::shared_ptr<const Network> network) {
  network_ = std::move(network);
  simulator = nullptr;  // It would outlive the network.
}

void Request::check_inputs() {
  refuse_unread();
  if (network_) check_foreign_inputs(*network_, *this);
}

const Command& find_command(std::string_view name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    names.emplace_back(command.name);
  }
  refuse("{} is not a command; choose from {}", quote(name), join(names));
}

void refuse_if_served_elsewhere(std::string_view command, std::string_view option) {
  if (command == "infer" && (option == "cases" || option == "events"))
    refuse("infer can't take {}, as it needs --observed; use fit for that", flag_name(option));
  if (command == "fit" && option == "stop_when")
    refuse("fit can't take --stop-when, as its runs must last as long as the data");
  if (option != "policy" && option != "stop_when") return;
  refuse(
      "{} can't take {}, as only simulate serves policies, and fit with --cases; leave it out, or "
      "use simulate",
      command, flag_name(option));
}

OptionList common_options() {
  return {
      {"seed", OptionKind::value, OptionType::count, "N",
       "Makes it repeatable. Default: drawn and reported"},
      {"threads", OptionKind::value, OptionType::count, "N",
       "Threads to use; results don't change. Default: all"},
  };
}

OptionInfo overwrite_option() {
  return {"overwrite", OptionKind::flag, OptionType::boolean, "",
          "Replaces a file that holds something else, or a result that was edited or is another "
          "command's"};
}

Output run_command(const Command& command, Request& request) {
  const Options typed = request.options();
  Output output;
  with_threads(request.count("threads", 1, max_threads).value_or(0),
               [&] { output = run_command_here(command, request); });
  if (typed.contains("fitted")) ShortPaths(output.inputs, typed).apply_to(output);
  return output;
}

Output run_command_here(const Command& command, Request& request) {
  refuse_unknown_options(command, request.options());
  assume_earlier_defaults(command.name, request);
  if (request.has("seed")) {
    request.seed();
  } else if (const auto seed = seed_of_lists(request.options(), command.options, request.memory)) {
    request.record("seed", *seed);
  }
  Output output = command.run(request);
  request.check_inputs();
  // These two write all columns out.
  if (command.name != "info" && command.name != "generate") note_unused_columns(request);
  output.summary = full_summary(command, request, output.summary);
  output.command = command.name;
  output.options = request.recorded_options();
  output.options.erase("threads");
  output.options.erase("overwrite");
  output.inputs = request.inputs;
  if (const LoadedNetwork* given = request.given_network()) record_network(*given, output);
  return output;
}

}  // namespace netspread
