// The tuned paths, for models in which nothing cuts a stay short.
//
// A node that enters a state draws at once when it will leave, and all the attempts that it will
// make on its neighbours until then. No event is ever cancelled: an attempt that finds its target
// in another state goes to waste. If nobody is infected twice, only the earliest attempt on a node
// matters, and the run is a shortest-path search (Kiss, Miller and Simon, Mathematics of Epidemics
// on Networks, appendix A).
//
// Cost: constant for each attempt. Attempts are staged until the queue's batch ends, so that the
// cache misses for their targets overlap.
#include <functional>

#include "base/huge_pages.hpp"
#include "simulate/events/course.hpp"
#include "simulate/events/event_queue.hpp"
#include "simulate/events/paths.hpp"

namespace netspread::events {
namespace {

/// An attempt on a node by the contact `rule`; or the node leaves for the state `rule`.
struct Arrival {
  static constexpr unsigned node_bits = 28;
  static_assert(max_nodes < 1 << node_bits && max_reactions <= 256);

  Key key;
  std::uint64_t fields;  // packed, so that four events fit a cache line

  static std::uint64_t pack(std::uint64_t node, std::uint64_t source, std::uint64_t rule) {
    return node | source << node_bits | rule << (2 * node_bits);
  }
  NodeId node() const { return fields % (1U << node_bits); }
  NodeId source() const { return (fields >> node_bits) % (1U << node_bits); }
  std::uint8_t rule() const { return static_cast<std::uint8_t>(fields >> (2 * node_bits)); }
  bool operator<(const Arrival& other) const { return key < other.key; }
};

template <bool OneWay>
class ForeseenRunner : public Runner {
 public:
  explicit ForeseenRunner(const Rules& rules)
      : rules_(rules),
        course_(rules),
        known_(on_huge_pages<std::uint32_t>(rules.out.node_count())) {
    for (NodeId node = 0; node < known_.size(); ++node) forget(node);
  }

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    control_ = &control;
    for (std::uint32_t run = batch.first; run < batch.first + batch.count; ++run) {
      course_.for_each_actor([&](NodeId node) { forget(node); });
      queue_.clear();
      staged_count_ = 0;
      random_ = Random(rules_.plan.seed, "events", run);
      course_.start(run, random_, tally, outcomes);
      enter_starts();
      while (open_batch()) {
        for (Arrival event{}; queue_.take(event);) handle(event);
      }
      course_.finish(run, nullptr, outcomes);
    }
  }

 private:
  static constexpr std::size_t most_staged = 1024;
  static constexpr std::size_t most_nodes_in_cache = 1 << 16;

  static std::uint32_t leading_half(Key key) { return static_cast<std::uint32_t>(key >> 32); }

  void forget(NodeId node) {
    known_[node] = OneWay && rules_.plan.starts.fixed[node] == 0 ? UINT32_MAX : 0;
  }

  void count_work() {
    if (++work_ % events_per_check == 0) control_->check();
  }

  /// Reads what these nodes will need, in short loops so that the cache misses overlap. Beyond the
  /// cache they are real reads, as the processor then drops most of a burst of prefetches.
  template <typename Items, typename NodeOf>
  void warm_up(const Items& items, NodeOf node_of) {
    const Adjacency& out = rules_.out;
    if (known_.size() > most_nodes_in_cache) {
      std::uint32_t sum = 0;
      for (const auto& item : items) {
        const NodeId node = std::invoke(node_of, item);
        sum += course_.states[node] + known_[node] + out.offsets[node];
      }
      warmed_ = sum;
    } else {
      for (const auto& item : items) {
        course_.states.prefetch(std::invoke(node_of, item));
        __builtin_prefetch(&out.offsets[std::invoke(node_of, item)]);
      }
    }
    for (const auto& item : items) __builtin_prefetch(out[std::invoke(node_of, item)].data());
  }

  void enter_starts() {
    for (const NodeId node : rules_.fixed_actors) {
      if (!course_.states.has_moved(node)) enter(node, course_.states[node], 0);
    }
    for (std::span<const NodeId> drawn = course_.states.moved(); !drawn.empty();) {
      const std::span<const NodeId> some = drawn.first(std::min<std::size_t>(drawn.size(), 256));
      warm_up(some, std::identity());
      for (const NodeId node : some) enter(node, course_.states[node], 0);
      drawn = drawn.subspan(some.size());
    }
  }

  bool open_batch() {
    push_staged();
    const std::span<const Arrival> batch = queue_.next_batch([&](const Arrival& event) {
      return (static_cast<int>(is_departure(event.key)) | static_cast<int>(may_hit(event))) != 0;
    });
    warm_up(batch, &Arrival::node);
    return !batch.empty();
  }

  [[gnu::flatten]] void handle(const Arrival& event) {
    count_work();
    const NodeId node = event.node();
    const double now = time_of(event.key);
    if (is_departure(event.key)) {
      move(node, event.rule(), now, no_node);
      if (OneWay || !course_.watcher.wants_revival()) return;
      for (const NodeId revived : course_.watcher.revive(random_)) {
        move(revived, rules_.contacts[0].contact->to, now, no_node);
      }
      return;
    }
    const Contact& contact = *rules_.contacts[event.rule()].contact;
    if (course_.states[node] == contact.from) move(node, contact.to, now, event.source());
  }

  void move(NodeId node, State to, double now, NodeId source) {
    course_.move(now, node, to, source);
    if (rules_.states[to].acts()) enter(node, to, now);
  }

  [[gnu::noinline, gnu::flatten]] void enter(NodeId node, State state, double now) {
    count_work();
    const StateRule& rule = rules_.states[state];
    Departure departure =
        rule.draw_exit(random_, [&](const Exit& exit) { return exit.value[node]; });
    double leaves_at = now + departure.wait;
    if (rule.stay != nullptr) {
      const double end = rules_.draw_stay_end(rule, now, random_);
      if (end < leaves_at) {
        leaves_at = end;
        departure = {end - now, rule.stay->to};
      }
    }
    const double horizon = rules_.horizon;
    if (leaves_at <= horizon) {
      queue_.push({departure_key(leaves_at), Arrival::pack(node, 0, departure.to)});
    }
    if (!OneWay && rule.acts()) known_[node] = leading_half(departure_key(leaves_at));
    const double span = std::min(departure.wait, horizon - now);
    for (const ContactRule* contact : rule.contacts) {
      const NodeId* targets = contact->rates ? contact->rates->targets() : rules_.out.ends.data();
      const std::uint64_t fields = Arrival::pack(0, node, contact->index);
      const auto attempt = [&](ArcId slot, double wait) {
        stage(contact_key(std::min(now + wait, horizon)), fields, &targets[slot]);
      };
      if (contact->rates) {
        contact->rates->template scatter<OneWay>(node, span, random_, attempt);
      } else if constexpr (OneWay) {
        scatter_delays(*contact->contact, node, span, attempt);
      }
    }
  }

  template <typename Attempt>
  void scatter_delays(const Contact& contact, NodeId source, double span, Attempt attempt) {
    const Adjacency& out = rules_.out;
    const Distribution& delay = *rules_.plan.delay;
    // These are so cheap that a draw for each arc beats asking who is susceptible.
    if (rules_.delay_slices) {
      return rules_.delay_slices->scatter(out.offsets[source], out.offsets[source + 1], span,
                                          random_, attempt);
    }
    for (ArcId arc = out.offsets[source]; arc < out.offsets[source + 1]; ++arc) {
      if (course_.states[out.ends[arc]] != 0) continue;
      const double chance = rules_.chance(contact, source, arc);
      if (chance == 0) continue;
      double wait = delay.sample(random_);
      while (wait <= span && chance < 1 && !random_.chance(chance)) {
        count_work();
        wait += delay.sample(random_);
      }
      if (wait <= span) attempt(arc, wait);
    }
  }

  [[gnu::always_inline]] void stage(Key key, std::uint64_t fields, const NodeId* target) {
    if (queue_.within_batch(key)) return push_at_once({key, fields | *target});
    __builtin_prefetch(target);
    staged_[staged_count_] = {key, fields};
    staged_targets_[staged_count_] = target;
    if (++staged_count_ == most_staged) push_staged();
  }

  [[gnu::noinline]] void push_at_once(Arrival attempt) {
    if (may_matter(attempt)) queue_.push(attempt);
  }

  [[gnu::noinline]] void push_staged() {
    const std::size_t count = std::exchange(staged_count_, 0);
    for (std::size_t i = 0; i < count; ++i) {
      staged_[i].fields |= *staged_targets_[i];
      __builtin_prefetch(&known_[*staged_targets_[i]]);
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {  // without a branch, as it would be hard to predict
      const Arrival attempt = staged_[i];
      staged_[kept] = attempt;
      kept += may_matter(attempt) ? 1 : 0;
    }
    for (std::size_t i = 0; i < kept; ++i) queue_.push(staged_[i]);
  }

  /// False only if the attempt is sure to miss.
  bool may_hit(const Arrival& attempt) const {
    const std::uint32_t time = leading_half(attempt.key);
    return OneWay ? time <= known_[attempt.node()] : time >= known_[attempt.node()];
  }

  /// Likewise for a new attempt, which it takes note of.
  bool may_matter(const Arrival& attempt) {
    const bool matters = may_hit(attempt);
    std::uint32_t& known = known_[attempt.node()];
    if constexpr (OneWay) known = std::min(known, leading_half(attempt.key));
    return matters;
  }

  const Rules& rules_;
  Course course_;
  /// Half a key for each node: its earliest attempt if OneWay, and else the end of its stay.
  std::vector<std::uint32_t> known_;
  const Control* control_ = nullptr;
  std::uint32_t work_ = 0;
  std::uint32_t warmed_ = 0;  // kept only so that the reads are made
  Random random_{0, ""};
  EventQueue<Arrival> queue_;
  std::array<Arrival, most_staged> staged_{};  // still without their nodes
  std::array<const NodeId*, most_staged> staged_targets_{};
  std::size_t staged_count_ = 0;
};

}  // namespace

std::unique_ptr<Runner> one_way_runner(const Rules& rules) {
  return std::make_unique<ForeseenRunner<true>>(rules);
}

std::unique_ptr<Runner> recurrent_runner(const Rules& rules) {
  return std::make_unique<ForeseenRunner<false>>(rules);
}

}  // namespace netspread::events
