#pragma once

#include "simulate/plan.hpp"
#include "simulate/run/observer.hpp"
#include "simulate/state.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// Refuses a log of more than max_logged_events.
void check_log_size(const Plan& plan, std::uint64_t events);
/// Adds finished runs' events to those of all threads, and checks that total.
void count_logged(const Plan& plan, std::uint64_t events, Outcomes& outcomes);

/// Keeps each move of the runs that the plan logs.
class EventLog : public Observer {
 public:
  explicit EventLog(const Plan& plan) : plan_(plan) {}

  bool start(Run& run) override;
  void on_move(const Move& move) override;
  void finish(const Run& run, Outcomes& outcomes) override;

  auto state() { return members(moves_); }

 private:
  const Plan& plan_;
  std::vector<Move> moves_;
};

}  // namespace netspread
