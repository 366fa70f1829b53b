#include "model/intervention.hpp"

#include <algorithm>

#include <cmath>
#include "base/text.hpp"
#include "model/node_selector.hpp"

namespace netspread {
namespace {

constexpr double highest_scaled_chance = 1 + 1e-12;  // but for rounding

void check_scaled_induced(const Process& process, std::size_t index, const Scalings& scalings,
                          double time) {
  const double bound = scalings.induced_bound(index);
  if (bound <= 1) return;
  const InducedTransition& transition = process.induced[index];
  const Network& network = *process.network;
  network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    const double chance =
        transition.strength(source, target, arc) * scalings.of_induced(index, source, target);
    if (chance <= highest_scaled_chance) return;
    refuse(
        "--intervene: from time {}, the chance from node {} to node {} is {:g}, which is above "
        "1; use a smaller factor",
        time, quote(network.labels[source]), quote(network.labels[target]), chance);
  });
}

void check_scaled_spontaneous(const Process& process, const Scalings& scalings, double time) {
  for (std::size_t raised = 0; raised < process.spontaneous.size(); ++raised) {
    if (scalings.spontaneous_bound(raised) <= 1) continue;
    const State state = process.spontaneous[raised].from;
    for (NodeId node = 0; node < process.network->node_count(); ++node) {
      double chance = 0;
      for (std::size_t i = 0; i < process.spontaneous.size(); ++i) {
        const SpontaneousTransition& transition = process.spontaneous[i];
        if (transition.from == state)
          chance += transition.value[node] * scalings.of_spontaneous(i, node);
      }
      if (chance <= highest_scaled_chance) continue;
      refuse(
          "--intervene: from time {}, the chance that node {} leaves {} is {:g}, which is above "
          "1; use a smaller factor, or --time continuous",
          time, quote(process.network->labels[node]), process.model.states[state], chance);
    }
  }
}

}  // namespace

std::vector<double> switch_times(std::span<const Intervention> interventions) {
  std::vector<double> times;
  for (const Intervention& each : interventions) {
    if (each.kind == Intervention::Kind::move) continue;
    times.push_back(each.from);
    if (std::isfinite(each.to)) times.push_back(each.to);
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

void Scalings::set_time(std::span<const Intervention> interventions, double time) {
  active_.clear();
  for (const Intervention& each : interventions) {
    if (each.kind == Intervention::Kind::scale && each.from <= time && time < each.to) {
      active_.push_back(&each);
    }
  }
}

Scalings Scalings::lasting() const {
  Scalings kept = *this;
  std::erase_if(kept.active_, [](const Intervention* each) { return std::isfinite(each->to); });
  return kept;
}

double Scalings::induced_bound(std::size_t transition) const {
  double bound = 1;
  for (const Intervention* each : active_) {
    if (each->induced[transition] && (each->group.empty() || each->factor > 1))
      bound *= each->factor;
  }
  return bound;
}

double Scalings::spontaneous_bound(std::size_t transition) const {
  double bound = 1;
  for (const Intervention* each : active_) {
    if (each->spontaneous[transition] && (each->group.empty() || each->factor > 1))
      bound *= each->factor;
  }
  return bound;
}

void line_up(Intervention& intervention, NodeSelector selector) {
  intervention.count = selector.count;
  intervention.named = selector.kind == NodeSelector::Kind::named;
  intervention.shuffled = selector.kind == NodeSelector::Kind::random;
  if (selector.kind == NodeSelector::Kind::ranked) {
    intervention.count = static_cast<NodeId>(selector.best([](NodeId) { return true; }).size());
    std::ranges::stable_sort(selector.candidates, std::greater(),
                             [&](NodeId node) { return selector.scores[node]; });
  }
  intervention.lineup = std::move(selector.candidates);
}

void find_scaled(Intervention& scaling, const std::string& name, const Process& process) {
  std::vector<std::string> known = {"infectivity", "susceptibility"};
  const bool of_nodes = std::ranges::count(known, name) > 0;
  if (of_nodes) {
    scaling.side = name == known[0] ? Intervention::Side::source : Intervention::Side::target;
  }
  const auto matches = [&](const auto& reaction) {
    if (!is_name(reaction.parameter)) return false;
    if (std::ranges::count(known, reaction.parameter) == 0) known.push_back(reaction.parameter);
    return std::ranges::count(reaction.follows, name) > 0;
  };
  for (std::size_t i = 0; i < process.induced.size(); ++i) {
    const InducedTransition& transition = process.induced[i];
    scaling.induced[i] = matches(transition) || (of_nodes && process.infects(transition));
  }
  for (std::size_t i = 0; i < process.spontaneous.size(); ++i) {
    scaling.spontaneous[i] = matches(process.spontaneous[i]);
  }
  if (scaling.induced.any() || scaling.spontaneous.any()) return;
  refuse("{}: {} is not a chance or rate of this model{}; scale one of {}", scaling.where,
         quote(name), process.sojourns.empty() ? "" : ", and periods can't be scaled", join(known));
}

void check_scalings(std::span<const Intervention> interventions, const Process& process,
                    bool delayed, const Control& control) {
  const bool discrete = process.time == Time::discrete;
  Scalings scalings;
  for (const double time : switch_times(interventions)) {
    control.check();
    scalings.set_time(interventions, time);
    for (std::size_t i = 0; i < process.induced.size(); ++i) {
      if (scalings.induced_bound(i) > largest_factor) {
        refuse("--intervene: from time {}, the factors come to more than 1e12 together", time);
      }
      if (discrete || (delayed && process.infects(process.induced[i]))) {
        check_scaled_induced(process, i, scalings, time);
      }
    }
    if (discrete) check_scaled_spontaneous(process, scalings, time);
  }
}

}  // namespace netspread
