// The exact likelihood of an outbreak of which every change of state is known [Andersson2000].
#pragma once

#include "infer/data.hpp"
#include "infer/likelihood.hpp"
#include "infer/stay_law.hpp"

namespace netspread {

/// What the likelihood needs of the events: for how long each contact failed, and which contacts
/// could have caused each move. It is given the starts.
class EventTerms {
 public:
  /// The plan needs an `until`. Its values don't matter.
  EventTerms(const Plan& plan, std::span<const ArcClasses> classes, const EventList& list);

  /// For a process with the same reactions. If the events are impossible, `obstacle` says why.
  double log_likelihood(const Process& process, std::string* obstacle = nullptr) const;

 private:
  struct Stay {
    NodeId node;
    State state, to;
    double enter, leave;  // The last stay never ends.
    std::uint64_t line;   // of the move that ends it, or else of the one that began it
  };
  /// So many contacts along an arc, times their length if they failed.
  struct Contact {
    NodeId source, target;
    ArcId arc;
    std::uint32_t arc_class;
    double amount;
  };
  struct Cause {
    std::uint32_t transition;
    Contact contact;
  };
  /// Those of one transition in one layer.
  struct Failures {
    std::uint32_t origin, layer;
    std::vector<Contact> contacts;
    std::vector<double> by_class;
  };
  class Hazards;

  void list_stays(const Plan& plan, const EventList& list);
  std::span<const Stay> stays_of(NodeId node) const {
    return {stays_.data() + first_stays_[node], stays_.data() + first_stays_[node + 1]};
  }
  void add_stay(const Plan& plan, const Stay& stay, std::uint32_t transition);
  double log_weight(const Process& process, const Stay& stay, const StayLaw& law,
                    const Hazards& hazards) const;
  double contact_weight(const Process& process, const Stay& stay, const Hazards& hazards,
                        double& escape) const;
  std::string describe(const Process& process, const Stay& stay) const;

  std::string file_;
  double until_;
  std::span<const ArcClasses> classes_;
  std::vector<std::vector<ArcId>> out_arcs_;  // of each layer's arcs in
  std::vector<Stay> stays_;
  std::vector<std::size_t> first_stays_;
  std::vector<Failures> failures_;
  std::vector<Cause> causes_;
  std::vector<std::size_t> first_causes_;  // of each stay
};

/// Both must outlive the result.
MakeLikelihood event_likelihood(const OpenPlan& open, const EventList& list);

}  // namespace netspread
