#pragma once
#include <deque>
#include "simulate/engines/lanes/conditions.hpp"
#include "simulate/engines/lanes/kernels.hpp"
#include "simulate/engines/lanes/population.hpp"
#include "simulate/engines/lanes/sparse_trials.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread::lanes {

/// The moves that neighbours cause in a step.
class Contacts {
 public:
  /// add_list(from, to) makes a list for the moves of one kind.
  Contacts(const Layout& layout, const Conditions& conditions, Population& population,
           Census& census, const std::function<Moves&(State, State)>& add_list);

  void start(VectorGenerator& generator);

  void propose(const Probabilities& probabilities, VectorGenerator& generator,
               const Control& control);
  /// Whether propose() leaves out some lanes in which a move was possible.
  bool is_sparse() const { return is_sparse_; }
  /// No step from this one to before the result has a contact.
  double next_from(std::uint32_t step) const;

  auto state() { return members(heard_, shared(turned_), first_step_); }

 private:
  std::span<const NodeId> within_reach(State from, std::span<const NodeSet* const> sources);
  void try_thresholds(VectorGenerator& generator);
  void try_by_kernels(const Layout::ContactGroup& group, const Probabilities& probabilities,
                      VectorGenerator& generator);
  bool pays_to_count(const Layout::ContactGroup& group, const Probabilities& probabilities) const;
  void list_forces(const Layout::ContactGroup& group, const Probabilities& probabilities,
                   bool credits);
  void count_layers(const Layout::ContactGroup& group, const Probabilities& probabilities,
                    VectorGenerator& generator);
  void try_unblocked(const Pass& pass, Force force, std::size_t index);

  const Process& process_;
  const Layout& layout_;
  const Conditions& conditions_;
  Population& population_;
  Census& census_;
  SparseTrials sparse_;
  bool is_sparse_ = false;
  std::vector<std::vector<Moves*>> lists_;  // for each group: by transition, or if sparse by state
  std::vector<std::vector<Word>> snapshots_;  // of states that contacts both read and change
  std::vector<const Word*> inducers_;         // each state's words at the start of the step
  std::vector<Word> unblocked_;
  std::vector<NodeLanes<Word>> set_aside_;
  NodeSet reached_;
  std::vector<NodeId> list_;
  std::vector<Force> forces_;
  std::deque<Moves> credited_;  // for each force
  std::vector<const NodeSet*> sources_;
  // Linear threshold:
  Moves* turning_ = nullptr;
  std::vector<Word> heard_;  // see pick_neighbours()
  NodeSet turned_;           // in the last step
  bool first_step_ = true;
};

}  // namespace netspread::lanes
