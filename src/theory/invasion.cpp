#include "theory/invasion.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "base/error.hpp"
#include "model/state_graph.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/life_course.hpp"

namespace netspread {
namespace {

using Contacts = std::vector<const Contact*>;

bool are_rivals(const Process& process, const Contact& a, const Contact& b) {
  return process.time == Time::discrete && &a != &b && a.from == b.from && a.by == b.by;
}

/// Whether two contacts differ only in beta, and in the state that they lead out of.
bool are_parallel(const Contact& a, const Contact& b) {
  return a.by == b.by && a.to == b.to && a.arc_betas == b.arc_betas;
}

/// The matrix tells this of later cases, but a start may begin in a state that they never enter.
bool has_endless_starts(const Process& linear) {
  const LifeCourse course(linear);
  for (const State start : linear.model.start) {
    if (linear.contacts.size() == 1 && linear.contacts[0].to == start) continue;
    const std::vector<NodeValues> times = course.times(start);
    for (const Contact& contact : linear.contacts) {
      if (std::isinf(times[contact.by].max())) return true;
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
    Invasion invasion{process_without_contacts()};
    const Contacts own = contacts_at_first_order(unprotected_);
    const Contacts shielded = immune_ ? contacts_at_first_order(*immune_) : Contacts();
    for (const Contact* contact : own) invasion.process.contacts.emplace_back(*contact).from = 0;
    if (const auto leak = common_ratio(shielded, own);
        leak && (*leak == 0 || invasion.is_linear())) {
      invasion.leak = *leak;
    } else {
      for (const Contact* contact : shielded) invasion.process.contacts.push_back(*contact);
    }
    for (const Contacts* list : {&own, &shielded}) {
      for (const Contact* each : *list) invasion.origins.push_back(each - process_.contacts.data());
    }
    invasion.percolates = invasion.process.contacts.size() == 1 && !process_.can_go_on_for_ever() &&
                          reachable_contacts().size() == invasion.origins.size();
    invasion.caveat = caveat();
    if (invasion.caveat.empty() && has_endless_starts(invasion.process))
      invasion.caveat = "some of the starts never recover";
    invasion.scope = scope();
    return invasion;
  }

 private:
  bool seeds(const Contact& contact) const { return contains(graph_.carriers(), contact.to); }

  Contacts seeding_contacts(State from) const {
    Contacts found;
    for (const Contact& contact : process_.contacts) {
      if (contact.from == from && seeds(contact)) found.push_back(&contact);
    }
    return found;
  }

  Contacts contacts_at_first_order(State from) const {
    const Contacts seeding = seeding_contacts(from);
    Contacts found;
    for (const Contact& contact : process_.contacts) {
      const auto counts = [&](const Contact* each) {
        return each == &contact || are_rivals(process_, *each, contact);
      };
      if (std::ranges::any_of(seeding, counts)) found.push_back(&contact);
    }
    return found;
  }

  /// Follows nodes from the first state to the first in which they can be infected.
  void settle() {
    for (on_the_way_ = only(0); seeding_contacts(unprotected_).empty();) {
      const StateSet next = graph_.next_unaided(unprotected_);
      const auto can_be_infected = [&](const Contact& contact) {
        return seeds(contact) &&
               contains(graph_.reached_unaided(next) & graph_.naive(), contact.from);
      };
      if ((next & ~on_the_way_) == 0 || std::ranges::none_of(process_.contacts, can_be_infected))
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
    const auto sure = [&](const Exit& exit) { return exit.from == state && exit.value.min() > 0; };
    return std::ranges::count(process_.stays, state, &Stay::from) > 0 ||
           std::ranges::any_of(process_.exits, sure);
  }

  Contacts reachable_contacts() const {
    const StateSet reached = graph_.reached(present_ | process_.model.infected_states);
    Contacts found;
    for (const Contact& contact : process_.contacts) {
      if (contains(reached, contact.from) && contains(reached, contact.by))
        found.push_back(&contact);
    }
    return found;
  }

  void refuse_healthy_inducers() const {
    for (const Contact* contact : reachable_contacts()) {
      if (!contains(present_, contact->by) || (contact->beta == 0 && !seeds(*contact))) continue;
      refuse(
          "{} has no r0 of this kind, as healthy neighbours in {} move nodes out of {}; use "
          "predict or simulate",
          process_.model.name, names_[contact->by], names_[contact->from]);
    }
  }

  /// A case ends once its node is naive again, whatever may infect it from outside later.
  Process process_without_contacts() const {
    Process linear{process_.network, process_.model, process_.time};
    const auto counts = [&](const auto& move) { return !contains(graph_.naive(), move.from); };
    std::ranges::copy_if(process_.exits, std::back_inserter(linear.exits), counts);
    std::ranges::copy_if(process_.stays, std::back_inserter(linear.stays), counts);
    return linear;
  }

  /// The one factor that turns the `base` contacts into the `scaled` ones, if there is one.
  static std::optional<double> common_ratio(const Contacts& scaled, const Contacts& base) {
    if (scaled.empty()) return 0;
    if (base.empty() || base[0]->beta == 0) return std::nullopt;
    const auto twin =
        std::ranges::find_if(scaled, [&](auto* each) { return are_parallel(*each, *base[0]); });
    if (twin == scaled.end() || scaled.size() != base.size()) return std::nullopt;
    const double ratio = (*twin)->beta / base[0]->beta;
    Contacts unmatched = scaled;
    for (const Contact* contact : base) {
      const auto match = std::ranges::find_if(unmatched, [&](const Contact* each) {
        return are_parallel(*each, *contact) &&
               std::abs(each->beta - ratio * contact->beta) <= 1e-12 * each->beta;
      });
      if (match == unmatched.end()) return std::nullopt;
      unmatched.erase(match);
    }
    return ratio;
  }

  /// Whether no neighbour infects a node in `state` more readily than one in `bound`.
  bool is_no_more_open(State state, State bound) const {
    const Contacts open = seeding_contacts(state), bounding = seeding_contacts(bound);
    const auto total = [](const Contacts& contacts, const Contact& like) {
      double beta = 0;
      for (const Contact* each : contacts) beta += are_parallel(*each, like) ? each->beta : 0;
      return beta;
    };
    const auto is_diverted = [&](const Contact& like) {  // so that its beta overstates it
      return process_.time == Time::discrete &&
             std::ranges::count_if(process_.contacts, [&](const Contact& each) {
               return each.from == bound && each.by == like.by;
             }) > 1;
    };
    return std::ranges::all_of(open, [&](const Contact* each) {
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
    for (const Contact* contact : reachable_contacts()) {
      if (contains(graph_.spreaders(), contact->from) && contact->beta > 0 &&
          contains(graph_.spreaders(), contact->to)) {
        return fmt::format("contacts also move the infected from {} to {}, which r0 leaves out",
                           names_[contact->from], names_[contact->to]);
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
  return std::ranges::any_of(process.contacts, [&](const Contact& one) {
    return std::ranges::any_of(
        process.contacts, [&](const Contact& other) { return are_rivals(process, one, other); });
  });
}

bool Invasion::is_linear() const {
  return process.time == Time::continuous || (process.network->weights.empty() && !has_rivals());
}

std::vector<double> Invasion::strengths(const Contact& contact) const {
  std::vector<double> own = strengths_by_target(process, contact);
  std::vector<std::vector<double>> rivals;
  for (const Contact& other : process.contacts) {
    if (are_rivals(process, contact, other)) rivals.push_back(strengths_by_target(process, other));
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
    const bool infects = std::ranges::count(invasion.process.contacts, state, &Contact::by) > 0;
    const bool branches = std::popcount(graph.next_unaided(state)) > 1;
    return contains(graph.spreaders(), state) && (infects || branches || timing_matters);
  };
  for (const Exit& exit : process.exits) {
    const auto needs_it = [&](const Exit& other) {
      return other.follows.back() == exit.follows.back() && matters(other.from);
    };
    if (!is_name(exit.parameter) || std::ranges::any_of(process.exits, needs_it)) continue;
    if (exit.value.max() > 0) warnings.add("r0 doesn't depend on the size of {}", exit.parameter);
  }
}

}  // namespace netspread
