#include "theory/threshold/invasion.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include <cmath>
#include "base/error.hpp"
#include "model/state_graph.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/natural_history.hpp"

namespace netspread {
namespace {

using InducedList = std::vector<const InducedTransition*>;

bool are_rivals(const Process& process, const InducedTransition& a, const InducedTransition& b) {
  return process.time == Time::discrete && &a != &b && a.from == b.from && a.inducer == b.inducer;
}

/// Whether two contacts differ only in beta, and in the state that they lead out of.
bool are_parallel(const InducedTransition& a, const InducedTransition& b) {
  return a.inducer == b.inducer && a.to == b.to && a.arc_betas == b.arc_betas;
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
    if (with_immune) immune_ = process.model.immune.value();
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
    return contains(graph_.carriers(), transition.to);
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
    const double ratio = (*twin)->beta / base[0]->beta;
    InducedList unmatched = scaled;
    for (const InducedTransition* transition : base) {
      const auto match = std::ranges::find_if(unmatched, [&](const InducedTransition* each) {
        return are_parallel(*each, *transition) &&
               std::abs(each->beta - ratio * transition->beta) <= 1e-12 * each->beta;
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
        beta += are_parallel(*each, like) ? each->beta : 0;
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
          contains(graph_.spreaders(), transition->to)) {
        return fmt::format("contacts also move the infected from {} to {}, which r0 leaves out",
                           names_[transition->from], names_[transition->to]);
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
  return process.time == Time::continuous || (process.network->weights.empty() && !has_rivals());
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
  for (const SpontaneousTransition& transition : process.spontaneous) {
    const auto needs_it = [&](const SpontaneousTransition& other) {
      return other.follows.back() == transition.follows.back() && matters(other.from);
    };
    if (!is_name(transition.parameter) || std::ranges::any_of(process.spontaneous, needs_it))
      continue;
    if (transition.value.max() > 0)
      warnings.add("r0 doesn't depend on the size of {}", transition.parameter);
  }
}

}  // namespace netspread
