#include "theory/threshold/invasion.hpp"

#include <algorithm>
#include <bit>
#include <optional>
#include <set>

#include <cmath>
#include "base/error.hpp"
#include "model/branches.hpp"
#include "model/state_graph.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/natural_history.hpp"

namespace netspread {
namespace {

using InducedList = std::vector<const InducedTransition*>;

bool are_rivals(const Process& process, const InducedTransition& a, const InducedTransition& b) {
  return process.time == Time::discrete && &a != &b && a.from == b.from && a.inducer == b.inducer;
}

double highest_layer_beta(const Transmission& contact) {
  double highest = contact.layers.empty() ? 1 : 0;
  for (const Transmission::LayerBeta& layer : contact.layers)
    highest = std::max(highest, layer.beta);
  return highest;
}

/// A contact's beta, in the layer where that is highest.
double size_of(const Transmission& contact) {
  return contact.beta * highest_layer_beta(contact);
}

bool are_equal(const NodeValues& a, const NodeValues& b) {
  return a.combined(b, [](double x, double y) { return std::abs(x - y); }).max() == 0;
}

/// Whether two contacts differ only in size_of(), and in the state that they lead out of.
bool are_parallel(const InducedTransition& a, const InducedTransition& b) {
  const auto in_proportion = [&](const Transmission::LayerBeta& x,
                                 const Transmission::LayerBeta& y) {
    const double left = x.beta * highest_layer_beta(b), right = y.beta * highest_layer_beta(a);
    return std::abs(left - right) <= 1e-12 * left && x.arc_betas == y.arc_betas;
  };
  return a.inducer == b.inducer && a.to == b.to && a.arc_betas == b.arc_betas &&
         std::ranges::equal(a.layers, b.layers, in_proportion) &&
         are_equal(a.infectivity, b.infectivity) && are_equal(a.susceptibility, b.susceptibility);
}

/// The matrix tells this of later cases, but a start may begin in a state that they never enter.
bool has_endless_starts(const Process& linear) {
  const NaturalHistory history(linear);
  for (const State start : linear.model.start) {
    if (linear.induced.size() == 1 && linear.induced[0].to == start) continue;
    const std::vector<NodeValues> times = history.times(start);
    for (const InducedTransition& transition : linear.induced) {
      if (std::isinf(times[transition.inducer].max())) return true;
    }
  }
  return false;
}

class Lineariser {
 public:
  Lineariser(const Process& process, bool with_immune)
      : process_(process), graph_(process), names_(process.model.states) {
    settle();
    if (with_immune) immune_ = process.model.immune;
    present_ = on_the_way_ | only(immune_.value_or(0));
    refuse_healthy_inducers();
  }

  Invasion run() const {
    Invasion invasion{process_without_induced()};
    const InducedList own = first_order_transitions(unprotected_);
    const InducedList shielded = immune_ ? first_order_transitions(*immune_) : InducedList();
    for (const InducedTransition* transition : own)
      invasion.process.induced.emplace_back(*transition).from = 0;
    if (const auto leak = common_ratio(shielded, own);
        leak && (*leak == 0 || invasion.is_linear())) {
      invasion.leak = *leak;
    } else {
      for (const InducedTransition* transition : shielded)
        invasion.process.induced.push_back(*transition);
    }
    for (const InducedList* list : {&own, &shielded}) {
      for (const InducedTransition* each : *list)
        invasion.origins.push_back(each - process_.induced.data());
    }
    invasion.percolates = invasion.process.induced.size() == 1 && !process_.can_go_on_for_ever() &&
                          reachable_transitions().size() == invasion.origins.size();
    invasion.caveat = caveat();
    if (invasion.caveat.empty() && has_endless_starts(invasion.process))
      invasion.caveat = "some of the starts never recover";
    invasion.scope = scope();
    return invasion;
  }

 private:
  bool seeds(const InducedTransition& transition) const {
    return (graph_.carriers() & process_.model.states_of(transition.to)) != 0;
  }

  InducedList seeding_transitions(State from) const {
    InducedList found;
    for (const InducedTransition& transition : process_.induced) {
      if (transition.from == from && seeds(transition)) found.push_back(&transition);
    }
    return found;
  }

  InducedList first_order_transitions(State from) const {
    const InducedList seeding = seeding_transitions(from);
    InducedList found;
    for (const InducedTransition& transition : process_.induced) {
      const auto counts = [&](const InducedTransition* each) {
        return each == &transition || are_rivals(process_, *each, transition);
      };
      if (std::ranges::any_of(seeding, counts)) found.push_back(&transition);
    }
    return found;
  }

  /// Follows nodes from the first state to the first in which they can be infected.
  void settle() {
    for (on_the_way_ = only(0); seeding_transitions(unprotected_).empty();) {
      const StateSet next = graph_.next_unaided(unprotected_);
      const auto can_be_infected = [&](const InducedTransition& transition) {
        return seeds(transition) &&
               contains(graph_.reached_unaided(next) & graph_.naive(), transition.from);
      };
      if ((next & ~on_the_way_) == 0 || std::ranges::none_of(process_.induced, can_be_infected))
        return;
      if (std::popcount(next) > 1 || !is_left_by_all(unprotected_)) {
        refuse(
            "{} has no r0 of this kind, as nodes in {} don't all move on to one state in which an "
            "outbreak would find them; use predict or simulate",
            process_.model.name, names_[unprotected_]);
      }
      unprotected_ = static_cast<State>(std::countr_zero(next));
      on_the_way_ |= next;
    }
  }

  bool is_left_by_all(State state) const {
    const auto sure = [&](const SpontaneousTransition& transition) {
      return transition.from == state && transition.value.min() > 0;
    };
    return std::ranges::count(process_.sojourns, state, &Sojourn::from) > 0 ||
           std::ranges::any_of(process_.spontaneous, sure);
  }

  InducedList reachable_transitions() const {
    const StateSet reached = graph_.reached(present_ | process_.model.infected_states);
    InducedList found;
    for (const InducedTransition& transition : process_.induced) {
      if (contains(reached, transition.from) && contains(reached, transition.inducer))
        found.push_back(&transition);
    }
    return found;
  }

  void refuse_healthy_inducers() const {
    for (const InducedTransition* transition : reachable_transitions()) {
      if (!contains(present_, transition->inducer) ||
          (transition->beta == 0 && !seeds(*transition)))
        continue;
      refuse(
          "{} has no r0 of this kind, as healthy neighbours in {} move nodes out of {}; use "
          "predict or simulate",
          process_.model.name, names_[transition->inducer], names_[transition->from]);
    }
  }

  /// A case ends once its node is naive again, whatever may infect it from outside later.
  Process process_without_induced() const {
    Process linear{process_.network, process_.model, process_.time};
    linear.branches = process_.branches;
    const auto counts = [&](const auto& move) { return !contains(graph_.naive(), move.from); };
    std::ranges::copy_if(process_.spontaneous, std::back_inserter(linear.spontaneous), counts);
    std::ranges::copy_if(process_.sojourns, std::back_inserter(linear.sojourns), counts);
    return linear;
  }

  /// The one factor that turns the `base` contacts into the `scaled` ones, if there is one.
  static std::optional<double> common_ratio(const InducedList& scaled, const InducedList& base) {
    if (scaled.empty()) return 0;
    if (base.empty() || base[0]->beta == 0) return std::nullopt;
    const auto twin =
        std::ranges::find_if(scaled, [&](auto* each) { return are_parallel(*each, *base[0]); });
    if (twin == scaled.end() || scaled.size() != base.size()) return std::nullopt;
    const double ratio = size_of(**twin) / size_of(*base[0]);
    InducedList unmatched = scaled;
    for (const InducedTransition* transition : base) {
      const auto match = std::ranges::find_if(unmatched, [&](const InducedTransition* each) {
        return are_parallel(*each, *transition) &&
               std::abs(size_of(*each) - ratio * size_of(*transition)) <= 1e-12 * size_of(*each);
      });
      if (match == unmatched.end()) return std::nullopt;
      unmatched.erase(match);
    }
    return ratio;
  }

  /// Whether no neighbour infects a node in `state` more readily than one in `bound`.
  bool is_no_more_open(State state, State bound) const {
    const InducedList open = seeding_transitions(state), bounding = seeding_transitions(bound);
    const auto total = [](const InducedList& induced, const InducedTransition& like) {
      double beta = 0;
      for (const InducedTransition* each : induced)
        beta += are_parallel(*each, like) ? size_of(*each) : 0;
      return beta;
    };
    const auto is_diverted = [&](const InducedTransition& like) {  // so that its beta overstates it
      return process_.time == Time::discrete &&
             std::ranges::count_if(process_.induced, [&](const InducedTransition& each) {
               return each.from == bound && each.inducer == like.inducer;
             }) > 1;
    };
    return std::ranges::all_of(open, [&](const InducedTransition* each) {
      return each->beta == 0 ||
             (!is_diverted(*each) && total(open, *each) <= total(bounding, *each));
    });
  }

  /// A healthy state that those who start in `start` can come to, and that r0 understates.
  std::optional<State> more_open_state(State start, State counted_as) const {
    for (const State state : states_below(names_.size())) {
      const bool healthy = !contains(graph_.spreaders(), state);
      if (state != counted_as && healthy && contains(graph_.reached(only(start)), state) &&
          !is_no_more_open(state, counted_as)) {
        return state;
      }
    }
    return std::nullopt;
  }

  std::string caveat() const {
    if (graph_.is_fed(present_)) return "nodes also fall ill without any infected neighbour";
    for (const InducedTransition* transition : reachable_transitions()) {
      if (contains(graph_.spreaders(), transition->from) && transition->beta > 0 &&
          (graph_.spreaders() & process_.model.states_of(transition->to)) != 0) {
        return fmt::format("contacts also move the infected from {} to {}, which r0 leaves out",
                           names_[transition->from],
                           is_branch(transition->to)
                               ? process_.model.branches[transition->to - first_branch].name
                               : names_[transition->to]);
      }
    }
    std::vector<std::pair<State, State>> origins = {{0, unprotected_}};
    for (const State start : process_.model.start) origins.emplace_back(start, unprotected_);
    if (immune_) origins.emplace_back(*immune_, *immune_);
    for (const auto& [start, counted_as] : origins) {
      const auto open = more_open_state(start, counted_as);
      if (!open) continue;
      return fmt::format(
          "nodes in {} can come to {}, where they are infected more readily than r0 allows for",
          names_[counted_as], names_[*open]);
    }
    return "";
  }

  std::string scope() const {
    if (unprotected_ != 0) {
      return fmt::format("r0 holds once the nodes have moved on from {} to {}", names_[0],
                         names_[unprotected_]);
    }
    for (const State state : {State{0}, immune_.value_or(0)}) {
      if (graph_.next_unaided(state) == 0) continue;
      return fmt::format("nodes leave {} by themselves, so r0 holds only at the start",
                         names_[state]);
    }
    return "";
  }

  const Process& process_;
  StateGraph graph_;
  const std::vector<std::string>& names_;
  State unprotected_ = 0;
  std::optional<State> immune_;
  StateSet on_the_way_ = 0;  // from state 0 to `unprotected_`
  StateSet present_ = 0;     // before any infection
};

}  // namespace

bool Invasion::has_rivals() const {
  return std::ranges::any_of(process.induced, [&](const InducedTransition& one) {
    return std::ranges::any_of(process.induced, [&](const InducedTransition& other) {
      return are_rivals(process, one, other);
    });
  });
}

bool Invasion::is_linear() const {
  return has_proportional_arcs(*process.network, process.time) && !has_rivals();
}

std::vector<double> Invasion::strengths(const InducedTransition& transition) const {
  std::vector<double> own = transition.by_in_arc();
  std::vector<std::vector<double>> rivals;
  for (const InducedTransition& other : process.induced) {
    if (are_rivals(process, transition, other)) rivals.push_back(other.by_in_arc());
  }
  std::vector<double> successes;  // the law of the number of rivals that succeed too
  for (std::size_t arc = 0; arc < own.size() && !rivals.empty(); ++arc) {
    successes.assign(1, 1.0);
    for (const std::vector<double>& rival : rivals) {
      successes.push_back(0);
      for (std::size_t k = successes.size(); k-- > 0;) {
        successes[k] = std::lerp(successes[k], k > 0 ? successes[k - 1] : 0, rival[arc]);
      }
    }
    double picked = 0;
    for (std::size_t k = 0; k < successes.size(); ++k)
      picked += successes[k] / static_cast<double>(k + 1);
    own[arc] *= picked;
  }
  return own;
}

Invasion linearise(const Process& process, bool with_immune) {
  return Lineariser(process, with_immune).run();
}

std::set<std::string> parameters_beside_rates(const Process& process) {
  const std::vector<std::string> of_branches = branch_parameters(process);
  std::set<std::string> names(of_branches.begin(), of_branches.end());
  const auto add = [&](const std::vector<Dependence>& dependences) {
    for (const Dependence& each : dependences) names.insert(each.name);
  };
  for (const Sojourn& sojourn : process.sojourns) add(sojourn.dependences);
  const ParameterLookup parameters(process.model, process.given);
  for (const Value& value : process.model.other_values) add(parameters.dependences(value));
  return names;
}

void note_scope(const Process& process, const Invasion& invasion, bool timing_matters,
                Warnings& warnings) {
  if (!invasion.scope.empty()) warnings.add("{}", invasion.scope);
  const StateGraph graph(process);
  const auto matters = [&](State state) {
    const bool infects =
        std::ranges::count(invasion.process.induced, state, &InducedTransition::inducer) > 0;
    const bool branches = std::popcount(graph.next_unaided(state)) > 1;
    return contains(graph.spreaders(), state) && (infects || branches || timing_matters);
  };
  std::set<std::string> needed = parameters_beside_rates(process);
  for (const InducedTransition& transition : invasion.process.induced) {
    for (const Dependence& each : transition.dependences) needed.insert(each.name);
  }
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (!matters(transition.from)) continue;
    for (const Dependence& each : transition.dependences) needed.insert(each.name);
  }
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (!is_name(transition.parameter) || needed.contains(transition.follows.back())) continue;
    if (transition.value.max() > 0)
      warnings.add("r0 doesn't depend on the size of {}", transition.parameter);
  }
}

}  // namespace netspread
