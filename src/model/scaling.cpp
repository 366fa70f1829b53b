#include "model/scaling.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "model/branches.hpp"
#include "model/node_selector.hpp"

namespace netspread {
namespace {

constexpr double highest_scaled_chance = 1 + 1e-12;  // but for rounding

/// What multiplies the chances from some time on, and how messages tell of it.
struct Raising {
  const Scalings& scalings;
  const StatusEffects& statuses;
  std::string when;
};

void check_scaled_induced(const InducedTransition& transition, std::size_t index,
                          const Raising& raising) {
  const double by_statuses = StatusEffects::bound(raising.statuses.on_induced(index));
  if (raising.scalings.induced_bound(index) * by_statuses <= 1) return;
  const Network& network = *transition.network;
  network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    const double chance = transition.strength(source, target, arc) * by_statuses *
                          raising.scalings.of_induced(index, source, target);
    if (chance <= highest_scaled_chance) return;
    refuse("{}, the chance from node {} to node {} is {:g}, which is above 1; use a smaller factor",
           raising.when, quote(network.labels[source]), quote(network.labels[target]), chance);
  });
}

void check_scaled_spontaneous(const Process& process, const Raising& raising) {
  const auto by_statuses = [&](std::size_t index) {
    return StatusEffects::bound(raising.statuses.on_spontaneous(index));
  };
  for (std::size_t raised = 0; raised < process.spontaneous.size(); ++raised) {
    if (raising.scalings.spontaneous_bound(raised) * by_statuses(raised) <= 1) continue;
    const State state = process.spontaneous[raised].from;
    for (NodeId node = 0; node < process.network->node_count(); ++node) {
      double chance = 0;
      for (std::size_t i = 0; i < process.spontaneous.size(); ++i) {
        const SpontaneousTransition& transition = process.spontaneous[i];
        if (transition.from == state)
          chance +=
              transition.value[node] * raising.scalings.of_spontaneous(i, node) * by_statuses(i);
      }
      if (chance <= highest_scaled_chance) continue;
      refuse(
          "{}, the chance that node {} leaves {} is {:g}, which is above 1; use a smaller factor, "
          "or --time continuous",
          raising.when, quote(process.network->labels[node]), process.model.states[state], chance);
    }
  }
}

void check_raising(std::span<const InducedTransition> induced, const Process& process, bool delayed,
                   const Raising& raising) {
  const bool discrete = process.time == Time::discrete;
  for (std::size_t i = 0; i < induced.size(); ++i) {
    if (raising.scalings.induced_bound(i) * StatusEffects::bound(raising.statuses.on_induced(i)) >
        largest_factor) {
      refuse("{}, the factors come to more than 1e12 together", raising.when);
    }
    if (discrete || (delayed && process.infects(induced[i])))
      check_scaled_induced(induced[i], i, raising);
  }
  if (discrete) check_scaled_spontaneous(process, raising);
}

/// Refuses a parameter that also sets what can't change in the course of a run.
void check_scalable(const std::string& name, const Process& process, const std::string& where) {
  const auto in_period = [&](const Sojourn& sojourn) {
    return std::ranges::count(sojourn.dependences, name, &Dependence::name) > 0;
  };
  if (std::ranges::any_of(process.sojourns, in_period))
    refuse("{}: {} also sets a period, and periods can't be scaled", where, name);
  if (std::ranges::count(branch_parameters(process), name) > 0)
    refuse("{}: {} also sets a branch; scale it with a status", where, name);
}

}  // namespace

std::vector<double> switch_times(std::span<const Scaling> all) {
  std::vector<double> times;
  for (const Scaling& each : all) {
    if (each.status != 0) continue;
    times.push_back(each.from);
    if (std::isfinite(each.to)) times.push_back(each.to);
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

Scalings::Scalings(std::span<const Scaling> all, double time, StatusSet held) : all_(all) {
  for (std::size_t index = 0; index < all.size(); ++index) {
    const Scaling& each = all[index];
    if (each.status != 0 ? (each.status & held) != 0 : each.from <= time && time < each.to)
      active_.push_back(index);
  }
}

Scalings Scalings::lasting() const {
  Scalings kept = *this;
  std::erase_if(kept.active_, [&](std::size_t index) { return !all_[index].is_lasting; });
  return kept;
}

bool Scalings::is_alike_for_all() const {
  return std::ranges::all_of(active_, [&](std::size_t index) { return all_[index].group.empty(); });
}

bool Scalings::goes_by_source(std::size_t transition) const {
  return std::ranges::any_of(active_, [&](std::size_t index) {
    const Scaling& each = all_[index];
    return each.induced[transition] != 1 && !each.group.empty() &&
           each.side != Scaling::Side::target;
  });
}

double Scalings::bound(std::vector<double> Scaling::*factors, std::size_t transition) const {
  double product = 1;
  for (const std::size_t index : active_) {
    const double factor = (all_[index].*factors)[transition];
    if (all_[index].group.empty() || factor > 1) product *= factor;
  }
  return product;
}

double Scalings::induced_bound(std::size_t transition) const {
  return bound(&Scaling::induced, transition);
}

double Scalings::spontaneous_bound(std::size_t transition) const {
  return bound(&Scaling::spontaneous, transition);
}

void find_scaled(Scaling& scaling, const std::string& name, double factor,
                 std::optional<std::uint32_t> layer, const Process& process) {
  using Side = Scaling::Side;
  std::vector<std::string> known = {"infectivity", "susceptibility"};
  const bool of_nodes = std::ranges::count(known, name) > 0;
  if (of_nodes) scaling.side = name == known[0] ? Side::source : Side::target;
  bool found = false;
  const auto factor_of = [&](const auto& transition) {
    double product = 1;
    for (const Dependence& each : transition.dependences) {
      if (std::ranges::count(known, each.name) == 0) known.push_back(each.name);
      if (each.name != name) continue;
      if (each.end != End::none && !scaling.group.empty())
        refuse("{}: to scale {} for some nodes, use a status", scaling.where, name);
      product *= factor_through(each, factor, transition.parameter, scaling.where);
      found = true;
    }
    return product;
  };
  for (const InducedTransition& transition : process.induced) {
    const bool by_nodes = of_nodes && process.infects(transition);
    const double own = factor_of(transition);
    found |= by_nodes;
    for (std::uint32_t each = 0; each < process.network->layers_or_self().size(); ++each) {
      scaling.induced.push_back(layer && layer != each ? 1 : by_nodes ? factor : own);
    }
  }
  if (layer && !found)
    refuse("{}: only the value of a contact can be scaled in one layer", scaling.where);
  for (const SpontaneousTransition& transition : process.spontaneous)
    scaling.spontaneous.push_back(layer ? 1 : factor_of(transition));
  if (found) return check_scalable(name, process, scaling.where);
  refuse("{}: {} is not a chance or rate of this model{}; scale one of {}", scaling.where,
         quote(name), process.sojourns.empty() ? "" : ", and periods can't be scaled", join(known));
}

void check_scalings(std::span<const Scaling> all, const StatusEffects& statuses,
                    const Process& process, bool delayed, const Control& control) {
  const auto split =
      process.network->layers.empty() ? std::vector<InducedTransition>() : split_by_layer(process);
  const auto& induced = process.network->layers.empty() ? process.induced : split;
  check_raising(induced, process, delayed,
                {Scalings(), statuses, "--policy: with every status that raises it"});
  for (const double time : switch_times(all)) {
    control.check();
    const Scalings scalings(all, time);
    check_raising(induced, process, delayed,
                  {scalings, statuses, fmt::format("--intervene: from time {}", time)});
  }
}

}  // namespace netspread
