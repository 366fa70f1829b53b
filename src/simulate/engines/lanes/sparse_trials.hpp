// Contacts whose chance may differ from lane to lane, or whose layer must be known.
//
// Geometric skipping [Batagelj2005] runs through the arcs and lanes of all sources, at the highest
// chance that any has. Only a trial that passes is looked at, and kept with its own chance over
// that bound. So a step costs a visit to each source or timed contact, and a little for each
// success.
#pragma once

#include "simulate/engines/lanes/conditions.hpp"
#include "simulate/engines/lanes/population.hpp"
#include "simulate/engines/lanes/step_contacts.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread::lanes {

class SparseTrials {
 public:
  SparseTrials(const Layout& layout, const Conditions& conditions, Census& census);

  /// Takes those who move out of the group's state, and adds them to lists[their new state].
  /// `inducers` has the words of each state at the start of the step.
  void run(const Layout::ContactGroup& group, Population& population,
           std::span<const Word* const> inducers, std::span<Moves* const> lists, Random& random);

 private:
  struct Success {
    NodeId place;
    std::uint8_t lane;
    std::uint8_t transition;
  };
  /// One transition's trials.
  struct Sweep {
    std::size_t index;
    const Word* by;
    const Word* from;
    Random& random;
  };

  void try_static(const Sweep& sweep, std::span<const NodeId> sources);
  void try_timed(const Sweep& sweep, std::span<const StepContact> contacts);
  void make_room(std::size_t more);
  /// Keeps a trial between two places with its own chance over the bound.
  void consider(const Sweep& sweep, NodeId source, NodeId target, ArcId arc, double tries,
                double bound, std::uint32_t lane);
  void order_successes(Random& random);

  const Layout& layout_;
  const Conditions& conditions_;
  Census& census_;
  double gap_ = 0;                       // the hazard that is left before the next trial passes
  std::vector<double> highest_hazards_;  // of each transition
  std::vector<Skipping::Trial> passed_;
  std::vector<ArcSkipping::Trial> arcs_;
  std::vector<NodeId> sources_;
  std::vector<Success> successes_, sorted_;
  std::size_t success_count_ = 0;
  std::vector<std::uint32_t> starts_;
};

}  // namespace netspread::lanes
