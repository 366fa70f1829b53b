#include "options/policies.hpp"
#include <algorithm>
#include <set>
#include "network/layers.hpp"
#include "options/count_test.hpp"
#include "options/policy_file.hpp"
#include "options/policy_reader.hpp"

namespace netspread {
namespace {

void check_status_name(const PolicySection& section, const Model& model,
                       std::span<const std::string> earlier) {
  const std::string& name = section.name;
  if (!is_name(name) || name.size() > 64)
    refuse("{}: {} can't name a status; use up to 64 letters, digits and _, a letter first",
           section.where, quote(name));
  if (std::ranges::count(quantities_of(model, earlier), name, &Quantity::name) > 0)
    refuse("{}: {} names a state, total or status already; rename this one", section.where, name);
  if (earlier.size() == max_statuses)
    refuse("{}: there may be at most {} statuses", section.where, max_statuses);
}

Value read_factor(const std::string& text, const PolicyEntry& entry, Model& model) {
  return model.other_values.emplace_back(read_value_or_name(text, entry.where));
}

std::vector<std::optional<Value>> factors_by_layer(const PolicyEntry& entry, OpenProblem& open) {
  const Network& network = *open.network;
  std::vector<std::optional<Value>> factors(network.layers_or_self().size());
  const Spec::Pairs pairs = entry.table ? *entry.table : Spec::Pairs();
  if (!entry.table) std::ranges::fill(factors, read_factor(entry.text(), entry, open.model));
  const auto is_rest = [&](const std::string& name) {
    return name == "rest" && std::ranges::count(network.layer_names, name) == 0;
  };
  for (const auto& [name, text] : pairs) {
    if (is_rest(name)) std::ranges::fill(factors, read_factor(text, entry, open.model));
  }
  for (const auto& [name, text] : pairs) {
    if (!is_rest(name))
      factors[find_layer(network, name, entry.where)] = read_factor(text, entry, open.model);
  }
  return factors;
}

OpenStatus read_status(const PolicySection& section, OpenProblem& open) {
  OpenStatus status{section.name, section.where};
  for (const PolicyEntry& entry : section.entries) {
    if (entry.key != "scale") {
      status.factors.push_back({entry.key != "susceptibility", entry.key != "infectivity",
                                factors_by_layer(entry, open)});
      continue;
    }
    if (!entry.table) refuse("{}: write it like scale = {{ gamma = 2 }}", entry.where);
    for (const auto& [name, text] : *entry.table)
      status.scale[name] = read_factor(text, entry, open.model);
    status.where = entry.where;
  }
  return status;
}

void add_policy_parameters(const PolicyText& text, Model& model) {
  std::map<std::string, std::string> places;
  for (const PolicyEntry& entry : text.parameters) {
    const auto [known, fresh] = model.defaults.emplace(entry.key, entry.value());
    if (!fresh && known->second.text != entry.text()) {
      refuse("{}: it has another value in {}; keep one, or change it with --set", entry.where,
             places.contains(entry.key) ? places[entry.key] : model.name);
    }
    places[entry.key] = entry.where;
  }
}

void note_idle_statuses(const OpenPolicies& policies, Warnings& warnings) {
  for (std::size_t status = 0; status < policies.statuses.size(); ++status) {
    const auto gives = [&](const OpenPolicy& each) {
      return each.policy.sets_status && each.policy.status == status && !each.policy.lifts;
    };
    if (policies.steered || std::ranges::any_of(policies.list, gives)) continue;
    warnings.add("{}: no policy gives the status {}", policies.statuses[status].where,
                 policies.statuses[status].name);
  }
}

}  // namespace

void read_policies(OpenProblem& open, Job& job) {
  const PolicyText text = read_policy_files(job);
  OpenPolicies& policies = open.policies;
  add_policy_parameters(text, open.model);
  std::vector<std::string> statuses;
  for (const PolicySection& section : text.statuses) {
    check_status_name(section, open.model, statuses);
    statuses.push_back(section.name);
    policies.statuses.push_back(read_status(section, open));
  }
  std::set<std::string> names;
  for (const PolicySection& section : text.policies) {
    policies.list.push_back(read_policy(section, statuses, open, job));
    if (const std::string& name = policies.list.back().policy.name; !names.insert(name).second)
      refuse("{}: another policy is called {}; rename one", section.where, quote(name));
  }
  note_idle_statuses(policies, job.warnings);
  if (const auto stop = job.text("stop_when")) {
    policies.stop = read_count_test(*stop, "--stop-when", quantities_of(open.model, statuses));
    policies.stop_threshold = threshold_of(*stop, "--stop-when");
    open.model.other_values.push_back(policies.stop_threshold);
  }
}

}  // namespace netspread
