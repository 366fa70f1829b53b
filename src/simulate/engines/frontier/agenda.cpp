#include "simulate/engines/frontier/agenda.hpp"

#include <algorithm>
#include <tuple>

#include "simulate/engines/contact_timeline.hpp"
#include "simulate/engines/frontier/steps.hpp"

namespace netspread {
namespace {

/// For each source, the hazard of its strongest arc in a whole step of contact.
NodeValues highest_hazards(const Plan& plan, const InducedTransition& transition) {
  const double factor = plan.policies.highest_factor(plan.process.index_of(transition));
  if (transition.is_uniform())
    return NodeValues(step_hazard(transition.strength(0, 0, 0) * factor));
  std::vector<double> hazards(plan.network().node_count());
  transition.network->out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    if (!transition.is_open(source, target, arc)) return;
    hazards[source] =
        std::max(hazards[source], step_hazard(transition.strength(source, target, arc) * factor) *
                                      transition.network->weight(arc));
  });
  return NodeValues(std::move(hazards));
}

/// Whether the steps for which a run lasts follow from who is in the state, and their contacts.
bool has_plain_end(const Plan& plan, const StateTransitions& own) {
  double least = own.sojourn != nullptr ? 1 : 0;
  for (const SpontaneousTransition* transition : own.spontaneous) {
    if (plan.policies.can_scale(plan.process.index_of(*transition))) return false;
    least += transition->value.min();
  }
  if (own.leaves()) return least > 0;
  return own.induces.empty() ||
         (plan.policies.empty() && std::ranges::none_of(own.induces, [&](std::size_t index) {
            return plan.process.can_enter(plan.process.induced[index].from);
          }));
}

struct AgendaSetup {
  std::vector<NodeValues> hazards;  // by transition
  std::vector<std::optional<ContactTimeline>> timelines;
};

class Agenda final : public BasicStepper {
 public:
  static constexpr std::string_view stream = "frontier";
  static constexpr bool may_last = true;

  Agenda(const Plan& plan, const AgendaSetup& setup)
      : BasicStepper(plan),
        setup_(setup),
        until_(plan.until.value_or(HUGE_VAL)),
        stamps_(plan.network().node_count()),
        last_steps_(stamps_.size()) {}

  void start() {
    step_ = 0;
    heap_.clear();
    leaving_ = 0;
    run.for_each_actor([&](NodeId node) { enter(node); });
    work += 200;
  }

  bool propose(std::uint32_t /*step*/) {
    while (next_due() <= step_) {
      std::ranges::pop_heap(heap_, std::greater(), &Entry::step);
      const Entry entry = heap_.back();
      heap_.pop_back();
      work += 150;
      if (entry.stamp == stamps_[entry.node]) handle(entry);
    }
    return !moves_.empty();
  }

  /// Contacts come before a node's own move. Of several, each is equally likely to be the one.
  void apply() {
    ++step_;
    std::ranges::sort(moves_);
    moves_.erase(std::unique(moves_.begin(), moves_.end()), moves_.end());
    for (std::size_t first = 0, end = 0; first < moves_.size(); first = end) {
      std::uint32_t contacts = 0;
      for (; end < moves_.size() && moves_[end].node == moves_[first].node; ++end)
        contacts += moves_[end].source != no_node ? 1 : 0;
      const Proposal& one = moves_[first + (contacts > 1 ? run.random.below(contacts) : 0)];
      if (contacts == 0) {
        move(one.node, run.arrival(one.node, one.label), no_node);
        continue;
      }
      const InducedTransition& transition = run.plan.process.induced[one.label];
      const State to = run.arrival(one.node, transition.to);
      run.credit_layer(transition, to);
      move(one.node, to, one.source);
    }
    moves_.clear();
  }

  void move(NodeId node, State to) override { move(node, to, no_node); }
  void statuses_changed(NodeId /*node*/) override { work += 60; }
  double next_due() const override { return heap_.empty() ? HUGE_VAL : heap_.front().step; }
  void skip_to(std::uint32_t step) override { step_ = step; }

  /// The last move; or the last contact that could have caused one.
  double end_time() const override {
    if (leaving_ > 0) return until_;
    double end = run.last_move();
    run.for_each_actor([&](NodeId node) {
      if (end >= until_ || !run.can_transmit(node, end, Run::When::now)) return;
      double late = std::min<double>(until_, max_steps);
      while (late - end > 1) {
        const double middle = std::floor((end + late) / 2);
        (run.can_transmit(node, middle, Run::When::now) ? end : late) = middle;
      }
      end = late;
    });
    return end;
  }

 private:
  struct Entry {
    enum class Kind : std::uint8_t { attempt, departure, renewal };

    double step;
    NodeId node;
    std::uint32_t stamp;
    ArcId arc;
    std::uint8_t label;  // the transition, or the state to go to
    Kind kind;
  };
  struct Proposal {
    NodeId node;
    NodeId source;
    std::uint8_t label;
    auto operator<=>(const Proposal&) const = default;
  };

  void book(const Entry& entry) {
    if (entry.step >= until_) return;
    heap_.push_back(entry);
    std::ranges::push_heap(heap_, std::greater(), &Entry::step);
  }

  void move(NodeId node, State to, NodeId source) {
    leaving_ -= run.transitions[run.states[node]].leaves() ? 1 : 0;
    run.move(node, to, source);
    enter(node);
  }

  void enter(NodeId node) {
    work += 100;
    const StateTransitions& own = run.transitions[run.states[node]];
    Entry departure{HUGE_VAL, node, ++stamps_[node], 0, 0, Entry::Kind::departure};
    if (!own.spontaneous.empty()) {
      const double chance = run.plan.process.leaving(node, run.states[node]);
      if (chance > 0)
        departure.step = step_ + std::floor(run.random.exponential() / step_hazard(chance));
      double draw = own.spontaneous.size() > 1 ? run.random.uniform() * chance : 0;
      for (const SpontaneousTransition* transition : own.spontaneous) {
        if (transition->value[node] > 0) departure.label = transition->to;
        draw -= transition->value[node];
        if (draw < 0) break;
      }
    }
    if (own.sojourn != nullptr) {
      const double last = step_ + (own.sojourn->period_of(node).sample_steps(run.random) - 1.0);
      if (last < departure.step)
        std::tie(departure.step, departure.label) = std::pair(last, own.sojourn->to);
    }
    leaving_ += own.leaves() ? 1 : 0;
    last_steps_[node] = departure.step;
    book(departure);
    if (!own.induces.empty()) draw_attempts(node);
  }

  /// Draws only so far ahead that few attempts wait, and comes back for more.
  void draw_attempts(NodeId source) {
    constexpr double attempts_ahead = 32;
    const std::vector<std::uint8_t>& induces = run.transitions[run.states[source]].induces;
    const double last = std::min(last_steps_[source] + 1, until_);
    double rate = 0;
    for (const std::uint8_t index : induces) {
      const InducedTransition& transition = run.plan.process.induced[index];
      const auto& timeline = setup_.timelines[transition.layer];
      const double length = timeline ? run.plan.temporal->length() : 1;
      rate +=
          setup_.hazards[index][source] * (timeline ? timeline->most_exposure(source, 0) / length
                                                    : transition.network->out.degree(source));
    }
    if (rate == 0) return;
    const double end = std::min(last, step_ + std::ceil(attempts_ahead / rate));
    for (const std::uint8_t index : induces) scatter(source, index, end);
    if (end < last) book({end, source, stamps_[source], 0, 0, Entry::Kind::renewal});
  }

  void scatter(NodeId source, std::uint8_t index, double end) {
    const InducedTransition& transition = run.plan.process.induced[index];
    const Adjacency& out = transition.network->out;
    const double hazard = setup_.hazards[index][source];
    const auto attempt = [&](ArcId arc, double time) {
      work += 50;
      if (run.states[out.ends[arc]] != transition.from && !contains(entered_, transition.from))
        return;
      book({std::clamp<double>(std::floor(time), step_, end - 1), source, stamps_[source], arc,
            index, Entry::Kind::attempt});
    };
    if (const auto& timeline = setup_.timelines[transition.layer]) {
      return timeline->scatter(source, step_ + run.shift(), end + run.shift(), hazard, run.random,
                               [&](ArcId arc, double time) { attempt(arc, time - run.shift()); });
    }
    const double rate = hazard * out.degree(source);
    for (double time = step_; rate > 0 && (time += run.random.exponential() / rate) < end;)
      attempt(out.offsets[source] + run.random.below(out.degree(source)), time);
  }

  void handle(const Entry& entry) {
    const NodeId node = entry.node;
    if (entry.kind == Entry::Kind::departure) return moves_.push_back({node, no_node, entry.label});
    if (entry.kind == Entry::Kind::renewal) {
      if (std::isfinite(last_steps_[node]) || run.can_transmit(node, step_, Run::When::now))
        draw_attempts(node);
      return;
    }
    const InducedTransition& transition = run.plan.process.induced[entry.label];
    const NodeId target = transition.network->out.ends[entry.arc];
    if (run.states[target] != transition.from) return;
    const double chance =
        transition.strength(node, target, entry.arc) * run.factor(entry.label, node, target);
    const double share = step_hazard(chance) * transition.network->weight(entry.arc) /
                         setup_.hazards[entry.label][node];
    if (share >= 1 || run.random.bernoulli(share)) moves_.push_back({target, node, entry.label});
  }

  const AgendaSetup& setup_;
  double until_;
  StateSet entered_ = run.plan.state_graph().entered();
  std::uint32_t step_ = 0;
  NodeId leaving_ = 0;                 // the nodes that will leave their states by themselves
  std::vector<std::uint32_t> stamps_;  // A move voids the entries that the node had made.
  std::vector<double> last_steps_;     // in its present state
  std::vector<Entry> heap_;
  std::vector<Proposal> moves_;
};

}  // namespace

bool suits_agenda(const Plan& plan) {
  constexpr double least_mean_steps = 32, most_hazard = 4;
  if (plan.quasi_stationary || plan.policies.steered) return false;
  const std::vector<StateTransitions> states = transitions_by_state(plan.process);
  bool waits = plan.temporal != nullptr;
  for (const StateTransitions& own : states) {
    if (!has_plain_end(plan, own)) return false;
    double chance = own.sojourn != nullptr ? 1 / own.sojourn->period.mean() : 0;
    for (const SpontaneousTransition* transition : own.spontaneous)
      chance += transition->value.max();
    waits |= !own.induces.empty() && chance * least_mean_steps <= 1;
  }
  if (!waits) return false;
  double attempts = 0;  // of a source in a step
  for (const InducedTransition& transition : plan.process.induced) {
    const NodeValues hazards = highest_hazards(plan, transition);
    if (!(hazards.max() <= most_hazard)) return false;
    if (!plan.temporal || !plan.temporal->is_timed(transition.layer))
      attempts +=
          hazards.mean() * transition.network->out.arc_count() / plan.network().node_count();
  }
  return attempts * 8 <= 1;
}

std::unique_ptr<Engine> make_agenda(const Plan& plan, const Control& control) {
  AgendaSetup setup{{}, contact_timelines(plan, control)};
  for (const InducedTransition& transition : plan.process.induced)
    setup.hazards.push_back(highest_hazards(plan, transition));
  return std::make_unique<StepEngine<Agenda, AgendaSetup>>(plan, std::move(setup));
}

}  // namespace netspread
