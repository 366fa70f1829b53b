#include "simulate/engines/frontier/frontier.hpp"

#include <algorithm>

#include <bit>
#include <cmath>
#include "base/huge_pages.hpp"
#include "simulate/engines/frontier/arc_trials.hpp"
#include "simulate/engines/frontier/steps.hpp"

namespace netspread {
namespace {

class Frontier final : public BasicStepper {
 public:
  static constexpr std::string_view stream = "frontier";
  static constexpr bool may_last = true;

  Frontier(const Plan& plan, const std::vector<ArcTrials>& trials)
      : BasicStepper(plan),
        plan_(plan),
        trials_(trials),
        out_(plan.network().out),
        varies_(plan.varies()),
        layered_(!plan.network().layers.empty()),
        members_(plan.state_count()),
        next_(on_huge_pages<State>(out_.node_count())) {
    std::ranges::fill(next_, staying);
    if (!plan.process.sojourns.empty()) leaves_at_.resize(next_.size());
    for (const State state : states_below(plan.state_count())) {
      if (run.transitions[state].has_competing || layered_ || plan.logged_runs > 0)
        successes_.resize(next_.size());
      if (retires(state)) retiring_ |= only(state);
      if (run.transitions[state].acts()) acting_.push_back(state);
    }
    if (layered_) causes_.resize(next_.size());
    if (plan.logged_runs > 0) sources_.resize(next_.size(), no_node);
    fixed_actors_ = run.fixed_actors;
    std::ranges::stable_sort(fixed_actors_, {},
                             [&](NodeId node) { return plan.starts.fixed[node]; });
  }

  void start() {
    step_ = end_time_ = 0;
    known_possible_ = false;
    moved_from_outside_ = 0;
    for (std::vector<NodeId>& members : members_) members.clear();
    for (const NodeId node : fixed_actors_) {
      if (!run.states.has_moved(node)) enter(node, run.states[node]);
    }
    for (const NodeId node : run.states.moved()) enter(node, run.states[node]);
    work += 200 + 20 * static_cast<double>(run.states.moved().size());
    logging_ = run.is_logged();
    if (logging_) log_random_ = Random(plan_.seed, "log", run.number());
  }

  [[gnu::flatten]] bool propose(std::uint32_t /*step*/) {
    if (moved_from_outside_ != 0) drop_moved_members();
    if (varies_) known_possible_ = false;
    for (const ArcTrials& trials : trials_) try_induced_from(trials);
    bool can_change = !movers_.empty();
    work += 20 * static_cast<double>(members_.size());
    for (const State state : acting_) can_change |= try_spontaneous(state);
    if (!can_change) can_change = known_possible_ = known_possible_ || can_transmit(When::now);
    if (can_change) end_time_ = step_ + 1;
    return can_change;
  }

  [[gnu::flatten]] void apply() {
    ++step_;
    if (movers_.empty()) return;
    if (next_.size() > 100'000 && movers_.size() > next_.size() / 256) sort_movers();
    for (const NodeId node : movers_) {
      const State to = run.arrival(node, std::exchange(next_[node], staying));
      if (layered_ && causes_[node] != nullptr)
        run.credit_layer(*std::exchange(causes_[node], nullptr), to);
      run.move(node, to, logging_ ? std::exchange(sources_[node], no_node) : no_node);
      enter(node, to);
    }
    work += 15 * static_cast<double>(movers_.size());
    movers_.clear();
    known_possible_ = false;
  }

  void move(NodeId node, State to) override {
    moved_from_outside_ |= only(run.states[node]);
    run.move(node, to);
    enter(node, to);
    end_time_ = step_;
    known_possible_ = false;
  }

  void redraw() override {
    known_possible_ = false;
    for (std::vector<NodeId>& nodes : members_) nodes.clear();
    run.for_each_actor([&](NodeId node) {
      if (run.transitions[run.states[node]].acts()) members_[run.states[node]].push_back(node);
    });
  }

  auto state() {
    return netspread::members(run, moved_from_outside_, log_random_, step_, end_time_,
                              known_possible_, members_, leaves_at_);
  }

  void statuses_changed(NodeId /*node*/) override { work += 60; }

  void skip_to(std::uint32_t step) override { step_ = step; }
  double end_time() const override { return end_time_; }

 private:
  static constexpr State staying = 255;
  using When = Run::When;

  /// Whether nobody leaves the state, and the neighbours that it could move never come back.
  bool retires(State state) const {
    const StateTransitions& own = run.transitions[state];
    const auto returns = [&](std::size_t index) {
      return plan_.process.can_enter(plan_.process.induced[index].from);
    };
    return own.sojourn == nullptr && !own.can_be_induced && plan_.policies.list.empty() &&
           plan_.policies.scalings.empty() && !plan_.policies.steered &&
           std::ranges::none_of(own.induces, returns);
  }

  /// One that has left and come back is listed twice.
  [[gnu::noinline]] void drop_moved_members() {
    for (; moved_from_outside_ != 0; moved_from_outside_ &= moved_from_outside_ - 1) {
      const auto left = static_cast<State>(std::countr_zero(moved_from_outside_));
      std::erase_if(members_[left], [&](NodeId node) {
        return run.states[node] != left || std::exchange(next_[node], left) != staying;
      });
      for (const NodeId node : members_[left]) next_[node] = staying;
    }
  }

  void enter(NodeId node, State state) {
    const StateTransitions& own = run.transitions[state];
    if (own.acts()) members_[state].push_back(node);
    if (!own.induces.empty() && members_[state].size() < 16) __builtin_prefetch(out_[node].data());
    if (own.sojourn != nullptr)
      leaves_at_[node] = step_ + own.sojourn->period_of(node).sample_steps(run.random);
  }

  void try_induced_from(const ArcTrials& trials) {
    const InducedTransition& transition = trials.transition();
    // Layers compete too, for the credit.
    const bool has_competing = run.transitions[transition.from].has_competing || layered_;
    const auto open = [&, from = transition.from](NodeId target) {
      return run.states[target] == from;
    };
    const auto succeed = [&](NodeId source, NodeId target, ArcId /*arc*/) {
      if (next_[target] == staying) {
        decide(target, transition.to);
        if (has_competing || logging_) successes_[target] = 1;
      } else {
        // Each success is equally likely to be the one. The log's own draws keep off the run's.
        if (!has_competing && !logging_) return;
        if ((has_competing ? run.random : log_random_).below(++successes_[target]) != 0) return;
        next_[target] = transition.to;
      }
      if (layered_) causes_[target] = &transition;
      if (logging_) sources_[target] = source;
    };
    if (varies_) return try_varying(trials, open, succeed);
    work += 8 * static_cast<double>(
                    trials.run(members_[transition.inducer], run.random, open, succeed));
  }

  /// Thins the usual successes down to the present chances, unless a scaling raises those.
  template <typename Open, typename Succeed>
  [[gnu::noinline]] void try_varying(const ArcTrials& trials, Open open, Succeed succeed) {
    const std::vector<NodeId>& sources = members_[trials.transition().inducer];
    const auto try_arc = [&](NodeId source, NodeId target, ArcId arc, double passed) {
      const double chance = chance_now(trials, source, target, arc);
      if (chance >= passed || (chance > 0 && run.random.bernoulli(chance / passed))) {
        succeed(source, target, arc);
      }
    };
    const double bound = run.factor_bound(index_of(trials));
    if (bound == 0) return;
    if (bound <= 1) {
      const auto thin = [&](NodeId source, NodeId target, ArcId arc) {
        try_arc(source, target, arc, trials.chance(source, target, arc));
      };
      work += 15 * static_cast<double>(trials.run(sources, run.random, open, thin));
      return;
    }
    const Adjacency& out = trials.transition().network->out;
    for (const NodeId source : sources) {
      work += 8.0 * out.degree(source);
      for (ArcId arc = out.offsets[source]; arc < out.offsets[source + 1]; ++arc) {
        if (open(out.ends[arc])) try_arc(source, out.ends[arc], arc, 1);
      }
    }
  }

  std::size_t index_of(const ArcTrials& trials) const { return &trials - trials_.data(); }

  /// A contact for part of a step counts as that share of a contact.
  double chance_now(const ArcTrials& trials, NodeId source, NodeId target, ArcId arc) const {
    const InducedTransition& transition = trials.transition();
    const TemporalNetwork* times = run.times_of(transition);
    const double factor = run.factor(index_of(trials), source, target);
    if (factor == 1 && times == nullptr) return trials.chance(source, target, arc);
    const double tries =
        times != nullptr
            ? times->share_of_step(times->arc_of(transition.layer, arc), step_ + run.shift())
            : transition.network->weight(arc);
    return probability_of_any(transition.strength(source, target, arc) * factor, tries);
  }

  /// Drops from the list those who leave. Returns whether any member could leave by itself.
  bool try_spontaneous(State state) {
    const StateTransitions& own = run.transitions[state];
    std::vector<NodeId>& members = members_[state];
    const bool may_retire = contains(retiring_, state) && step_ % 8 == 7;
    bool could_leave = false;
    std::size_t kept = 0;
    work += 8 * static_cast<double>(members.size());
    for (const NodeId node : members) {
      if (next_[node] != staying) continue;
      const double draw = run.random.uniform();
      double total = 0;
      State to = staying;
      for (const SpontaneousTransition* transition : own.spontaneous) {
        total += transition->value[node] * (varies_ ? run.factor(*transition, node) : 1);
        if (draw < total && to == staying) to = transition->to;
      }
      if (to == staying && own.sojourn != nullptr && leaves_at_[node] == step_ + 1) {
        to = own.sojourn->to;
      }
      could_leave |= total > 0 || own.sojourn != nullptr;
      if (to != staying) {
        decide(node, to);
      } else if (!may_retire || total > 0 || run.can_transmit(node, step_, When::later)) {
        members[kept++] = node;
      }
    }
    members.resize(kept);
    return could_leave;
  }

  void decide(NodeId node, State to) {
    next_[node] = to;
    movers_.push_back(node);
    if (movers_.size() < 16) __builtin_prefetch(&out_.offsets[node]);
  }

  /// Beyond the cache, it pays if all later passes go through memory in order.
  void sort_movers() {
    const auto moves = [](State to) { return to != staying; };
    auto place = next_.begin();
    for (NodeId& node : movers_) {
      place = std::find_if(place, next_.end(), moves);
      node = static_cast<NodeId>(place++ - next_.begin());
    }
  }

  bool can_transmit(When when) const {
    return std::ranges::any_of(members_, [&](const std::vector<NodeId>& members) {
      return std::ranges::any_of(
          members, [&](NodeId source) { return run.can_transmit(source, step_, when); });
    });
  }

  const Plan& plan_;
  const std::vector<ArcTrials>& trials_;
  const Adjacency& out_;
  std::vector<NodeId> fixed_actors_;  // by state
  std::vector<State> acting_;
  StateSet retiring_ = 0;
  bool logging_ = false;
  StateSet moved_from_outside_ = 0;  // the states whose lists of members are out of date
  bool varies_;                      // chances change with time
  bool layered_;

  Random log_random_{0, ""};
  std::uint32_t step_ = 0;
  std::uint32_t end_time_ = 0;   // of the last step in which anything could change
  bool known_possible_ = false;  // some contact can succeed, and nothing has changed since

  std::vector<std::vector<NodeId>> members_;
  std::vector<NodeId> movers_;
  std::vector<State> next_;
  std::vector<std::uint32_t> successes_;
  std::vector<NodeId> sources_;                   // of the movers, for the log
  std::vector<const InducedTransition*> causes_;  // of the movers, with layers
  std::vector<std::uint32_t> leaves_at_;
};

}  // namespace

std::unique_ptr<Engine> make_frontier(const Plan& plan) {
  std::vector<ArcTrials> trials(plan.process.induced.begin(), plan.process.induced.end());
  return std::make_unique<StepEngine<Frontier, std::vector<ArcTrials>>>(plan, std::move(trials));
}

}  // namespace netspread
