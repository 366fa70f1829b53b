#include "options/policies.hpp"
#include <algorithm>
#include "network/layers.hpp"
#include "options/count_test.hpp"
#include "options/policy_reader.hpp"
#include "options/selectors.hpp"

namespace netspread {
namespace {

void add_policy_value(const PolicyEntry& entry, Model& model) {
  if (entry.key == "when" || entry.key == "until") {
    model.other_values.push_back(threshold_of(entry.text(), entry.where));
  } else if (entry.key == "who") {
    add_selector_value(entry.text(), entry.where, model);
  } else if (std::ranges::count(split("at every from to times window chance limit delay for", ' '),
                                entry.key) > 0) {
    model.other_values.push_back(entry.value());
  }
}

void check_status_name(const PolicySection& section, const Plan& plan) {
  const std::string& name = section.name;
  if (!is_name(name) || name.size() > 64)
    refuse("{}: {} can't name a status; use up to 64 letters, digits and _, a letter first",
           section.where, quote(name));
  if (std::ranges::count(quantities_of(plan.process.model, plan.policies.status_names), name,
                         &Quantity::name) > 0) {
    refuse("{}: {} names a state, total or status already; rename this one", section.where, name);
  }
  if (plan.policies.statuses.size() == max_statuses)
    refuse("{}: there may be at most {} statuses", section.where, max_statuses);
}

double status_factor(const std::string& text, const PolicyEntry& entry, Evaluator& evaluator) {
  const double factor = evaluator.number(read_value_or_name(text, entry.where));
  if (factor > largest_factor) refuse("{}: the factor must be from 0 to 1e12", entry.where);
  return factor + 0.0;  // never -0
}

std::vector<double> factors_by_layer(const PolicyEntry& entry, const Network& network,
                                     Evaluator& evaluator) {
  std::vector<double> factors(network.layers_or_self().size(), 1);
  const Spec::Pairs pairs = entry.table ? *entry.table : Spec::Pairs();
  if (!entry.table) std::ranges::fill(factors, status_factor(entry.text(), entry, evaluator));
  const auto is_rest = [&](const std::string& name) {
    return name == "rest" && std::ranges::count(network.layer_names, name) == 0;
  };
  for (const auto& [name, text] : pairs) {
    if (is_rest(name)) std::ranges::fill(factors, status_factor(text, entry, evaluator));
  }
  for (const auto& [name, text] : pairs) {
    if (!is_rest(name))
      factors[find_layer(network, name, entry.where)] = status_factor(text, entry, evaluator);
  }
  return factors;
}

Status read_status(const PolicySection& section, const Network& network, Evaluator& evaluator) {
  const std::vector<double> ones(network.layers_or_self().size(), 1);
  Status status{section.where, ones, ones};
  for (const PolicyEntry& entry : section.entries) {
    if (entry.key == "scale") {
      if (!entry.table) refuse("{}: write it like scale = {{ gamma = 2 }}", entry.where);
      for (const auto& [name, text] : *entry.table)
        status.scale[name] = status_factor(text, entry, evaluator);
      status.where = entry.where;
      continue;
    }
    const std::vector<double> factors = factors_by_layer(entry, network, evaluator);
    for (std::size_t layer = 0; layer < factors.size(); ++layer) {
      if (entry.key != "susceptibility") status.infectivity[layer] *= factors[layer];
      if (entry.key != "infectivity") status.susceptibility[layer] *= factors[layer];
    }
  }
  return status;
}

}  // namespace

void add_policy_parameters(const PolicyText& text, const Job& job, Model& model) {
  std::map<std::string, std::string> places;
  for (const PolicyEntry& entry : text.parameters) {
    const auto [known, fresh] = model.defaults.emplace(entry.key, entry.value());
    if (!fresh && known->second.text != entry.text()) {
      refuse("{}: it has another value in {}; keep one, or change it with --set", entry.where,
             places.contains(entry.key) ? places[entry.key] : model.name);
    }
    places[entry.key] = entry.where;
  }
  for (const PolicySection& status : text.statuses) {
    for (const PolicyEntry& entry : status.entries) {
      for (const auto& pair : entry.table.value_or(Spec::Pairs()))
        model.other_values.push_back(read_value_or_name(pair.second, entry.where));
      if (!entry.table) model.other_values.push_back(entry.value());
    }
  }
  for (const PolicySection& policy : text.policies) {
    for (const PolicyEntry& entry : policy.entries) add_policy_value(entry, model);
  }
  if (const auto stop = job.peek("stop_when"))
    model.other_values.push_back(threshold_of(*stop, "--stop-when"));
}

void read_policies(const PolicyText& text, Plan& plan, Evaluator& evaluator, Job& job) {
  Policies& policies = plan.policies;
  for (const PolicySection& section : text.statuses) {
    check_status_name(section, plan);
    policies.status_names.push_back(section.name);
    policies.statuses.push_back(read_status(section, plan.network(), evaluator));
  }
  policies.quantities = quantities_of(plan.process.model, policies.status_names);
  for (const PolicySection& section : text.policies) {
    Policy policy = read_policy(section, policies.list.size() + 1, {plan, evaluator, job});
    if (std::ranges::count(policies.list, policy.name, &Policy::name) > 0)
      refuse("{}: another policy is called {}; rename one", section.where, quote(policy.name));
    policies.list.push_back(std::move(policy));
  }
  for (std::size_t status = 0; status < policies.statuses.size(); ++status) {
    const auto gives = [&](const Policy& policy) {
      return policy.status == status && !policy.lifts;
    };
    if (std::ranges::none_of(policies.list, gives))
      job.warnings.add("{}: no policy gives the status {}", policies.statuses[status].where,
                       policies.status_names[status]);
  }
  if (const auto stop = job.text("stop_when"))
    policies.stop = read_count_test(*stop, "--stop-when", policies.quantities, evaluator);
}

}  // namespace netspread
