#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "commands/command.hpp"
#include "formats/load.hpp"
#include "model/groups.hpp"
#include "model/model_file.hpp"
#include "model/read_process.hpp"
#include "report/calibration.hpp"
#include "simulate/plan.hpp"
#include "theory/critical_beta.hpp"
#include "theory/invasion.hpp"

namespace netspread {
namespace {

void refuse_without_unknown(const std::string& unknown, const Model& model) {
  const auto has_it = [&](const Reaction& reaction) {
    return unknown == "beta" ? reaction.value == "beta" : model.infects(reaction);
  };
  const auto defaults_to_it = [&](const auto& entry) { return entry.second == unknown; };
  if (model.rule != Rule::reactions || std::ranges::any_of(model.reactions, has_it) ||
      std::ranges::any_of(model.defaults, defaults_to_it)) {
    return;
  }
  if (unknown == "beta") {
    refuse(
        "--r0 finds beta, but no reaction of the model {} goes by that name; write beta as the "
        "value of the contacts that are to be scaled",
        model.name);
  }
  refuse(
      "--target finds the susceptibility, but no contact of the model {} leads from a healthy "
      "state to an infected one",
      model.name);
}

/// Reads the model with 0 for the option that is to be found, and keeps that 0 out of the record.
Process read_process_without(const std::string& unknown, Request& request) {
  if (request.has(unknown))
    refuse("{} is what calibrate finds here; leave it out", flag_name(unknown));
  Options options = {{unknown, "0"}};
  for (const OptionInfo& option : model_options()) {
    const std::string name(option.name);
    for (const std::string& value : request.list(name)) options.emplace(name, value);
  }
  const Network& network = request.network();
  if (request.has("seed")) options.emplace("seed", std::to_string(request.seed()));
  Job job(std::move(options), request.control);

  Job peek(job.options(), request.control);
  refuse_without_unknown(unknown, read_model(peek));
  Process process = read_process(network, job);
  job.refuse_unread();
  if (job.used_seed()) request.record("seed", std::to_string(job.seed()));
  for (const std::string& line : job.warnings.lines()) request.warnings.add("{}", line);
  request.drawn_once.merge(job.drawn_once);
  request.columns_used.merge(job.columns_used);
  request.inputs.insert(request.inputs.end(), job.inputs.begin(), job.inputs.end());
  return process;
}

/// The one column that holds all the names.
std::string column_with(const Spec::Pairs& targets, const Network& network) {
  std::vector<std::string> fitting;
  for (const NodeColumn& column : network.node_columns) {
    std::set<std::string_view> missing;
    for (const auto& target : targets) missing.insert(target.first);
    for (NodeId node = 0; node < network.node_count(); ++node) missing.erase(column.values[node]);
    if (missing.empty()) fitting.push_back(column.name);
  }
  if (fitting.size() == 1) return fitting[0];
  if (!fitting.empty())
    refuse("--target: those groups are in {}; choose with --group-by", join(fitting));
  refuse(
      "--target: no node column has all those groups; give one with --nodes and --group-by, or "
      "make one like --split profile:A=0.5,B=0.5");
}

double read_target_share(const std::string& text) {
  const bool in_percent = text.ends_with('%');
  const double share = in_percent ? parse_number(text.substr(0, text.size() - 1), "--target") / 100
                                  : parse_number(text, "--target");
  if (share < 0 || share >= 1) refuse("--target: {} is not a share from 0 to below 1", quote(text));
  return share;
}

Output calibrate_groups(Request& request) {
  if (!request.has("model")) request.record("model", "sis");
  const Process process = read_process_without("susceptibility", request);
  const Network& network = request.network();
  const std::string text = request.required("target");
  const bool well_mixed = request.choice("method", {"individual", "well-mixed"}) == "well-mixed";
  Groups groups{{"all"}, std::vector<std::uint32_t>(network.node_count()), {network.node_count()}};
  std::vector<double> targets;
  if (text.find('=') == std::string::npos) {
    if (request.has("group_by")) groups = read_groups(network, request);
    targets.assign(groups.names.size(), read_target_share(text));
  } else {
    Spec spec("shares:" + text, "--target");
    const Spec::Pairs pairs = spec.take_all();
    if (!spec.arguments().empty()) refuse("--target: write it like A=0.01,B=0.99");
    if (!request.has("group_by")) request.record("group_by", column_with(pairs, network));
    groups = read_groups(network, request);
    targets.assign(groups.names.size(), NAN);
    const std::vector<std::uint32_t> named = find_groups(groups, pairs, "--target");
    for (std::size_t i = 0; i < pairs.size(); ++i)
      targets[named[i]] = read_target_share(pairs[i].second);
  }
  for (std::size_t group = 0; group < targets.size(); ++group) {
    if (std::isnan(targets[group]))
      refuse("--target: add a share for the group {}", quote(groups.names[group]));
  }
  request.refuse_unread();
  return report_calibration(process, request.text("group_by").value_or(""), groups, targets,
                            calibrate(process, groups, targets, well_mixed, request.control));
}

Output run_calibrate(Request& request) {
  if (request.has("target") == request.has("r0")) {
    refuse("give either --target, like A=0.01,B=0.99, or --r0, like 2.5");
  }
  if (request.has("target")) return calibrate_groups(request);
  const double wanted = request.number("r0").value();
  if (wanted <= 0) refuse("--r0 must be above 0");
  const Process process = read_process_without("beta", request);
  request.refuse_unread();
  const Invasion invasion = linearise(process);
  note_scope(process, invasion, /*timing_matters=*/false, request.warnings);
  if (!invasion.caveat.empty())
    request.warnings.add("r0 alone doesn't tell whether it takes off, as {}", invasion.caveat);
  const Finding beta = beta_for_r0(process, {}, 0, wanted, request.control);
  if (std::isnan(beta.value)) refuse("--r0 {} is out of reach: {}", wanted, beta.why);
  return report_beta(process, beta.value, wanted);
}

}  // namespace

Command calibrate_command() {
  using enum OptionKind;
  const OptionList own = {
      {"target", value, "SHARES",
       "The long-run infected share, like 0.3 or A=0.01,B=0.99. The model is then sis by default"},
      {"group_by", value, "COLUMN",
       "The column of the groups. Default: the one that has their names"},
      {"method", value, "METHOD", "individual (default) or well-mixed"},
      {"r0", value, "R", "In place of --target: finds the beta that gives this r0"},
  };
  return {"calibrate", "Which susceptibility gives each group that share?",
          "netspread calibrate contacts.csv --split profile:A=0.5,B=0.5 --gamma 0.1 --target "
          "A=0.1,B=0.6",
          joined({network_options(), model_options(), own}), run_calibrate};
}

}  // namespace netspread
