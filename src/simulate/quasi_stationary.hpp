// Quasi-stationary sampling of SIS: the epidemic given that it has not died out.
//
// A run that dies out goes on from a state drawn from its own past (de Oliveira and Dickman, Phys.
// Rev. E 71, 016129). The past here is evenly spaced snapshots of the later half of the run so far,
// so that the start is forgotten, and the error shrinks as the run grows longer. Averages are taken
// over the second half of the run.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "simulate/tally.hpp"

namespace netspread {

class QuasiStationary {
 public:
  explicit QuasiStationary(const Plan& plan);

  /// Starts with nobody infected; the starts follow as moves at time 0.
  void start();
  void move(double time, NodeId node, State from, State to);

  bool died_out() const { return infected_.empty(); }
  /// The nodes to infect again. They stay valid until time moves on.
  std::span<const NodeId> revive(Random& random);

  Outcomes::Stationary finish();

 private:
  struct Snapshot {
    std::uint64_t number;  // its time, in spacings
    std::vector<NodeId> infected;
  };

  void pass_to(double time);
  void take_snapshot();

  const Model& model_;
  double until_;
  double first_spacing_;
  std::vector<NodeId> infected_;
  std::vector<std::uint32_t> places_;  // in infected_
  std::deque<Snapshot> snapshots_;
  std::size_t stored_nodes_ = 0;
  std::uint64_t next_number_ = 0;
  double spacing_ = 1;
  double now_ = 0;
  Outcomes::Stationary sums_;
};

/// Refuses a plan that is not plain SIS under conditions that stay the same.
void check_quasi_stationary(const Plan& plan);

}  // namespace netspread
