// Event-driven simulation, for models in which nothing cuts a sojourn short.
//
// A node that enters a state draws at once when it will leave, and all the attempts that it will
// make on its neighbours until then. No event is ever cancelled: an attempt that finds its target
// in another state goes to waste. If nobody is infected twice, only the earliest attempt on a node
// matters, and the run is a shortest-path search ([Kiss2017], appendix A).
//
// Cost: constant for each attempt. Attempts are staged until the queue's batch ends, so that the
// cache misses for their targets overlap.
#include <functional>

#include <algorithm>
#include "base/huge_pages.hpp"
#include "simulate/engines/events/event_queue.hpp"
#include "simulate/engines/events/paths.hpp"

namespace netspread::events {
namespace {

/// An attempt on a node by the contact `label`; or the node leaves for the state `label`.
struct PackedEvent {
  static constexpr unsigned node_bits = 28;
  static_assert(max_nodes < 1 << node_bits && max_reactions <= 256);

  Key key;
  std::uint64_t fields;  // packed, so that four events fit a cache line

  static std::uint64_t pack(std::uint64_t node, std::uint64_t source, std::uint64_t label) {
    return node | source << node_bits | label << (2 * node_bits);
  }
  NodeId node() const { return fields % (1U << node_bits); }
  NodeId source() const { return (fields >> node_bits) % (1U << node_bits); }
  std::uint8_t label() const { return static_cast<std::uint8_t>(fields >> (2 * node_bits)); }
  bool operator<(const PackedEvent& other) const { return key < other.key; }
};

template <bool OneWay>
class EventDrivenRunner final : public Runner, Actions {
 public:
  explicit EventDrivenRunner(const Setup& setup)
      : setup_(setup),
        run_(setup.plan),
        known_(on_huge_pages<std::uint32_t>(setup.out.node_count())) {
    for (NodeId node = 0; node < known_.size(); ++node) forget(node);
  }

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    control_ = &control;
    for (std::uint32_t run = batch.first; run < batch.first + batch.count; ++run) {
      run_.for_each_actor([&](NodeId node) { forget(node); });
      queue_.clear();
      staged_count_ = 0;
      run_.start(run, Random(setup_.plan.seed, "events", run), &tally.series);
      enter_starts();
      while (open_batch()) {
        for (PackedEvent event{}; queue_.take(event);) handle(event);
      }
      setup_.finish(run_, tally, outcomes);
    }
  }

 private:
  static constexpr std::size_t most_staged = 1024;
  static constexpr std::size_t most_nodes_in_cache = 1 << 16;

  static std::uint32_t leading_half(Key key) { return static_cast<std::uint32_t>(key >> 32); }

  void forget(NodeId node) {
    known_[node] = OneWay && setup_.plan.starts.fixed[node] == 0 ? UINT32_MAX : 0;
  }

  void count_work() {
    if (++work_ % events_per_check == 0) control_->check();
  }

  /// Reads what these nodes will need, in short loops so that the cache misses overlap. Beyond the
  /// cache they are real reads, as the processor then drops most of a burst of prefetches.
  template <typename Items, typename NodeOf>
  void warm_up(const Items& items, NodeOf node_of) {
    const Adjacency& out = setup_.out;
    if (known_.size() > most_nodes_in_cache) {
      std::uint32_t sum = 0;
      for (const auto& item : items) {
        const NodeId node = std::invoke(node_of, item);
        sum += run_.states[node] + known_[node] + out.offsets[node];
      }
      warmed_ = sum;
    } else {
      for (const auto& item : items) {
        run_.states.prefetch(std::invoke(node_of, item));
        __builtin_prefetch(&out.offsets[std::invoke(node_of, item)]);
      }
    }
    for (const auto& item : items) __builtin_prefetch(out[std::invoke(node_of, item)].data());
  }

  void enter_starts() {
    for (const NodeId node : run_.fixed_actors) {
      if (!run_.states.has_moved(node)) enter(node, run_.states[node], 0);
    }
    for (std::span<const NodeId> drawn = run_.states.moved(); !drawn.empty();) {
      const std::span<const NodeId> some = drawn.first(std::min<std::size_t>(drawn.size(), 256));
      warm_up(some, std::identity());
      for (const NodeId node : some) enter(node, run_.states[node], 0);
      drawn = drawn.subspan(some.size());
    }
  }

  bool open_batch() {
    push_staged();
    const std::span<const PackedEvent> batch = queue_.next_batch([&](const PackedEvent& event) {
      return (static_cast<int>(is_departure(event.key)) | static_cast<int>(may_hit(event))) != 0;
    });
    warm_up(batch, &PackedEvent::node);
    return !batch.empty();
  }

  [[gnu::flatten]] void handle(const PackedEvent& event) {
    count_work();
    const NodeId node = event.node();
    const double now = time_of(event.key);
    if (is_departure(event.key)) {
      move(node, run_.arrival(node, event.label()), now, no_node);
      if (!OneWay && run_.next_action() <= now) run_.act(now, *this);
      return;
    }
    const InducedTransition& transition = *setup_.induced[event.label()].transition;
    if (run_.states[node] != transition.from) return;
    const State to = run_.arrival(node, transition.to);
    run_.credit_layer(transition, to);
    move(node, to, now, event.source());
  }

  void move(NodeId node, State to) override { move(node, to, run_.now(), no_node); }

  void move(NodeId node, State to, double now, NodeId source) {
    run_.advance(now);
    run_.move(node, to, source);
    if (setup_.states[to].acts()) enter(node, to, now);
  }

  [[gnu::noinline, gnu::flatten]] void enter(NodeId node, State state, double now) {
    count_work();
    const StateTransitions& own = setup_.states[state];
    Departure departure = draw_departure(
        own, run_.random,
        [&](const SpontaneousTransition& transition) { return transition.value[node]; });
    double leaves_at = now + departure.wait;
    if (own.sojourn != nullptr) {
      const double end = setup_.draw_sojourn_end(*own.sojourn, node, now, run_.random);
      if (end < leaves_at) {
        leaves_at = end;
        departure = {end - now, own.sojourn->to};
      }
    }
    const double horizon = setup_.horizon;
    if (leaves_at <= horizon) {
      queue_.push({departure_key(leaves_at), PackedEvent::pack(node, 0, departure.to)});
    }
    if (!OneWay && own.acts()) known_[node] = leading_half(departure_key(leaves_at));
    const double span = std::min(departure.wait, horizon - now);
    for (const std::size_t index : own.induces) {
      const InducedSampler* sampler = &setup_.induced[index];
      const NodeId* targets = sampler->targets();
      const std::uint64_t fields = PackedEvent::pack(0, node, sampler->index);
      const auto attempt = [&](ArcId slot, double wait) {
        stage(contact_key(std::min(now + wait, horizon)), fields, &targets[slot]);
      };
      if (OneWay && run_.times_of(*sampler->transition) != nullptr) {
        scatter_on_contacts(*sampler, node, now, span);
      } else if (sampler->rates) {
        sampler->rates->template scatter<OneWay>(node, span, run_.random, attempt);
      } else if constexpr (OneWay) {
        scatter_delays(*sampler->transition, node, span, attempt);
      }
    }
  }

  /// Goes along the source's timeline, unless one draw for each arc is less.
  void scatter_on_contacts(const InducedSampler& sampler, NodeId source, double now, double span) {
    constexpr double most_attempts_per_arc = 4;
    const InducedTransition& transition = *sampler.transition;
    const Adjacency& out = sampler.out();
    if (out.degree(source) == 0) return;
    const double from = now + run_.shift(), bound = sampler.rates->highest_rate(source);
    const std::uint64_t fields = PackedEvent::pack(0, source, sampler.index);
    const auto attempt = [&](ArcId arc, double time) {
      stage(contact_key(std::clamp(time - run_.shift(), now, now + span)), fields, &out.ends[arc]);
    };
    const ContactTimeline& timeline = *setup_.timelines[transition.layer];
    if (bound * timeline.most_exposure(source, span) <=
        most_attempts_per_arc * out.degree(source)) {
      const bool alike = transition.is_by_source_only();
      const auto thin = [&](ArcId arc, double time) {
        if (alike || run_.random.bernoulli(transition.strength(source, out.ends[arc], arc) / bound))
          attempt(arc, time);
      };
      return timeline.scatter(source, from, from + span, bound, run_.random, thin);
    }
    const TemporalNetwork& times = *setup_.plan.temporal;
    for (ArcId arc = out.offsets[source]; arc < out.offsets[source + 1]; ++arc) {
      const NodeId target = out.ends[arc];
      if (run_.states[target] != 0) continue;
      const double time = times.time_of_exposure(
          times.arc_of(transition.layer, arc), from,
          run_.random.exponential() / transition.strength(source, target, arc));
      if (time < from + span) attempt(arc, time);
    }
  }

  template <typename Attempt>
  void scatter_delays(const InducedTransition& transition, NodeId source, double span,
                      Attempt attempt) {
    const Adjacency& out = transition.network->out;
    const Distribution& delay = *setup_.plan.delay;
    // These are so cheap that a draw for each arc beats asking who is susceptible.
    if (setup_.delay_slices) {
      return setup_.delay_slices->scatter(out.offsets[source], out.offsets[source + 1], span,
                                          run_.random, attempt);
    }
    for (ArcId arc = out.offsets[source]; arc < out.offsets[source + 1]; ++arc) {
      if (run_.states[out.ends[arc]] != 0) continue;
      const double chance = Setup::chance(transition, source, arc);
      if (chance == 0) continue;
      double wait = delay.sample(run_.random);
      while (wait <= span && chance < 1 && !run_.random.bernoulli(chance)) {
        count_work();
        wait += delay.sample(run_.random);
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

  [[gnu::noinline]] void push_at_once(PackedEvent attempt) {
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
      const PackedEvent attempt = staged_[i];
      staged_[kept] = attempt;
      kept += may_matter(attempt) ? 1 : 0;
    }
    for (std::size_t i = 0; i < kept; ++i) queue_.push(staged_[i]);
  }

  /// False only if the attempt is sure to miss.
  bool may_hit(const PackedEvent& attempt) const {
    const std::uint32_t time = leading_half(attempt.key);
    return OneWay ? time <= known_[attempt.node()] : time >= known_[attempt.node()];
  }

  /// Likewise for a new attempt, which it takes note of.
  bool may_matter(const PackedEvent& attempt) {
    const bool matters = may_hit(attempt);
    std::uint32_t& known = known_[attempt.node()];
    if constexpr (OneWay) known = std::min(known, leading_half(attempt.key));
    return matters;
  }

  const Setup& setup_;
  Run run_;
  /// Half a key for each node: its earliest attempt if OneWay, and else the end of its sojourn.
  std::vector<std::uint32_t> known_;
  const Control* control_ = nullptr;
  std::uint32_t work_ = 0;
  std::uint32_t warmed_ = 0;  // kept only so that the reads are made

  EventQueue<PackedEvent> queue_;
  std::array<PackedEvent, most_staged> staged_{};  // still without their nodes
  std::array<const NodeId*, most_staged> staged_targets_{};
  std::size_t staged_count_ = 0;
};

}  // namespace

std::unique_ptr<Runner> one_way_runner(const Setup& setup) {
  return std::make_unique<EventDrivenRunner<true>>(setup);
}

std::unique_ptr<Runner> recurrent_runner(const Setup& setup) {
  return std::make_unique<EventDrivenRunner<false>>(setup);
}

}  // namespace netspread::events
