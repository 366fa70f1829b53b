#include "simulate/run/event_log.hpp"
#include <atomic>
#include "simulate/run/run.hpp"

namespace netspread {

bool EventLog::start(Run& run) {
  return run.is_logged();
}

void EventLog::on_move(const Move& move) {
  check_log_size(plan_, moves_.size() + 1);
  moves_.push_back(move);
}

void EventLog::finish(const Run& run, Outcomes& outcomes) {
  if (!run.is_logged()) return;
  count_logged(plan_, moves_.size(), outcomes);
  outcomes.logs[run.number()] = std::exchange(moves_, {});
}

void count_logged(const Plan& plan, std::uint64_t events, Outcomes& outcomes) {
  check_log_size(plan, std::atomic_ref(outcomes.events_logged) += events);
}

void check_log_size(const Plan& plan, std::uint64_t events) {
  if (events <= max_logged_events) return;
  refuse("--log-runs {}: the log would have more than {}; log fewer runs, or lower --until",
         plan.logged_runs, counted(max_logged_events, "event"));
}

}  // namespace netspread
