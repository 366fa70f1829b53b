// A plan's policies in the course of some runs. Every engine uses this, and so all have one law.
//
// The engine tells it of each move, and calls settle() when it is due, after that time's moves.
#pragma once

#include <algorithm>
#include <deque>
#include "simulate/plan.hpp"
#include "simulate/policies/active_policy.hpp"
#include "simulate/policies/clock_watch.hpp"
#include "simulate/policies/meter.hpp"
#include "simulate/policies/status_board.hpp"
#include "simulate/statistics/census.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

template <typename Lanes>
class PolicyRunner final : StatusBoard<Lanes>::Listener {
 public:
  using Host = typename PolicyScene<Lanes>::Host;

  PolicyRunner(const Plan& plan, Host& host, Census& census)
      : plan_(plan),
        scene_{plan, host, census, {plan.policies, plan.network().node_count(), *this}},
        watch_(plan),
        time_in_(plan.policies.status_names.size()) {
    for (std::size_t index = 0; index < plan.policies.list.size(); ++index)
      policies_.emplace_back(index, scene_);
    if (plan.policies.stop)
      meters_.push_back(&stop_.emplace(*plan.policies.stop, everyone_, plan, scene_.clock));
    for (ActivePolicy<Lanes>& each : policies_) {
      if (each.when) meters_.push_back(&*each.when);
      if (each.until) meters_.push_back(&*each.until);
      if (!each.policy.on.empty()) listening_.push_back(&each);
    }
  }

  /// Before the starts, which are moves out of the first state.
  void start(const Random& random, const Lanes& lanes, double shift) {
    scene_.board.clear(std::exchange(all_, lanes));
    scene_.random = random;
    scene_.alive = lanes;
    scene_.over = {};
    watch_.start();
    scene_.now = due_ = 0;
    has_news_ = true;
    scene_.shift = shift;
    for (ActivePolicy<Lanes>& each : policies_) each.start();
    if (stop_) stop_->start(lanes);
    for (auto& times : time_in_) times.fill(0);
    last_change_.fill(0);
  }

  /// Whether note_move() needs to be called for such a move.
  bool watches(State from, State to) const {
    const auto crosses = [&](const Meter<Lanes>* meter) {
      return contains(meter->counted().states, from) != contains(meter->counted().states, to);
    };
    const auto enters = [&](const ActivePolicy<Lanes>* each) {
      return !contains(each->policy.on.states, from) && contains(each->policy.on.states, to);
    };
    return std::ranges::any_of(meters_, crosses) || std::ranges::any_of(listening_, enters);
  }

  void note_move(double time, NodeId node, const Lanes& lanes, State from, State to) {
    const auto crossing = [&](const NodeClass& nodes) {
      return int{contains(nodes.states, to)} - int{contains(nodes.states, from)};
    };
    if (!note_crossing(time, node, lanes, crossing)) return;
    due_ = time;
    has_news_ = true;
  }

  double due() const { return due_; }

  /// Without `until`, a clock that has no end stops in each run once no node can move any more.
  /// Call it before settle(), and before waiting for due(), which it may put off.
  void stop_idle_clocks(double time) {
    if (!watch_.is_needed()) return;
    const Lanes asked = watch_.unsure(scene_.alive.without(scene_.over), scene_.census);
    if (!asked.any()) return;
    scene_.over = scene_.over | asked.without(scene_.host.can_change_after(time, asked));
    if (scene_.alive.without(scene_.over).any()) return;
    for (ActivePolicy<Lanes>& each : policies_) each.stop_endless_clock();
    if (!has_news_) find_due();
  }

  /// In continuous time, the isolations of --intervene come before the contacts of their instant,
  /// like the other interventions. settle() is still due after those.
  void settle_isolations(double time) {
    go_to(time);
    scene_.board.end_due(time, scene_.alive, time_in_.size());
    for (ActivePolicy<Lanes>& each : policies_) {
      if (each.policy.name.empty()) each.fire();
    }
    note_changes();
  }

  /// Returns the lanes in which some status has changed.
  Lanes settle(double time) {
    go_to(time);
    scene_.board.end_due(time, scene_.alive);
    for (ActivePolicy<Lanes>& each : policies_) each.release_holds();
    for (ActivePolicy<Lanes>& each : policies_) each.act_on_delayed();
    fire_all();
    note_changes();
    if (stop_) stop_->update(scene_.census, time);
    if (stop_) scene_.alive = scene_.alive.without(stop_->holds_in(0));
    watch_.refuse_standstill(scene_.census, Lanes::width, time);
    has_news_ = false;
    find_due();
    return changed_;
  }

  /// The lanes that the condition to stop has not ended.
  const Lanes& alive() const { return scene_.alive; }
  const StatusBoard<Lanes>& board() const { return scene_.board; }

  /// Takes all that the runs' future depends on, but not what record() gives. None may have a stop.
  void inherit(const PolicyRunner& parent, const Ancestry<Lanes>& ancestry) {
    scene_.board.inherit(parent.scene_.board, ancestry);
    scene_.now = parent.scene_.now;
    scene_.shift = parent.scene_.shift;
    due_ = parent.due_;
    for (std::size_t index = 0; index < policies_.size(); ++index)
      policies_[index].inherit(parent.policies_[index], ancestry);
  }

  /// Person-time counts up to the stop, or else `until`, or else the last change of any kind.
  void record(std::uint32_t lane, std::size_t run, Outcomes& outcomes) const {
    const FigurePlaces& places = outcomes.places;
    if (places.width == 0) return;
    double* figures = &outcomes.figures[run * places.width];
    const bool stopped = !scene_.alive.has(lane);
    const double end_time = outcomes.rows[run].end_time;
    const double end =
        stopped ? end_time : plan_.until.value_or(std::max(end_time, last_change_[lane]));
    for (std::size_t status = 0; status < time_in_.size(); ++status) {
      figures[places.time_in + status] =
          std::max(time_in_[status][lane] + holders(status)[lane] * (end - scene_.now), 0.0);
    }
    for (std::size_t index = 0; index < places.first_fired - places.fired; ++index) {
      figures[places.fired + index] = static_cast<double>(policies_[index].fired[lane]);
      figures[places.first_fired + index] = policies_[index].first_fired[lane];
    }
    if (stop_) figures[places.stopped] = stopped ? 1 : 0;
  }

 private:
  /// Only the ending of statuses lets the rounds of one time go on without bound.
  static constexpr int most_reversals = 250;

  void go_to(double time) {
    add_person_time(time);
    scene_.now = time;
    changed_ = {};
  }

  void note_changes() {
    changed_.for_each_lane([&](std::uint32_t lane) { last_change_[lane] = scene_.now; });
  }

  void find_due() {
    due_ = std::min(scene_.board.next_end(), stop_ ? stop_->next_expiry() : HUGE_VAL);
    for (const ActivePolicy<Lanes>& each : policies_) due_ = std::min(due_, each.next_due());
  }

  const std::uint32_t* holders(std::size_t status) const {
    return scene_.census.present(0, plan_.first_status() + status);
  }

  void add_person_time(double time) {
    for (std::size_t status = 0; status < time_in_.size(); ++status) {
      const std::uint32_t* present = holders(status);
      for (std::uint32_t lane = 0; lane < Lanes::width; ++lane)
        time_in_[status][lane] += present[lane] * (time - scene_.now);
    }
  }

  void fire_all() {
    for (int reversals = 0;;) {
      any_change_ = false;
      ended_.reset();
      for (ActivePolicy<Lanes>& each : policies_) each.fire();
      for (ActivePolicy<Lanes>& each : policies_) each.release_holds();
      if (!any_change_) return;
      if (!ended_ || ++reversals <= most_reversals) continue;
      const Policy& culprit = *std::ranges::find(plan_.policies.list, *ended_, &Policy::status);
      refuse(
          "{}: policies set each other off for ever at time {}, giving and ending the status {}; "
          "add a delay, times or unless",
          culprit.where, scene_.now, plan_.policies.status_names[*ended_]);
    }
  }

  /// crossing(class) is 1 if the node enters it, -1 if it leaves, or 0. Returns whether any cared.
  template <typename Crossing>
  bool note_crossing(double time, NodeId node, const Lanes& lanes, Crossing crossing) {
    bool noted = false;
    for (ActivePolicy<Lanes>* each : listening_) {
      if (crossing(each->policy.on) <= 0) continue;
      each->note_entry(node, lanes);
      noted = true;
    }
    for (Meter<Lanes>* meter : meters_) {
      const int way = crossing(meter->counted());
      if (way != 0) meter->count(node, lanes, way > 0, time);
      noted |= way != 0;
    }
    return noted;
  }

  [[gnu::flatten]] void status_changed(NodeId node, std::uint8_t status, const Lanes& lanes,
                                       bool has) override {
    any_change_ = true;
    changed_ = changed_ | lanes;
    scene_.host.status_changed(node, status, has);
    if (status >= time_in_.size()) return;  // Results don't show it.
    if (!has) ended_ = status;
    const std::size_t quantity = plan_.first_status() + status;
    const std::size_t part = plan_.groups.of_node.empty() ? 0 : plan_.groups.of_node[node] + 1;
    lanes.for_each_of_few([&](std::uint32_t lane) {
      scene_.census.count(0, quantity, has, lane);
      if (part > 0) scene_.census.count(part, quantity, has, lane);
    });
    note_crossing(scene_.now, node, lanes, [&](const NodeClass& nodes) {
      return !holds(nodes.statuses, status) ? 0 : has ? 1 : -1;
    });
  }

  const Plan& plan_;
  PolicyScene<Lanes> scene_;
  ClockWatch watch_;
  std::deque<ActivePolicy<Lanes>> policies_;
  Partition everyone_;
  std::optional<Meter<Lanes>> stop_;
  std::vector<Meter<Lanes>*> meters_;
  std::vector<ActivePolicy<Lanes>*> listening_;  // those with `on`
  Lanes all_{};
  Lanes changed_{};
  double due_ = 0;
  bool has_news_ = false;  // of the start or of moves, which settle() has yet to see
  bool any_change_ = false;
  std::optional<std::uint8_t> ended_;                      // a status, in this round
  std::vector<std::array<double, Lanes::width>> time_in_;  // up to the scene's time
  std::array<double, Lanes::width> last_change_{};
};

}  // namespace netspread
