// The path for any plan: a next-reaction method (Gibson and Bruck, J. Phys. Chem. A 104, 1876) with
// at most one waiting attempt on each arc.
//
// A node's stamp changes when it moves, which voids the events that it had caused. An arc whose
// attempt finds the target in another state is parked on the target, and draws again only when the
// target comes back; so a fast arc costs no more than a slow one. Events without memory are drawn
// no further than the next switch of an intervention, and afresh from there.
//
// Cost: constant for each attempt, with at most one on an arc for each move of either end.
#include "simulate/events/course.hpp"
#include "simulate/events/event_queue.hpp"
#include "simulate/events/paths.hpp"
#include "simulate/timeline.hpp"

namespace netspread::events {
namespace {

struct Notice {
  enum class Kind : std::uint8_t { attempt, departure, intervention };

  Key key;
  NodeId node;  // that attempts or departs
  std::uint32_t stamp;
  ArcId slot;
  std::uint16_t lot;  // orders one instant: interventions first, then attempts at random
  std::uint8_t rule;  // the contact, or the state to go to
  Kind kind;

  bool operator<(const Notice& other) const {
    return key != other.key ? key < other.key : lot < other.lot;
  }
};

class GeneralRunner : public Runner {
 public:
  explicit GeneralRunner(const Rules& rules)
      : rules_(rules),
        plan_(rules.plan),
        course_(rules),
        timeline_(plan_),
        nodes_(rules.out.node_count()),
        stay_ends_(plan_.process.stays.empty() ? 0 : nodes_.size()) {}

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    control_ = &control;
    for (std::uint32_t run = batch.first; run < batch.first + batch.count; ++run) {
      start(run, tally, outcomes);
      while (open_batch()) {
        for (Notice event{}; queue_.take(event);) handle(event);
      }
      course_.finish(run, &timeline_, outcomes);
    }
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
    std::uint8_t contact;
  };

  void start(std::uint32_t run, Tally& tally, Outcomes& outcomes) {
    queue_.clear();
    unpark_all();
    parked_.clear();
    sweep_at_ = least_worth_sweeping;
    now_ = 0;
    random_ = Random(plan_.seed, "events", run);
    course_.start(run, random_, tally, outcomes);
    timeline_.start(run);
    timeline_.switch_at(0);
    course_.for_each_actor([&](NodeId node) { enter(node); });
    intervene();
  }

  bool open_batch() {
    const std::span<const Notice> batch = queue_.next_batch();
    for (const Notice& event : batch) {
      __builtin_prefetch(&nodes_[event.node]);
      if (event.kind == Notice::Kind::attempt) __builtin_prefetch(&targets(event.rule)[event.slot]);
    }
    for (const Notice& event : batch) {
      const bool attempt = event.kind == Notice::Kind::attempt;
      const NodeId node = attempt ? targets(event.rule)[event.slot] : event.node;
      course_.states.prefetch(node);
      __builtin_prefetch(&nodes_[node]);
      __builtin_prefetch(&rules_.out.offsets[node]);
    }
    return !batch.empty();
  }

  const NodeId* targets(std::uint8_t contact) const {
    const auto& rates = rules_.contacts[contact].rates;
    return rates ? rates->targets() : rules_.out.ends.data();
  }

  void count_work() {
    if (++work_ % events_per_check == 0) control_->check();
  }

  bool is_void(const Notice& event) const {
    return event.kind != Notice::Kind::intervention && event.stamp != nodes_[event.node].stamp;
  }

  void handle(const Notice& event) {
    count_work();
    if (is_void(event)) return;
    now_ = time_of(event.key);
    if (event.kind == Notice::Kind::intervention) {
      intervene();
    } else if (event.kind == Notice::Kind::departure) {
      move(event.node, event.rule, no_node);
    } else if (rules_.contacts[event.rule].rates) {
      attempt(event);
    } else {
      attempt_delayed(event);
    }
    if (course_.watcher.wants_revival()) {
      for (const NodeId node : course_.watcher.revive(random_)) {
        move(node, rules_.contacts[0].contact->to, no_node);
      }
    }
    if (queue_.size() + parked_.size() > sweep_at_) sweep();
  }

  void intervene() {
    if (timeline_.switch_at(now_)) {
      unpark_all();
      parked_.clear();
      course_.for_each_actor([&](NodeId node) { draw_ahead(node); });
    }
    while (const auto due = timeline_.take_move(now_, course_.states)) {
      move(due->node, due->to, no_node);
    }
    const double next = std::min(timeline_.next_switch(), timeline_.next_move());
    if (next <= rules_.horizon) {
      queue_.push({.key = contact_key(next), .kind = Notice::Kind::intervention});
    }
  }

  void move(NodeId node, State to, NodeId source) {
    course_.move(now_, node, to, source);
    ++nodes_[node].stamp;
    enter(node);
    if (rules_.states[to].exposed) wake_arcs_into(node, to);
  }

  void enter(NodeId node) {
    const StateRule& rule = rules_.states[course_.states[node]];
    if (rule.stay != nullptr) stay_ends_[node] = rules_.draw_stay_end(rule, now_, random_);
    draw_ahead(node);
    for (const ContactRule* contact : rule.contacts) {
      if (contact->rates) continue;
      for (ArcId arc = rules_.out.offsets[node]; arc < rules_.out.offsets[node + 1]; ++arc) {
        draw_delay(*contact, node, arc);
      }
    }
  }

  /// Draws a node's departure and first attempts, as far as the next switch.
  void draw_ahead(NodeId node) {
    count_work();
    const StateRule& rule = rules_.states[course_.states[node]];
    if (!rule.acts()) return;
    const Departure exit = rule.draw_exit(random_, [&](const Exit& each) {
      const auto index = static_cast<std::size_t>(&each - plan_.process.exits.data());
      return each.value[node] * timeline_.scalings().of_exit(index, node);
    });
    double time = now_ + exit.wait < timeline_.next_switch() ? now_ + exit.wait : HUGE_VAL;
    State to = exit.to;
    if (rule.stay != nullptr && stay_ends_[node] < time) {
      time = stay_ends_[node];
      to = rule.stay->to;
    }
    NodeRecord& record = nodes_[node];
    record.leaves_by = time;
    if (time < timeline_.next_switch() && time <= rules_.horizon) {
      queue_.push({departure_key(time), node, record.stamp, 0, 1, to, Notice::Kind::departure});
    }
    const double span = std::min({time, timeline_.next_switch(), rules_.horizon}) - now_;
    for (const ContactRule* contact : rule.contacts) {
      if (contact->rates) draw_first_attempts(*contact, node, span);
    }
  }

  void draw_first_attempts(const ContactRule& contact, NodeId source, double span) {
    const ArcRates& rates = *contact.rates;
    const double bound = timeline_.scalings().contact_bound(contact.index);
    rates.scatter<true>(source, span * bound, random_, [&](ArcId slot, double scaled_wait) {
      const NodeId target = rates.targets()[slot];
      if (!can_be_moved(target, *contact.contact)) return;
      double exposure = scaled_wait / bound;
      const double factor = timeline_.factor(contact.index, source, target);
      if (factor < bound && !random_.chance(factor / bound)) {
        exposure += random_.exponential() / (rates.rate(source, slot) * factor);
      }
      book_attempt(contact.index, source, slot, target, exposure);
    });
  }

  bool can_be_moved(NodeId target, const Contact& contact) const {
    const State state = course_.states[target];
    return state == contact.from || rules_.states[state].can_become(contact.from);
  }

  /// Books an attempt for when the arc has been in contact for `exposure`, if that is in time.
  void book_attempt(std::uint8_t contact, NodeId source, ArcId slot, NodeId target,
                    double exposure) {
    double time = now_ + exposure;
    if (plan_.schedule) {
      time =
          plan_.schedule->time_of_exposure(arc_between(rules_.out, source, target), now_, exposure);
    }
    const NodeRecord& record = nodes_[source];
    if (time <= std::min(record.leaves_by, rules_.horizon) && time < timeline_.next_switch()) {
      queue_.push(
          {contact_key(time), source, record.stamp, slot, 1, contact, Notice::Kind::attempt});
    }
  }

  void attempt(const Notice& event) {
    const Contact& contact = *rules_.contacts[event.rule].contact;
    const NodeId target = targets(event.rule)[event.slot];
    if (course_.states[target] == contact.from) move(target, contact.to, event.node);
    if (!can_be_moved(target, contact)) return;
    const auto place = static_cast<std::uint32_t>(parked_.size());
    const std::uint32_t next = std::exchange(nodes_[target].first_parked, place);
    parked_.push_back({event.node, event.stamp, event.slot, target, next, event.rule});
  }

  bool is_live(const Parked& arc) const {
    return arc.source != no_node && arc.stamp == nodes_[arc.source].stamp;
  }

  void wake_arcs_into(NodeId target, State state) {
    for (std::uint32_t* link = &nodes_[target].first_parked; *link != no_arc;) {
      Parked& arc = parked_[*link];
      const ContactRule& contact = rules_.contacts[arc.contact];
      if (is_live(arc) && contact.contact->from != state) {
        link = &arc.next;
        continue;
      }
      if (is_live(arc)) {
        const double rate = contact.rates->rate(arc.source, arc.slot) *
                            timeline_.factor(arc.contact, arc.source, target);
        book_attempt(arc.contact, arc.source, arc.slot, target, random_.exponential() / rate);
      }
      arc.source = no_node;
      *link = arc.next;
    }
  }

  /// Books an arc's next delayed attempt, unless none could ever succeed.
  void draw_delay(const ContactRule& rule, NodeId source, ArcId arc) {
    const NodeId target = rules_.out.ends[arc];
    if (!can_be_moved(target, *rule.contact)) return;
    const bool settled = std::isinf(timeline_.next_switch());
    const double factor = settled ? timeline_.factor(rule.index, source, target) : 1;
    if (rules_.chance(*rule.contact, source, arc, factor) == 0) return;
    if (plan_.schedule && !plan_.schedule->has_contact_after(arc, now_)) return;
    const NodeRecord& record = nodes_[source];
    const double time = rules_.draw_end(*plan_.delay, now_, random_);
    if (time > std::min(record.leaves_by, rules_.horizon)) return;
    const auto lot = static_cast<std::uint16_t>(1 + random_.below(UINT16_MAX));
    queue_.push(
        {contact_key(time), source, record.stamp, arc, lot, rule.index, Notice::Kind::attempt});
  }

  void attempt_delayed(const Notice& event) {
    const ContactRule& rule = rules_.contacts[event.rule];
    const NodeId source = event.node, target = rules_.out.ends[event.slot];
    if (course_.states[target] == rule.contact->from &&
        (!plan_.schedule || plan_.schedule->in_contact(event.slot, now_))) {
      const double factor = timeline_.factor(rule.index, source, target);
      if (random_.chance(rules_.chance(*rule.contact, source, event.slot, factor))) {
        move(target, rule.contact->to, source);
      }
    }
    draw_delay(rule, source, event.slot);
  }

  void unpark_all() {
    for (const Parked& arc : parked_) nodes_[arc.target].first_parked = no_arc;
  }

  /// Drops what has become void, so that memory does not grow with time.
  void sweep() {
    queue_.remove_if([&](const Notice& event) { return is_void(event); });
    unpark_all();
    std::erase_if(parked_, [&](const Parked& arc) { return !is_live(arc); });
    for (std::uint32_t place = 0; place < parked_.size(); ++place) {
      parked_[place].next = std::exchange(nodes_[parked_[place].target].first_parked, place);
    }
    sweep_at_ = 3 * (queue_.size() + parked_.size()) + least_worth_sweeping;
  }

  const Rules& rules_;
  const Plan& plan_;
  Course course_;
  Timeline timeline_;
  const Control* control_ = nullptr;
  std::uint32_t work_ = 0;
  Random random_{0, ""};
  double now_ = 0;
  EventQueue<Notice> queue_;
  std::vector<NodeRecord> nodes_;
  std::vector<double> stay_ends_;
  std::vector<Parked> parked_;  // linked lists, one for each target
  std::size_t sweep_at_ = 0;
};

}  // namespace

std::unique_ptr<Runner> general_runner(const Rules& rules) {
  return std::make_unique<GeneralRunner>(rules);
}

}  // namespace netspread::events
