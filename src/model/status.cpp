#include "model/status.hpp"
#include <algorithm>
#include <bit>
#include <iterator>
#include "model/branches.hpp"

namespace netspread {
namespace {

double scaled_factor(const Status& status, std::span<const Dependence> dependences, End end,
                     const std::string& value) {
  double product = 1;
  for (const Dependence& each : dependences) {
    const auto found = status.scale.find(each.name);
    if (each.end == end && found != status.scale.end())
      product *= factor_through(each, found->second, value, status.where);
  }
  return product;
}

/// Returns whether a branch depends on the parameter.
bool check_scaled(const std::string& name, const Status& status, const Process& process) {
  for (const Sojourn& sojourn : process.sojourns) {
    if (std::ranges::count(sojourn.dependences, name, &Dependence::name) == 0) continue;
    refuse(
        "{}: {} sets the period in {}, and a status never touches that clock; use a chance or rate "
        "there",
        status.where, name, process.model.states[sojourn.from]);
  }
  const std::vector<std::string> of_branches = branch_parameters(process);
  std::set<std::string> known(of_branches.begin(), of_branches.end());
  for (const InducedTransition& transition : process.induced) {
    for (const Dependence& each : transition.dependences) known.insert(each.name);
  }
  for (const SpontaneousTransition& transition : process.spontaneous) {
    for (const Dependence& each : transition.dependences) known.insert(each.name);
  }
  find_name(std::vector(known.begin(), known.end()), name, "a parameter of a reaction or branch",
            status.where);
  return std::ranges::count(of_branches, name) > 0;
}

}  // namespace

StatusEffects::StatusEffects(std::span<const Status> statuses, const Process& process,
                             Evaluator& evaluator)
    : induced_(process.induced.size() * process.network->layers_or_self().size()),
      spontaneous_(process.spontaneous.size()) {
  for (std::size_t place = 0; place < statuses.size(); ++place) {
    const Status& status = statuses[place];
    const auto index = static_cast<std::uint8_t>(place);
    add_contacts(index, status, process);
    for (const SpontaneousTransition& transition : process.spontaneous) {
      const double factor =
          scaled_factor(status, transition.dependences, End::none, transition.parameter);
      if (factor != 1) spontaneous_[process.index_of(transition)].push_back({index, 1, factor});
    }
    for (const auto& entry : status.scale) {
      if (check_scaled(entry.first, status, process)) branch_statuses_ |= StatusSet{1} << place;
    }
  }
  add_branches(statuses, process, evaluator);
}

void StatusEffects::add_contacts(std::uint8_t index, const Status& status, const Process& process) {
  const std::size_t layers = process.network->layers_or_self().size();
  for (const InducedTransition& transition : process.induced) {
    for (const Dependence& each : transition.dependences) {
      if (each.end != End::none || !status.scale.contains(each.name)) continue;
      refuse(
          "{0}: {1} belongs to a contact, which has two nodes; use infectivity, susceptibility or "
          "contacts, or write "
          "source.{1} or target.{1} in the reaction",
          status.where, each.name);
    }
    for (std::size_t layer = 0; layer < layers; ++layer) {
      Effect effect{
          index, scaled_factor(status, transition.dependences, End::source, transition.parameter),
          scaled_factor(status, transition.dependences, End::target, transition.parameter)};
      if (status.blocks_all) {
        effect = {index, 0, 0};
      } else if (process.infects(transition)) {
        effect.source *= status.infectivity[layer];
        effect.target *= status.susceptibility[layer];
      }
      if (effect.source != 1 || effect.target != 1)
        induced_[transition.origin * layers + layer].push_back(effect);
    }
  }
}

void StatusEffects::add_branches(std::span<const Status> statuses, const Process& process,
                                 Evaluator& evaluator) {
  if (std::popcount(branch_statuses_) > static_cast<int>(max_branch_statuses)) {
    refuse("at most {} statuses may scale the chances of branches", max_branch_statuses);
  }
  for (StatusSet held = branch_statuses_; held != 0; held = (held - 1) & branch_statuses_) {
    std::string where;
    for (std::size_t status = 0; status < statuses.size(); ++status) {
      if (!holds(held, status)) continue;
      where = statuses[status].where;
      for (const auto& [name, factor] : statuses[status].scale)
        evaluator.factors.try_emplace(name, 1).first->second *= factor;
    }
    try {
      branches_[held] = bind_branches(process.model, *process.network, evaluator);
    } catch (const InputError& fault) {
      refuse("{}: with its scale, {}", where, fault.what());
    }
    evaluator.factors.clear();
  }
}

void StatusEffects::extract(std::uint8_t status, std::vector<double>& induced,
                            std::vector<double>& spontaneous) {
  const auto extract_from = [status](std::vector<Effect>& effects) {
    const double product = factor(effects, StatusSet{1} << status, StatusSet{1} << status);
    std::erase_if(effects, [&](const Effect& effect) { return effect.status == status; });
    return product;
  };
  std::ranges::transform(induced_, std::back_inserter(induced), extract_from);
  std::ranges::transform(spontaneous_, std::back_inserter(spontaneous), extract_from);
}

double StatusEffects::bound(std::span<const Effect> effects) {
  double product = 1;
  for (const Effect& effect : effects)
    product *= std::max(effect.source, 1.0) * std::max(effect.target, 1.0);
  return product;
}

}  // namespace netspread
