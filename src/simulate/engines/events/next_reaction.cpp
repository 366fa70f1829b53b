// The path for any plan: the next-reaction form [Gibson2000] of Gillespie's algorithm
// [Gillespie1977], which also serves non-Markovian waits, with at most one waiting attempt on each
// arc.
//
// A node's stamp changes when it moves, which voids the events that it had caused. An arc whose
// attempt finds the target in another state is parked on the target, and draws again only when the
// target comes back; so a fast arc costs no more than a slow one. Events without memory are drawn
// no further than the next switch of a scaling, and afresh from there. When a node's
// statuses change, it draws afresh, and so do the neighbours that could move it.
//
// Cost: constant for each attempt, with at most one on an arc for each move of either end.
#include <algorithm>
#include <cmath>
#include "simulate/engines/events/event_queue.hpp"
#include "simulate/engines/events/paths.hpp"

namespace netspread::events {
namespace {

struct StampedEvent {
  enum class Kind : std::uint8_t { attempt, delayed_attempt, departure, intervention, policies };

  Key key;
  NodeId node;  // that attempts or departs
  std::uint32_t stamp;
  ArcId slot;
  NodeId target;  // that may move
  std::uint16_t
      lot;  // orders one instant: interventions first, then attempts at random, and policies last
  std::uint8_t label;  // the contact, or the state to go to
  Kind kind;

  /// If not, draw_ahead() can draw it afresh.
  bool has_memory() const { return kind != Kind::attempt && kind != Kind::departure; }

  bool operator<(const StampedEvent& other) const {
    return key != other.key ? key < other.key : lot < other.lot;
  }
};

class NextReaction final : public Runs, Actions {
 public:
  NextReaction(const Setup& setup, Pausing pausing)
      : Runs(setup.plan, 1),
        setup_(setup),
        plan_(setup.plan),
        run_(setup.plan),
        nodes_(setup.out.node_count()),
        sojourn_ends_(plan_.process.sojourns.empty() ? 0 : nodes_.size()),
        entries_(plan_.delay ? nodes_.size() : 0),
        is_stale_(plan_.policies.statuses.empty() && !plan_.policies.steered ? 0 : nodes_.size()),
        departures_stand_(pausing == Pausing::ruled_out && is_stale_.empty()),
        has_interventions_(plan_.policies.has_interventions()) {}

  void start(Batch batch, Series* grid, const Control& control) override {
    control_ = &control;
    queue_.clear();
    forget_parked();
    sweep_at_ = least_worth_sweeping;
    now_ = time_ = 0;
    run_.start(batch.first, Random(plan_.seed, "events", batch.first), grid);
    policies_booked_ = HUGE_VAL;
    run_.for_each_actor([&](NodeId node) { enter(node); });
    if (run_.next_policy_action() <= 0) run_policies();
  }

  void advance(double time, const Control& control) override {
    control_ = &control;
    time_ = time;
    const Key last = departure_key(time);
    while (!run_.has_stopped()) {
      const StampedEvent* next = queue_.peek();
      if (next == nullptr && open_batch()) continue;
      if (next == nullptr || next->key > last) return;
      StampedEvent event{};
      queue_.take(event);
      handle(event);
    }
  }

  void finish(Tally& tally, Outcomes& outcomes, const Control& /*control*/) override {
    setup_.finish(run_, tally, outcomes);
  }

  const Census& census() const override { return run_.states.census; }

  auto past() { return members(run_, now_, time_, sojourn_ends_, entries_, policies_booked_); }
  auto state() { return std::tuple_cat(past(), members(queue_, nodes_, parked_, sweep_at_)); }

  void copy(const Runs& other) override {
    copy_state(*this, static_cast<const NextReaction&>(other));
  }

  /// It leaves out at once what redraw() would drop.
  void branch_from(const Runs& runs, std::uint64_t seed, const Control& control) override {
    const auto& other = static_cast<const NextReaction&>(runs);
    queue_.clear();
    forget_parked();
    copy_members(past(), const_cast<NextReaction&>(other).past());
    other.queue_.for_each([&](const StampedEvent& event) {
      if (event.has_memory()) queue_.push(event);
    });
    redraw(seed, control);
  }

  void redraw(std::optional<std::uint64_t> seed, const Control& control) override {
    if (run_.has_stopped()) return;
    if (seed) run_.reseed(*seed, "events");
    catch_up(control);
    rates_changed();
  }

  void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const override {
    run_.mark(nodes, flags);
  }

  void apply(const Action& action, const NodeMask& mask, const Control& control) override {
    if (run_.has_stopped()) return;
    catch_up(control);
    run_.apply(now_, action, mask, *this);
    redraw_stale();
    book_policies();
  }

 private:
  static constexpr std::uint32_t no_arc = UINT32_MAX;
  static constexpr std::size_t least_worth_sweeping = 4096;

  struct NodeRecord {
    double leaves_by = 0;
    std::uint32_t stamp = 0;
    std::uint32_t first_parked = no_arc;
  };
  struct Parked {
    NodeId source;  // no_node once it has drawn again
    std::uint32_t stamp;
    ArcId slot;
    NodeId target;
    std::uint32_t next;
    std::uint8_t transition;
  };

  /// Goes on to the time of the pause, so that events can be booked from there.
  void catch_up(const Control& control) {
    control_ = &control;
    now_ = time_;
    queue_.rewind();
  }

  bool open_batch() {
    const std::span<const StampedEvent> batch = queue_.next_batch();
    for (const StampedEvent& event : batch) {
      __builtin_prefetch(&nodes_[event.node]);
      run_.states.prefetch(event.target);
      __builtin_prefetch(&nodes_[event.target]);
      __builtin_prefetch(&setup_.out.offsets[event.target]);
    }
    return !batch.empty();
  }

  void count_work() {
    if (++work_ % events_per_check == 0) control_->check();
  }

  bool is_void(const StampedEvent& event) const {
    using enum StampedEvent::Kind;
    if (event.kind == intervention || event.kind == policies) return false;
    return event.stamp !=
           (event.kind == delayed_attempt ? entries_[event.node] : nodes_[event.node].stamp);
  }

  void handle(const StampedEvent& event) {
    using Kind = StampedEvent::Kind;
    count_work();
    if (is_void(event)) return;
    now_ = time_of(event.key);
    if (event.kind == Kind::attempt) {
      attempt(event);
    } else if (event.kind == Kind::departure) {
      move(event.node, run_.arrival(event.node, event.label), no_node);
    } else if (event.kind == Kind::delayed_attempt) {
      attempt_delayed(event);
    } else {
      event.kind == Kind::policies ? run_policies() : intervene();
    }
    if (run_.next_action() < HUGE_VAL) follow_observers();
    if (queue_.size() + parked_.size() > sweep_at_) sweep();
  }

  void follow_observers() {
    if (plan_.quasi_stationary && run_.next_action() <= now_) run_.act(now_, *this);
    // If nothing else happens at this instant, policies need not wait in the queue.
    if (run_.next_policy_action() <= now_) {
      const StampedEvent* next = queue_.peek();
      if (next != nullptr && next->key > departure_key(now_)) return run_policies();
    }
    book_policies();
  }

  void book_policies() {
    using enum StampedEvent::Kind;
    const double due = run_.next_policy_action();
    if (due >= policies_booked_ || due > setup_.horizon) return;
    policies_booked_ = due;
    if (has_interventions_ && due > now_)
      queue_.push({.key = contact_key(due), .kind = intervention});
    queue_.push({.key = departure_key(due), .lot = 2, .kind = policies});
  }

  void intervene() {
    run_.intervene(now_, *this);
    redraw_stale();
  }

  void run_policies() {
    if (policies_booked_ <= now_) policies_booked_ = HUGE_VAL;
    run_.act(now_, *this);
    redraw_stale();
    book_policies();
  }

  void redraw_stale() {
    for (const NodeId node : stale_) {
      is_stale_[node] = false;
      ++nodes_[node].stamp;
      draw_ahead(node);
    }
    stale_.clear();
  }

  void mark_stale(NodeId node) {
    if (!is_stale_[node]) stale_.push_back(node);
    is_stale_[node] = true;
  }

  void mark_sources_stale(NodeId node, const InducedTransition& transition) {
    if (!can_be_moved(node, transition)) return;
    for (const NodeId source : transition.network->in()[node]) {
      if (run_.states[source] == transition.inducer) mark_stale(source);
    }
  }

  void statuses_changed(NodeId node) override {
    if (setup_.states[run_.states[node]].acts()) mark_stale(node);
    for (const InducedSampler& sampler : setup_.induced) {
      if (!plan_.policies.effects.on_induced(sampler.index).empty())
        mark_sources_stale(node, *sampler.transition);
    }
  }

  void rates_changed() override {
    queue_.remove_if([](const StampedEvent& event) { return !event.has_memory(); });
    forget_parked();
    run_.for_each_actor([&](NodeId node) { draw_ahead(node); });
  }

  void move(NodeId node, State to) override {
    const bool is_foreseen = setup_.can_become(run_.states[node], to) || !plan_.policies.steered;
    move(node, to, no_node);
    if (is_foreseen) return;
    for (const InducedSampler& sampler : setup_.induced)
      mark_sources_stale(node, *sampler.transition);
  }

  void move(NodeId node, State to, NodeId source) {
    run_.advance(now_);
    run_.move(node, to, source);
    ++nodes_[node].stamp;
    if (plan_.delay) ++entries_[node];
    enter(node);
    if (setup_.states[to].can_be_induced) wake_arcs_into(node, to);
  }

  void move_by(const InducedTransition& transition, NodeId target, NodeId source) {
    const State to = run_.arrival(target, transition.to);
    run_.credit_layer(transition, to);
    move(target, to, source);
  }

  double next_switch() const { return run_.scalings.next_switch(); }

  void enter(NodeId node) {
    const StateTransitions& own = setup_.states[run_.states[node]];
    if (own.sojourn != nullptr)
      sojourn_ends_[node] = setup_.draw_sojourn_end(*own.sojourn, node, now_, run_.random);
    draw_ahead(node);
    for (const std::size_t index : own.induces) {
      const InducedSampler* sampler = &setup_.induced[index];
      if (sampler->rates) continue;
      for (ArcId arc = sampler->out().offsets[node]; arc < sampler->out().offsets[node + 1];
           ++arc) {
        draw_delay(*sampler, node, arc);
      }
    }
  }

  /// Draws a node's departure and first attempts, as far as the next switch.
  void draw_ahead(NodeId node) {
    count_work();
    const StateTransitions& own = setup_.states[run_.states[node]];
    if (!own.acts()) return;
    const Departure departure =
        draw_departure(own, run_.random, [&](const SpontaneousTransition& each) {
          return each.value[node] * run_.factor(each, node);
        });
    double time = now_ + departure.wait < next_switch() ? now_ + departure.wait : HUGE_VAL;
    State to = departure.to;
    if (own.sojourn != nullptr && sojourn_ends_[node] < time) {
      time = sojourn_ends_[node];
      to = own.sojourn->to;
    }
    NodeRecord& record = nodes_[node];
    record.leaves_by = time;
    if (time < next_switch() && time <= setup_.horizon) {
      queue_.push(
          {departure_key(time), node, record.stamp, 0, node, 1, to, StampedEvent::Kind::departure});
    }
    const double span = std::min({time, next_switch(), setup_.horizon}) - now_;
    for (const std::size_t index : own.induces) {
      const InducedSampler* sampler = &setup_.induced[index];
      if (sampler->rates) draw_first_attempts(*sampler, node, span);
    }
  }

  void draw_first_attempts(const InducedSampler& sampler, NodeId source, double span) {
    const ArcRates& rates = *sampler.rates;
    const double bound = run_.factor_bound(sampler.index);
    // The targets are read afterwards, so that their cache misses overlap.
    drawn_.clear();
    rates.scatter<true>(source, span * bound, run_.random, [&](ArcId slot, double scaled_wait) {
      __builtin_prefetch(&rates.targets()[slot]);
      drawn_.emplace_back(slot, scaled_wait);
    });
    for (const auto& [slot, scaled_wait] : drawn_) {
      const NodeId target = rates.targets()[slot];
      if (!can_be_moved(target, *sampler.transition)) continue;
      double exposure = scaled_wait / bound;
      const double factor = run_.factor(sampler.index, source, target);
      if (factor < bound && !run_.random.bernoulli(factor / bound))
        exposure += run_.random.exponential() / (rates.rate(source, slot) * factor);
      book_attempt(sampler.index, source, slot, target, exposure);
    }
  }

  bool can_be_moved(NodeId target, const InducedTransition& transition) const {
    const State state = run_.states[target];
    return state == transition.from || setup_.can_become(state, transition.from);
  }

  /// Books an attempt for when the arc has been in contact for `exposure`, if that is in time.
  void book_attempt(std::uint8_t transition, NodeId source, ArcId slot, NodeId target,
                    double exposure) {
    double time = now_ + exposure;
    const InducedSampler& sampler = setup_.induced[transition];
    if (const TemporalNetwork* times = run_.times_of(*sampler.transition)) {
      const ArcId arc =
          times->arc_of(sampler.transition->layer, sampler.out().arc_between(source, target));
      time = std::max(now_,
                      times->time_of_exposure(arc, now_ + run_.shift(), exposure) - run_.shift());
    }
    const NodeRecord& record = nodes_[source];
    if (time <= std::min(record.leaves_by, setup_.horizon) && time < next_switch()) {
      queue_.push({contact_key(time), source, record.stamp, slot, target, 1, transition,
                   StampedEvent::Kind::attempt});
    }
  }

  void attempt(const StampedEvent& event) {
    const InducedTransition& transition = *setup_.induced[event.label].transition;
    const NodeId target = event.target;
    if (run_.states[target] == transition.from) move_by(transition, target, event.node);
    if (!can_be_moved(target, transition)) return;
    const auto place = static_cast<std::uint32_t>(parked_.size());
    const std::uint32_t next = std::exchange(nodes_[target].first_parked, place);
    parked_.push_back({event.node, event.stamp, event.slot, target, next, event.label});
  }

  bool is_live(const Parked& arc) const {
    return arc.source != no_node && arc.stamp == nodes_[arc.source].stamp;
  }

  void wake_arcs_into(NodeId target, State state) {
    for (std::uint32_t* link = &nodes_[target].first_parked; *link != no_arc;) {
      Parked& arc = parked_[*link];
      const InducedSampler& sampler = setup_.induced[arc.transition];
      if (is_live(arc) && sampler.transition->from != state) {
        link = &arc.next;
        continue;
      }
      if (is_live(arc)) {
        const double rate = sampler.rates->rate(arc.source, arc.slot) *
                            run_.factor(arc.transition, arc.source, target);
        book_attempt(arc.transition, arc.source, arc.slot, target,
                     run_.random.exponential() / rate);
      }
      arc.source = no_node;
      *link = arc.next;
    }
  }

  /// Books an arc's next delayed attempt, unless none could ever succeed.
  void draw_delay(const InducedSampler& sampler, NodeId source, ArcId arc) {
    const InducedTransition& transition = *sampler.transition;
    const NodeId target = sampler.out().ends[arc];
    if (!can_be_moved(target, transition) || !run_.has_contact_after(transition, arc, now_)) return;
    const bool is_shut = Setup::chance(transition, source, arc) == 0 ||
                         run_.factor(sampler.index, source, target, Run::When::later) == 0;
    if (is_shut && !plan_.policies.steered) return;
    const double time = setup_.draw_end(*plan_.delay, now_, run_.random);
    if (time > setup_.horizon || (departures_stand_ && time > nodes_[source].leaves_by)) return;
    const auto lot = static_cast<std::uint16_t>(1 + run_.random.below(UINT16_MAX));
    queue_.push({contact_key(time), source, entries_[source], arc, target, lot, sampler.index,
                 StampedEvent::Kind::delayed_attempt});
  }

  void attempt_delayed(const StampedEvent& event) {
    const InducedSampler& sampler = setup_.induced[event.label];
    const InducedTransition& transition = *sampler.transition;
    const TemporalNetwork* times = run_.times_of(transition);
    const NodeId source = event.node, target = event.target;
    if (run_.states[target] == transition.from &&
        (times == nullptr ||
         times->in_contact(times->arc_of(transition.layer, event.slot), now_ + run_.shift()))) {
      const double factor = run_.factor(sampler.index, source, target);
      if (run_.random.bernoulli(Setup::chance(transition, source, event.slot, factor)))
        move_by(transition, target, source);
    }
    draw_delay(sampler, source, event.slot);
  }

  void unpark_all() {
    for (const Parked& arc : parked_) nodes_[arc.target].first_parked = no_arc;
  }

  void forget_parked() {
    unpark_all();
    parked_.clear();
  }

  /// Drops what has become void, so that memory does not grow with time.
  void sweep() {
    queue_.remove_if([&](const StampedEvent& event) { return is_void(event); });
    unpark_all();
    std::erase_if(parked_, [&](const Parked& arc) { return !is_live(arc); });
    for (std::uint32_t place = 0; place < parked_.size(); ++place) {
      parked_[place].next = std::exchange(nodes_[parked_[place].target].first_parked, place);
    }
    sweep_at_ = 3 * (queue_.size() + parked_.size()) + least_worth_sweeping;
  }

  const Setup& setup_;
  const Plan& plan_;
  Run run_;

  const Control* control_ = nullptr;
  std::uint32_t work_ = 0;

  double now_ = 0;
  double time_ = 0;  // of the pause
  EventQueue<StampedEvent> queue_;
  std::vector<NodeRecord> nodes_;
  std::vector<double> sojourn_ends_;
  std::vector<std::uint32_t> entries_;  // stamps for delayed attempts, which only a move voids
  std::vector<bool> is_stale_;  // by a change of status, or a move that nobody could foresee
  bool departures_stand_;       // no change of status, and no redraw(), can put one off
  bool has_interventions_;
  std::vector<NodeId> stale_;
  std::vector<std::pair<ArcId, double>> drawn_;
  double policies_booked_ = HUGE_VAL;
  std::vector<Parked> parked_;  // linked lists, one for each target
  std::size_t sweep_at_ = 0;
};

}  // namespace

std::unique_ptr<Runs> general_runs(const Setup& setup, Pausing pausing) {
  return std::make_unique<NextReaction>(setup, pausing);
}

}  // namespace netspread::events
