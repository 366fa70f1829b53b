// A status is a flag that a node carries beside its state.
#pragma once

#include "model/evaluator.hpp"
#include "model/process.hpp"
#include "model/quantity.hpp"

namespace netspread {

inline constexpr std::size_t max_statuses = 30;  // which leaves two bits for --intervene isolate
inline constexpr std::size_t max_branch_statuses = 6;

constexpr bool holds(StatusSet held, std::size_t status) {
  return ((held >> status) & 1) != 0;
}

/// What a status multiplies, as the user says it.
struct Status {
  std::string where;                                // for messages
  std::vector<double> infectivity, susceptibility;  // for each of Network::layers_or_self()
  std::map<std::string, double> scale;              // on parameters
  bool blocks_all = false;                          // every contact, also one that doesn't infect
};

/// What the statuses do to the transitions of a process.
class StatusEffects {
 public:
  struct Effect {
    std::uint8_t status;
    double source = 1;  // the factor if the neighbour has the status
    double target = 1;  // and if the node that moves has it
  };

  StatusEffects() = default;
  /// Refuses a `scale` that has no clear meaning.
  StatusEffects(std::span<const Status> statuses, const Process& process, Evaluator& evaluator);

  /// By places in split_by_layer(), and in Process::spontaneous.
  std::span<const Effect> on_induced(std::size_t transition) const {
    return induced_.empty() ? std::span<const Effect>() : induced_[transition];
  }
  std::span<const Effect> on_spontaneous(std::size_t transition) const {
    return spontaneous_.empty() ? std::span<const Effect>() : spontaneous_[transition];
  }

  static double factor(std::span<const Effect> effects, StatusSet of_source, StatusSet of_target) {
    double product = 1;
    for (const auto& [status, source, target] : effects) {
      product *= (holds(of_source, status) ? source : 1) * (holds(of_target, status) ? target : 1);
    }
    return product;
  }
  /// No statuses give a higher factor.
  static double bound(std::span<const Effect> effects);

  /// Takes out what a status does to transitions, and gives the factors if everyone has it.
  void extract(std::uint8_t status, std::vector<double>& induced, std::vector<double>& spontaneous);

  /// Those that scale the chances of some branch.
  StatusSet branch_statuses() const { return branch_statuses_; }
  const BranchArrivals& branches(const Process& process, StatusSet held) const {
    return (held & branch_statuses_) == 0 ? process.branches
                                          : branches_.at(held & branch_statuses_);
  }

 private:
  void add_contacts(std::uint8_t index, const Status& status, const Process& process);
  void add_branches(std::span<const Status> statuses, const Process& process, Evaluator& evaluator);

  std::vector<std::vector<Effect>> induced_, spontaneous_;
  StatusSet branch_statuses_ = 0;
  std::map<StatusSet, BranchArrivals> branches_;
};

}  // namespace netspread
