// An outbreak with all its numbers: what spreads, from where, and what is done about it.
#pragma once

#include <memory>
#include <optional>

#include "model/initial_conditions.hpp"
#include "model/policy.hpp"
#include "model/process.hpp"
#include "model/state_graph.hpp"
#include "model/temporal_network.hpp"

namespace netspread {

struct Problem {
  Process process;
  InitialConditions starts;
  std::optional<Distribution> delay;  // between a source's attempts to infect along an arc
  std::shared_ptr<const TemporalNetwork> temporal;
  Policies policies;

  const Network& network() const { return *process.network; }
  std::size_t state_count() const { return process.state_count(); }

  /// What is counted: the states, then the totals, then the statuses.
  std::size_t first_status() const { return state_count() + process.model.totals.size(); }
  std::size_t quantity_count() const { return first_status() + policies.status_names.size(); }

  /// Whether chances or rates can change in the course of a run.
  bool varies() const {
    return temporal || !policies.list.empty() || !policies.scalings.empty() ||
           (policies.steered && !policies.statuses.empty());
  }

  /// With the moves that policies make.
  StateGraph state_graph() const;
  /// Whether a node could come back to a state any number of times.
  bool can_go_on_for_ever() const;
};

}  // namespace netspread
