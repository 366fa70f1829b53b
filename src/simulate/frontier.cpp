#include "simulate/frontier.hpp"

#include <algorithm>

#include "simulate/arc_trials.hpp"
#include "simulate/timeline.hpp"
#include "simulate/watcher.hpp"

namespace netspread {
namespace {

/// What a node in one state can do.
struct StateRules {
  std::vector<const Exit*> exits;
  const Stay* stay = nullptr;
  bool transmits = false;
  bool contested = false;  // contacts can lead out of it to different states
  bool retires = false;    // nobody leaves it, and the neighbours it could move never come back
  std::vector<NodeId> fixed_members;

  bool acts() const { return transmits || stay != nullptr || !exits.empty(); }
};

class Frontier : public Engine {
 public:
  explicit Frontier(const Plan& whole_plan) : plan(whole_plan), rules(plan.state_count()) {
    const Process& process = plan.process;
    for (const Exit& exit : process.exits) {
      if (exit.value.max() > 0) rules[exit.from].exits.push_back(&exit);
    }
    for (const Stay& stay : process.stays) rules[stay.from].stay = &stay;
    for (const Contact& contact : process.contacts) {
      trials.emplace_back(process, contact);
      rules[contact.by].transmits = true;
      rules[contact.from].contested = process.contested(contact.from);
    }
    for (const State state : states_below(rules.size())) rules[state].retires = retires(state);
    for (NodeId node = 0; node < plan.network().node_count(); ++node) {
      StateRules& start = rules[plan.starts.fixed[node]];
      if (start.acts()) start.fixed_members.push_back(node);
    }
  }

  std::uint32_t batch_size() const override { return even_batch_size(plan); }
  std::unique_ptr<Runner> runner() const override;

  const Plan& plan;
  std::vector<StateRules> rules;
  std::vector<ArcTrials> trials;

 private:
  bool retires(State state) const {
    const auto& contacts = plan.process.contacts;
    return rules[state].stay == nullptr && plan.interventions.empty() &&
           std::none_of(contacts.begin(), contacts.end(), [&](const Contact& contact) {
             return contact.from == state ||
                    (contact.by == state && plan.process.can_enter(contact.from));
           });
  }
};

class FrontierRunner : public Runner {
 public:
  explicit FrontierRunner(const Frontier& engine)
      : engine_(engine),
        plan_(engine.plan),
        out_(plan_.network().out),
        states_(plan_),
        timeline_(plan_),
        watcher_(plan_),
        varies_(plan_.schedule || !plan_.interventions.empty()),
        members_(plan_.state_count()),
        next_(plan_.network().node_count(), staying) {
    if (!plan_.process.stays.empty()) leaves_at_.resize(next_.size());
    for (const StateRules& rules : engine.rules) {
      if (rules.contested || plan_.logged_runs > 0) successes_.resize(next_.size());
    }
    if (plan_.logged_runs > 0) sources_.resize(next_.size(), no_node);
  }

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    for (std::uint32_t run = batch.first; run < batch.first + batch.count; ++run) {
      start(Random(plan_.seed, "frontier", run), run, &outcomes);
      while (propose()) {
        record_step(step_, plan_, states_.counts(), tally, control);
        apply();
      }
      tally.series.add_final(plan_.tick_from(step_), states_.counts());
      states_.finish(run, end_time_, tally, outcomes);
      watcher_.finish(run, outcomes);
    }
  }

  FrontierEffort try_out(double work_budget) {
    FrontierEffort effort;
    std::uint32_t runs = 0;
    for (; runs < 64 && static_cast<double>(work_) < work_budget; ++runs) {
      start(Random(0, "trial", runs), runs, nullptr);
      while (static_cast<double>(work_) < work_budget && propose()) apply();
      effort.most_steps = std::max<double>(effort.most_steps, step_);
    }
    effort.work_per_run = static_cast<double>(work_) / std::max(runs, 1U);
    return effort;
  }

 private:
  static constexpr State staying = 255;
  enum class When { now, later };

  void start(const Random& random, std::uint32_t run, Outcomes* outcomes) {
    random_ = random;
    step_ = end_time_ = 0;
    known_possible_ = false;
    states_.start(random_);
    for (const State state : states_below(members_.size())) {
      members_[state].clear();
      for (const NodeId node : engine_.rules[state].fixed_members) {
        if (states_[node] == state) enter(node, state);
      }
    }
    for (const NodeId node : states_.moved()) enter(node, states_[node]);
    work_ += 200 + 20 * states_.moved().size();
    watcher_.start(run, states_, outcomes);
    if (watcher_.logging()) log_random_ = Random(plan_.seed, "log", run);
    timeline_.start(run);
    if (varies_) intervene();
  }

  void intervene() {
    known_possible_ = false;
    timeline_.switch_at(step_);
    if (timeline_.next_move() > step_) return;
    while (const auto due = timeline_.take_move(step_, states_)) {
      move(due->node, due->to);
      end_time_ = step_;
    }
    std::erase_if(members_[0], [&](NodeId node) { return states_[node] != 0; });
    states_.note_peak(step_);
  }

  void move(NodeId node, State to) {
    if (watcher_.active()) {
      const NodeId source = watcher_.logging() ? std::exchange(sources_[node], no_node) : no_node;
      watcher_.see({static_cast<double>(step_), node, source, states_[node], to});
    }
    states_.move(node, to);
    enter(node, to);
  }

  void enter(NodeId node, State state) {
    const StateRules& rules = engine_.rules[state];
    if (rules.acts()) members_[state].push_back(node);
    if (rules.transmits) __builtin_prefetch(out_[node].data());
    if (rules.stay != nullptr) leaves_at_[node] = step_ + rules.stay->period.sample_steps(random_);
  }

  /// Decides the moves of the next step. Returns false if the run is over.
  [[gnu::flatten]] bool propose() {
    if (plan_.until && step_ >= *plan_.until) {
      end_time_ = step_;
      return false;
    }
    for (const ArcTrials& trials : engine_.trials) try_contacts(trials);
    bool can_change = !movers_.empty();
    exit_may_open_ = false;
    for (const State state : states_below(members_.size())) can_change |= try_exits(state);
    if (!can_change) can_change = known_possible_ = known_possible_ || contact_possible(When::now);
    if (can_change) end_time_ = step_ + 1;
    return can_change || (varies_ && may_change_later());
  }

  /// The run waits for that, but the wait counts towards its length only if something follows.
  [[gnu::noinline]] bool may_change_later() const {
    if (std::isfinite(timeline_.next_move())) return true;
    return std::isfinite(timeline_.next_switch()) &&
           (exit_may_open_ || contact_possible(When::later));
  }

  void try_contacts(const ArcTrials& trials) {
    const Contact& contact = trials.contact();
    const bool contested = engine_.rules[contact.from].contested;
    const auto open = [&, from = contact.from](NodeId target) { return states_[target] == from; };
    const auto succeed = [&](NodeId source, NodeId target, ArcId /*arc*/) {
      if (next_[target] == staying) {
        decide(target, contact.to);
        if (contested || watcher_.logging()) successes_[target] = 1;
      } else {
        // Each success is equally likely to be the one. The log's own draws keep off the run's.
        if (!contested && !watcher_.logging()) return;
        if ((contested ? random_ : log_random_).below(++successes_[target]) != 0) return;
        next_[target] = contact.to;
      }
      if (watcher_.logging()) sources_[target] = source;
    };
    if (varies_) return try_varying_contacts(trials, open, succeed);
    work_ += 8 * trials.run(members_[contact.by], random_, open, succeed);
  }

  /// Thins the usual successes down to the present chances, unless a scaling raises those.
  template <typename Open, typename Succeed>
  [[gnu::noinline]] void try_varying_contacts(const ArcTrials& trials, Open open, Succeed succeed) {
    const std::vector<NodeId>& sources = members_[trials.contact().by];
    const auto try_arc = [&](NodeId source, NodeId target, ArcId arc, double passed) {
      const double chance = chance_now(trials, source, target, arc);
      if (chance >= passed || (chance > 0 && random_.chance(chance / passed))) {
        succeed(source, target, arc);
      }
    };
    if (timeline_.scalings().contact_bound(index_of(trials)) <= 1) {
      trials.run(sources, random_, open, [&](NodeId source, NodeId target, ArcId arc) {
        try_arc(source, target, arc, trials.chance(source, target, arc));
      });
      return;
    }
    for (const NodeId source : sources) {
      for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
        if (open(out_.ends[arc])) try_arc(source, out_.ends[arc], arc, 1);
      }
    }
  }

  std::size_t index_of(const ArcTrials& trials) const { return &trials - engine_.trials.data(); }

  /// A contact for part of a step counts as that share of a contact.
  double chance_now(const ArcTrials& trials, NodeId source, NodeId target, ArcId arc) const {
    const double factor = timeline_.factor(index_of(trials), source, target);
    if (factor == 1 && !plan_.schedule) return trials.chance(source, target, arc);
    const std::vector<double>& weights = plan_.network().weights;
    double contacts = weights.empty() ? 1 : weights[arc];
    if (plan_.schedule) contacts = plan_.schedule->share_of_step(arc, step_);
    return chance_of_any(trials.contact().strength(source, target, arc) * factor, contacts);
  }

  /// False if isolation, a scaling or the end of its contacts has closed an arc.
  bool may_be_in_contact(const ArcTrials& trials, NodeId source, NodeId target, When when) const {
    const std::size_t index = index_of(trials);
    if (when == When::now ? timeline_.factor(index, source, target) == 0
                          : timeline_.is_closed_for_good(index, source, target)) {
      return false;
    }
    return !plan_.schedule ||
           plan_.schedule->has_contact_after(arc_between(out_, source, target), step_);
  }

  /// Drops from the list those who leave. Returns whether any member could leave by itself.
  bool try_exits(State state) {
    const StateRules& rules = engine_.rules[state];
    std::vector<NodeId>& members = members_[state];
    const bool may_retire = rules.retires && step_ % 8 == 7;
    bool could_leave = false;
    std::size_t kept = 0;
    work_ += 20 + 8 * members.size();
    for (const NodeId node : members) {
      if (next_[node] != staying) continue;
      const double draw = random_.uniform();
      double total = 0;
      State to = staying;
      for (const Exit* exit : rules.exits) {
        total += varies_ ? scaled_chance(*exit, node) : exit->value[node];
        if (draw < total && to == staying) to = exit->to;
      }
      if (to == staying && rules.stay != nullptr && leaves_at_[node] == step_ + 1) {
        to = rules.stay->to;
      }
      could_leave |= total > 0 || rules.stay != nullptr;
      if (to != staying) {
        decide(node, to);
      } else if (!may_retire || total > 0 || can_transmit(node, state, When::later)) {
        members[kept++] = node;
      }
    }
    members.resize(kept);
    return could_leave;
  }

  double scaled_chance(const Exit& exit, NodeId node) {
    const std::size_t index = &exit - plan_.process.exits.data();
    const double chance = exit.value[node] * timeline_.scalings().of_exit(index, node);
    if (chance == 0 && exit.value[node] > 0)
      exit_may_open_ |= !timeline_.is_closed_for_good(index, node);
    return chance;
  }

  void decide(NodeId node, State to) {
    next_[node] = to;
    movers_.push_back(node);
    __builtin_prefetch(&out_.offsets[node]);
  }

  [[gnu::noinline]] bool can_transmit(NodeId source, State state, When when) const {
    return std::any_of(engine_.trials.begin(), engine_.trials.end(), [&](const ArcTrials& trials) {
      const auto open = [&](NodeId target) {
        return states_[target] == trials.contact().from &&
               (!varies_ || may_be_in_contact(trials, source, target, when));
      };
      return trials.contact().by == state && trials.possible(source, open);
    });
  }

  bool contact_possible(When when) const {
    for (const State state : states_below(members_.size())) {
      for (const NodeId source : members_[state]) {
        if (can_transmit(source, state, when)) return true;
      }
    }
    return false;
  }

  void apply() {
    ++step_;
    if (!movers_.empty()) make_moves();
    if (varies_) intervene();
  }

  [[gnu::flatten]] void make_moves() {
    for (const NodeId node : movers_) move(node, std::exchange(next_[node], staying));
    if (watcher_.wants_revival()) {
      for (const NodeId node : watcher_.revive(random_)) move(node, plan_.process.contacts[0].to);
    }
    work_ += 15 * movers_.size();
    movers_.clear();
    known_possible_ = false;
    states_.note_peak(step_);
  }

  const Frontier& engine_;
  const Plan& plan_;
  const Adjacency& out_;
  RunState states_;
  Timeline timeline_;
  Watcher watcher_;
  bool varies_;  // chances change with time
  Random random_{0, ""};
  Random log_random_{0, ""};
  std::uint32_t step_ = 0;
  std::uint32_t end_time_ = 0;   // of the last step in which anything could change
  bool exit_may_open_ = false;   // a scaling has closed it, but not for good
  bool known_possible_ = false;  // some contact can succeed, and nothing has changed since
  std::uint64_t work_ = 0;
  std::vector<std::vector<NodeId>> members_;
  std::vector<NodeId> movers_;
  std::vector<State> next_;
  std::vector<std::uint32_t> successes_;
  std::vector<NodeId> sources_;  // of the movers, for the log
  std::vector<std::uint32_t> leaves_at_;
};

std::unique_ptr<Runner> Frontier::runner() const {
  return std::make_unique<FrontierRunner>(*this);
}

}  // namespace

std::unique_ptr<Engine> make_frontier(const Plan& plan) {
  return std::make_unique<Frontier>(plan);
}

FrontierEffort try_frontier(const Plan& plan, double work_budget) {
  const Frontier engine(plan);
  return FrontierRunner(engine).try_out(work_budget);
}

}  // namespace netspread
