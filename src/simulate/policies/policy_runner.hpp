// A plan's policies and interventions in the course of some runs. Every engine uses this, and so
// all have one law.
//
// The engine tells it of each move, and calls settle() when it is due, after that time's moves.
#pragma once

#include <algorithm>
#include <deque>
#include "simulate/action.hpp"
#include "simulate/plan.hpp"
#include "simulate/policies/active_policy.hpp"
#include "simulate/policies/clock_watch.hpp"
#include "simulate/policies/meter.hpp"
#include "simulate/policies/scaling_schedule.hpp"
#include "simulate/policies/status_board.hpp"
#include "simulate/statistics/census.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

template <typename Lanes>
class PolicyRunner final : StatusBoard<Lanes>::Listener {
 public:
  using Host = typename PolicyScene<Lanes>::Host;

  PolicyRunner(const Plan& plan, Host& host, Census& census, ScalingSchedule& scalings)
      : plan_(plan),
        scene_{plan, host, census, {plan.policies, plan.network().node_count(), *this}},
        scalings_(scalings),
        watch_(plan),
        time_in_(shown_statuses() * Lanes::width) {
    for (std::size_t index = 0; index < plan.policies.list.size(); ++index)
      policies_.emplace_back(index, scene_);
    if (plan.policies.stop)
      meters_.push_back(&stop_.emplace(*plan.policies.stop, everyone_, plan, scene_.clock));
    for (ActivePolicy<Lanes>& each : policies_) {
      if (each.when) meters_.push_back(&*each.when);
      if (each.until) meters_.push_back(&*each.until);
      if (!each.policy.on.empty()) listening_.push_back(&each);
      (each.policy.is_intervention() ? interventions_ : shown_).push_back(&each);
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
    if (stop_) stop_->start();
    scalings_.start();
    changed_ = {};
    std::ranges::fill(time_in_, 0);
    last_change_.fill(0);
  }

  /// Whether note_move() needs to be called at all; and for such a move.
  bool watches_moves() const { return !meters_.empty() || !listening_.empty(); }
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

  /// In continuous time, interventions come before the contacts of their instant. settle() is still
  /// due after those.
  void intervene(double time) {
    go_to(time);
    update_scalings();
    scene_.board.end_due(time, scene_.alive, shown_statuses());
    for (ActivePolicy<Lanes>* each : interventions_) each->fire();
  }

  /// Returns the lanes in which some status has changed.
  Lanes settle(double time) {
    intervene(time);
    scene_.board.end_due(time, scene_.alive);
    for (ActivePolicy<Lanes>* each : shown_) each->release_holds();
    for (ActivePolicy<Lanes>* each : shown_) each->act_on_delayed();
    fire_all();
    if (plan_.policies.common != 0) update_scalings();
    changed_.for_each_lane([&](std::uint32_t lane) { last_change_[lane] = time; });
    if (stop_) stop_->update(scene_.census, time);
    if (stop_) scene_.alive = scene_.alive.without(stop_->holds_in(0));
    watch_.refuse_standstill(scene_.census, Lanes::width, time);
    has_news_ = false;
    find_due();
    return std::exchange(changed_, {});
  }

  /// Does what the caller wants. settle() is then due, so that policies react.
  void apply(double time, const Action& action, const NodeMask& mask) {
    go_to(time);
    list_masked(mask);
    due_ = time;
    if (action.kind == Action::Kind::move) {
      std::vector<Policy::Move> moves;
      for (const State from : states_below(plan_.state_count())) {
        if (from != action.what) moves.push_back({from, action.what});
      }
      return scene_.move_list(moves);
    }
    const double length = action.lasting.value_or(0);
    const double end = scene_.end_of(Distribution::uniform(length, length), 0);
    for (const auto& [lanes, node] : scene_.list) {
      if (action.kind == Action::Kind::lift) {
        scene_.board.lift(node, action.what, lanes);
      } else if (!action.lasting) {
        scene_.board.give_for_ever(node, action.what, lanes);
      } else if (end > time) {
        scene_.board.give_until(node, action.what, lanes, end);
      }
    }
  }

  /// Flags those who are in a class, in a row for each run.
  void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const {
    std::vector<Lanes> found(plan_.network().node_count());
    for (NodeId node = 0; node < found.size(); ++node) found[node] = scene_.in_class(node, nodes);
    all_.for_each_lane([&, size = found.size(), from = found.data()](std::uint32_t lane) {
      std::uint8_t* row = &flags[lane * size];
      for (std::size_t node = 0; node < size; ++node) row[node] = from[node].has(lane) ? 1 : 0;
    });
  }

  /// The lanes in which a policy may yet make a move that matters to the outbreak.
  Lanes may_move() const {
    Lanes turns{}, pending{}, possible{};
    for (const ActivePolicy<Lanes>* each : interventions_) {
      if (!each->policy.moves.empty()) turns = turns | each->pending();
    }
    StateSet origins = 0;
    for (const ActivePolicy<Lanes>* each : shown_) {
      for (const Policy::Move move : each->policy.moves)
        origins |= each->may_act_again() && matters(move) ? only(move.from) : 0;
    }
    if (origins == 0) return turns;
    for (const ActivePolicy<Lanes>* each : shown_) pending = pending | each->pending();
    for (; origins != 0; origins &= origins - 1) {
      const std::uint32_t* present = scene_.census.present(0, std::countr_zero(origins));
      pending.for_each_lane([&](std::uint32_t lane) { possible.set_if(lane, present[lane] > 0); });
    }
    return turns | possible;
  }

  /// The lanes that the condition to stop has not ended.
  const Lanes& alive() const { return scene_.alive; }
  const StatusBoard<Lanes>& board() const { return scene_.board; }

  auto state() {
    return members(scene_, watch_, policies_, stop_, changed_, due_, has_news_, by_lane(time_in_),
                   by_lane(last_change_));
  }
  void reseed(const Random& random) { scene_.random = random; }
  void count_holders() { scene_.board.count_holders(); }
  std::size_t take_nodes_reached() { return std::exchange(scene_.nodes_reached, 0); }

  /// Person-time counts up to the stop, or else `until`, or else the last change of any kind.
  void record(std::uint32_t lane, std::size_t run, Outcomes& outcomes) const {
    const FigurePlaces& places = outcomes.places;
    if (places.width == 0) return;
    double* figures = &outcomes.figures[run * places.width];
    const bool stopped = !scene_.alive.has(lane);
    const double end_time = outcomes.rows[run].end_time;
    const double end =
        stopped ? end_time : plan_.until.value_or(std::max(end_time, last_change_[lane]));
    for (std::size_t status = 0; status < shown_statuses(); ++status) {
      figures[places.time_in + status] = std::max(
          time_in_[status * Lanes::width + lane] + holders(status)[lane] * (end - scene_.now), 0.0);
    }
    for (std::size_t index = 0; index < places.first_fired - places.fired; ++index) {
      figures[places.fired + index] = static_cast<double>(policies_[index].fired[lane]);
      figures[places.first_fired + index] = policies_[index].first_fired[lane];
    }
    if (stop_) figures[places.stopped] = stopped ? 1 : 0;
  }

 private:
  /// Only the ending of statuses, and moves that go round, let the rounds of one time go on without
  /// bound.
  static constexpr int most_reversals = 250;

  std::size_t shown_statuses() const { return plan_.policies.status_names.size(); }

  void go_to(double time) {
    if (time > scene_.now) add_person_time(time);
    scene_.now = time;
  }

  void update_scalings() {
    StatusSet held = 0;
    for (StatusSet left = plan_.policies.common; left != 0; left &= left - 1) {
      const Lanes& has = scene_.board.has(0, std::countr_zero(left));
      if ((has & scene_.alive).without(scene_.over).any()) held |= left & -left;
    }
    if (scalings_.go_to(scene_.now, held)) scene_.host.scalings_changed();
  }

  /// Immunizing those who are left does not keep a run going.
  bool matters(Policy::Move move) const {
    const Process& process = plan_.process;
    return process.model.infected(move.from) || process.model.infected(move.to) ||
           std::ranges::count(process.induced, move.to, &InducedTransition::from) > 0;
  }

  void list_masked(const NodeMask& mask) {
    std::vector<Lanes> chosen(mask.nodes);
    (mask.has_one_row() ? lane_alone<Lanes>(0) : scene_.alive)
        .for_each_lane([&](std::uint32_t lane) {
          const std::span<const std::uint8_t> row = mask.row(lane);
          for (std::size_t node = 0; node < row.size(); ++node)
            chosen[node].set_if(lane, row[node] != 0);
        });
    scene_.list.clear();
    for (NodeId node = 0; node < chosen.size(); ++node) {
      if (chosen[node].any())
        scene_.list.push_back({mask.has_one_row() ? scene_.alive : chosen[node], node});
    }
  }

  void find_due() {
    due_ = std::min({scene_.board.next_end(), scalings_.next_switch(),
                     stop_ ? stop_->next_expiry() : HUGE_VAL});
    for (const ActivePolicy<Lanes>& each : policies_) due_ = std::min(due_, each.next_due());
  }

  const std::uint32_t* holders(std::size_t status) const {
    return scene_.census.present(0, plan_.first_status() + status);
  }

  void add_person_time(double time) {
    for (std::size_t status = 0; status < shown_statuses(); ++status) {
      const std::uint32_t* present = holders(status);
      for (std::uint32_t lane = 0; lane < Lanes::width; ++lane)
        time_in_[status * Lanes::width + lane] += present[lane] * (time - scene_.now);
    }
  }

  void fire_all() {
    for (int reversals = 0;;) {
      any_change_ = false;
      ended_.reset();
      const Policy* mover = nullptr;
      for (ActivePolicy<Lanes>* each : shown_) {
        scene_.has_moved = false;
        each->fire();
        if (scene_.has_moved) mover = &each->policy;
      }
      for (ActivePolicy<Lanes>* each : shown_) each->release_holds();
      if (!any_change_ && mover == nullptr) return;
      if ((ended_ || (mover != nullptr && moves_go_round_)) && ++reversals > most_reversals)
        refuse_endless_rounds(mover);
    }
  }

  [[noreturn]] void refuse_endless_rounds(const Policy* mover) const {
    const auto ends_it = [&](const Policy& each) {
      return each.sets_status && each.status == ended_;
    };
    refuse("{}: policies set each other off for ever at time {}, {}; add a delay, times or unless",
           ended_ ? std::ranges::find_if(plan_.policies.list, ends_it)->where : mover->where,
           scene_.now,
           ended_ ? "giving and ending the status " + plan_.policies.status_names[*ended_]
                  : "moving nodes there and back");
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
    if (status >= shown_statuses()) return;  // Results don't show it.
    if (!has) ended_ = status;
    const std::size_t quantity = plan_.first_status() + status;
    if (holds(plan_.policies.common, status)) {
      count_everyone(quantity, has, lanes);
    } else {
      const std::size_t part = plan_.groups.of_node.empty() ? 0 : plan_.groups.of_node[node] + 1;
      lanes.for_each_of_few([&](std::uint32_t lane) {
        scene_.census.count(0, quantity, has, lane);
        if (part > 0) scene_.census.count(part, quantity, has, lane);
      });
    }
    note_crossing(scene_.now, node, lanes, [&](const NodeClass& nodes) {
      return !holds(nodes.statuses, status) ? 0 : has ? 1 : -1;
    });
  }

  /// Kept out of line, where it does not slow the loops over single nodes.
  [[gnu::noinline]] void count_everyone(std::size_t quantity, bool enters, Lanes lanes) {
    lanes.for_each_lane([&](std::uint32_t lane) {
      scene_.census.count(0, quantity, enters, lane, plan_.network().node_count());
      for (std::size_t group = 0; group < plan_.groups.sizes.size(); ++group)
        scene_.census.count(group + 1, quantity, enters, lane, plan_.groups.sizes[group]);
    });
  }

  const Plan& plan_;
  PolicyScene<Lanes> scene_;
  ScalingSchedule& scalings_;
  bool moves_go_round_ = plan_.policies.moves_go_round();
  ClockWatch watch_;
  std::deque<ActivePolicy<Lanes>> policies_;
  Partition everyone_;
  std::optional<Meter<Lanes>> stop_;
  std::vector<Meter<Lanes>*> meters_;
  std::vector<ActivePolicy<Lanes>*> shown_, interventions_;
  std::vector<ActivePolicy<Lanes>*> listening_;  // those with `on`
  Lanes all_{};
  Lanes changed_{};
  double due_ = 0;
  bool has_news_ = false;  // of the start or of moves, which settle() has yet to see
  bool any_change_ = false;
  std::optional<std::uint8_t> ended_;  // a status, in this round
  std::vector<double> time_in_;        // [status][lane], up to the scene's time
  std::array<double, Lanes::width> last_change_{};
};

}  // namespace netspread
