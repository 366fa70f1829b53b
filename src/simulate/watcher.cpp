#include "simulate/watcher.hpp"

#include <atomic>

#include "base/text.hpp"

namespace netspread {

Watcher::Watcher(const Plan& plan) : plan_(plan) {
  if (plan.quasi_stationary) stationary_.emplace(plan);
  if (!stationary_ && plan.logged_runs == 0) return;
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    if (plan.starts.fixed[node] != 0) fixed_starts_.push_back(node);
  }
}

void Watcher::start(std::uint32_t run, const RunState& states, Outcomes* outcomes) {
  log_ = outcomes != nullptr && run < plan_.logged_runs ? &outcomes->logs[run] : nullptr;
  active_ = logging() || stationary_;
  if (!active_) return;
  if (stationary_) stationary_->start();
  for (const auto nodes : {std::span<const NodeId>(fixed_starts_), states.moved()}) {
    for (const NodeId node : nodes) see({0, node, no_node, 0, states[node]});
  }
}

void Watcher::see(const Outcomes::Move& move) {
  if (stationary_) stationary_->move(move.time, move.node, move.from, move.to);
  if (!logging()) return;
  check_log_size(plan_, log_->size() + 1);
  log_->push_back(move);
}

void Watcher::finish(std::uint32_t run, Outcomes& outcomes) {
  if (stationary_) outcomes.stationary[run] = stationary_->finish();
  if (logging()) count_logged(plan_, log_->size(), outcomes);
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
