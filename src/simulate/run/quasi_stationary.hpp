// Quasi-stationary sampling of SIS: the epidemic given that it has not died out.
//
// A run that dies out goes on from a state drawn from its own past [Oliveira2005]. The past here is
// evenly spaced snapshots of the later half of the run so far, so that the start is forgotten, and
// the error shrinks as the run grows longer. Averages are taken over the second half of the run.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "simulate/run/observer.hpp"
#include "simulate/run/run.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

class QuasiStationary : public Observer {
 public:
  explicit QuasiStationary(const Plan& plan);

  bool start(Run& run) override;
  void on_move(const Move& move) override;
  /// Revives a run that has died out.
  void act(double time, Run& run, Actions& actions) override;
  void finish(const Run& run, Outcomes& outcomes) override;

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
