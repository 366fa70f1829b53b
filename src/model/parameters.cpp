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
    if (is_name(reaction.value.text)) names.insert(reaction.value.text);
  }
  for (const auto& [name, value] : model.defaults) {
    if (is_name(value.text)) names.insert(value.text);
    if (!model.has_reactions()) names.insert(name);
  }
  return {names.begin(), names.end()};
}

}  // namespace

ParameterLookup::ParameterLookup(const Model& model, const Parameters& parameters)
    : model_(model), given_(parameters.given) {
  const std::vector<std::string> names = parameter_names(model);
  for (const auto& entry : model.defaults) {
    if (std::binary_search(names.begin(), names.end(), entry.first)) continue;
    refuse("{}: no reaction uses the parameter {}", model.name, quote(entry.first));
  }
  for (const auto& [name, value] : given_) {
    if (std::binary_search(names.begin(), names.end(), name)) continue;
    refuse("{}: the model {} has no parameter {}; it has {}", value.source, model_.name,
           quote(name), names.empty() ? "none" : join(names));
  }
}

std::vector<std::string> ParameterLookup::chain(const std::string& name) const {
  std::vector<std::string> names = {name};
  while (!given(names.back()) && names.size() <= model_.defaults.size()) {
    const auto fallback = model_.defaults.find(names.back());
    if (fallback == model_.defaults.end() || !is_name(fallback->second.text)) break;
    names.push_back(fallback->second.text);
  }
  return names;
}

void ParameterLookup::note_unused(Warnings& warnings) const {
  if (!model_.has_reactions()) return;
  for (const auto& entry : given_) {
    const auto takes_it = [&](const Reaction& each) {
      return chain(each.value.text).back() == entry.first;
    };
    if (std::ranges::any_of(model_.reactions, takes_it)) continue;
    warnings.add("{} has no effect, as every parameter that defaults to it is given",
                 entry.second.source);
  }
}

const Value* ParameterLookup::find(const std::string& name) const {
  const std::string owner = chain(name).back();
  if (const auto value = given_.find(owner); value != given_.end()) return &value->second;
  const auto fallback = model_.defaults.find(owner);
  return fallback == model_.defaults.end() || is_name(fallback->second.text) ? nullptr
                                                                             : &fallback->second;
}

const Value& ParameterLookup::require(const std::string& name) const {
  if (const Value* value = find(name)) return *value;
  const std::string option = option_that_sets(name);
  const char* instead = name == "gamma"   ? ", or --infectious-period fixed:5"
                        : name == "sigma" ? ", or --latent-period fixed:5"
                                          : "";
  refuse("the model {} needs {}; add for example {}{}0.1{}", model_.name, name, option,
         option.starts_with("--set") ? "=" : " ", instead);
}

}  // namespace netspread
