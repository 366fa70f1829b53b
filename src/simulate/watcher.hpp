#pragma once

#include <optional>
#include <span>
#include <vector>

#include "simulate/quasi_stationary.hpp"
#include "simulate/run_state.hpp"

namespace netspread {

/// Refuses a log of more than max_logged_events.
void check_log_size(const Plan& plan, std::uint64_t events);
/// Adds finished runs' events to those of all threads, and checks that total.
void count_logged(const Plan& plan, std::uint64_t events, Outcomes& outcomes);

/// Follows each move of a run, where the plan asks for an event log or quasi-stationary sampling.
class Watcher {
 public:
  explicit Watcher(const Plan& plan);

  /// Call it once the starts are drawn.
  void start(std::uint32_t run, const RunState& states, Outcomes* outcomes);

  bool logging() const { return log_ != nullptr; }
  /// Whether it must be told of moves.
  bool active() const { return active_; }
  [[gnu::noinline]] void see(const Outcomes::Move& move);

  /// Whether the run has died out, and should go on with revive()'s nodes infected.
  bool wants_revival() const { return stationary_ && stationary_->died_out(); }
  [[gnu::noinline]] std::span<const NodeId> revive(Random& random) {
    return stationary_->revive(random);
  }

  void finish(std::uint32_t run, Outcomes& outcomes);

 private:
  const Plan& plan_;
  std::vector<NodeId> fixed_starts_;
  bool active_ = false;
  std::vector<Outcomes::Move>* log_ = nullptr;
  std::optional<QuasiStationary> stationary_;
};

}  // namespace netspread
