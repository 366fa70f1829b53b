#include "model/parameters.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::array<const char*, 4> with_own_option = {"beta", "gamma", "sigma", "omega"};

std::string option_that_sets(const std::string& name) {
  const bool own = std::count(with_own_option.begin(), with_own_option.end(), name) > 0;
  return (own ? "--" : "--set ") + name;
}

std::vector<std::string> parameter_names(const Model& model) {
  std::set<std::string> names;
  for (const Reaction& reaction : model.reactions) {
    if (is_name(reaction.value)) names.insert(reaction.value);
  }
  for (const auto& [name, value] : model.defaults) {
    if (is_name(value)) names.insert(value);
    if (model.rule != Rule::reactions) names.insert(name);
  }
  return {names.begin(), names.end()};
}

}  // namespace

Parameters::Parameters(const Model& model, Job& job) : model_(model) {
  const std::vector<std::string> names = parameter_names(model);
  for (const auto& entry : model.defaults) {
    if (std::binary_search(names.begin(), names.end(), entry.first)) continue;
    refuse("{}: no reaction uses the parameter {}", model.name, quote(entry.first));
  }
  for (const char* name : with_own_option) {
    if (const auto text = job.text(name)) give(name, {*text, flag_name(name)});
  }
  for (const std::string& text : job.list("set")) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) refuse("--set {}: write NAME=VALUE", quote(text));
    const std::string name(trim(text.substr(0, equals)));
    give(name, {std::string(trim(text.substr(equals + 1))), "--set " + name});
  }
}

void Parameters::give(const std::string& name, Value value) {
  const std::vector<std::string> names = parameter_names(model_);
  if (!std::binary_search(names.begin(), names.end(), name)) {
    refuse("{}: the model {} has no parameter {}; it has {}", value.option, model_.name,
           quote(name), names.empty() ? "none" : join(names));
  }
  value.owner = name;
  if (!given_.emplace(name, std::move(value)).second) refuse("{} is given twice; keep one", name);
}

std::vector<std::string> Parameters::chain(const std::string& name) const {
  std::vector<std::string> names = {name};
  while (!given(names.back()) && names.size() <= model_.defaults.size()) {
    const auto fallback = model_.defaults.find(names.back());
    if (fallback == model_.defaults.end() || !is_name(fallback->second)) break;
    names.push_back(fallback->second);
  }
  return names;
}

void Parameters::note_unused(Warnings& warnings) const {
  if (model_.rule != Rule::reactions) return;
  for (const auto& entry : given_) {
    const auto takes_it = [&](const Reaction& each) {
      return chain(each.value).back() == entry.first;
    };
    if (std::ranges::any_of(model_.reactions, takes_it)) continue;
    warnings.add("{} has no effect, as every parameter that defaults to it is given",
                 entry.second.option);
  }
}

std::optional<Parameters::Value> Parameters::find(const std::string& name) const {
  if (!is_name(name)) return Value{name, model_.name};
  const std::string owner = chain(name).back();
  if (const auto value = given_.find(owner); value != given_.end()) return value->second;
  const auto fallback = model_.defaults.find(owner);
  if (fallback == model_.defaults.end() || is_name(fallback->second)) return std::nullopt;
  return Value{fallback->second, "parameter " + owner, owner};
}

Parameters::Value Parameters::require(const std::string& name) const {
  if (auto value = find(name)) return std::move(*value);
  const std::string option = option_that_sets(name);
  const char* instead = name == "gamma"   ? ", or --infectious-period fixed:5"
                        : name == "sigma" ? ", or --latent-period fixed:5"
                                          : "";
  refuse("the model {} needs {}; add for example {}{}0.1{}", model_.name, name, option,
         option.starts_with("--set") ? "=" : " ", instead);
}

}  // namespace netspread
