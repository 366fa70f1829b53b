#include "commands/command.hpp"

#include <algorithm>

#include "base/parallel.hpp"
#include "base/spec.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/load.hpp"
#include "report/fixed_draws.hpp"

namespace netspread {
namespace {

void refuse_unknown_options(const Command& command, const Options& options) {
  const OptionList known = joined({command.options, common_options()});
  for (const auto& option : options) {
    const auto matches = [&](const OptionInfo& info) { return info.name == option.first; };
    if (std::any_of(known.begin(), known.end(), matches)) continue;
    NearestNames nearest(option.first);
    for (const OptionInfo& info : known) nearest.consider(info.name);
    refuse("{} has no option {}; the nearest are {}", command.name, quote(option.first),
           nearest.list());
  }
}

/// A column that an option makes does nothing until another option names it.
void note_unused_columns(const Command& command, Request& request) {
  if (command.name == "info" || command.name == "generate") return;  // They write all columns out.
  for (const auto& [option, ending] : {std::pair("split", ""), {"bin", "_band"}}) {
    for (const std::string& text : request.list(option)) {
      const std::string column = Spec(text, option).kind() + ending;
      if (request.columns_used.contains(lower(column))) continue;
      request.warnings.add("{} makes the column {}, which nothing uses; try --group-by {}",
                           flag_name(option), quote(column), column);
    }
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

}  // namespace

const Network& Request::network() {
  if (!network_ && loader) network_ = loader(*this);
  if (!network_) network_ = std::make_shared<const Network>(load_network(*this));
  return *network_;
}

const Command& find_command(std::string_view name) {
  std::vector<std::string> names;
  for (const Command& command : commands()) {
    if (command.name == name) return command;
    names.emplace_back(command.name);
  }
  refuse("{} is not a command; choose from {}", quote(name), join(names));
}

OptionList common_options() {
  return {
      {"seed", OptionKind::value, "N", "Makes it repeatable. Default: drawn and reported"},
      {"threads", OptionKind::value, "N", "Threads to use; results don't change. Default: all"},
  };
}

OptionList joined(std::initializer_list<OptionList> lists) {
  OptionList all;
  for (const OptionList& list : lists) all.insert(all.end(), list.begin(), list.end());
  return all;
}

Output run_command(const Command& command, Request& request) {
  Output output;
  with_threads(request.count("threads", 1, max_threads).value_or(0),
               [&] { output = run_command_here(command, request); });
  return output;
}

Output run_command_here(const Command& command, Request& request) {
  refuse_unknown_options(command, request.options());
  if (request.has("seed")) request.seed();
  Output output = command.run(request);
  request.refuse_unread();
  note_unused_columns(command, request);
  if (request.loaded_network()) note_foreign_inputs(*request.loaded_network(), request);
  output.summary = full_summary(command, request, output.summary);
  output.command = command.name;
  output.options = request.options();
  output.options.erase("threads");
  output.inputs = request.inputs;
  return output;
}

}  // namespace netspread
