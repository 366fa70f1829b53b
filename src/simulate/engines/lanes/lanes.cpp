#include "simulate/engines/lanes/lanes.hpp"

#include <algorithm>
#include <bit>

#include <cmath>
#include "model/social.hpp"
#include "simulate/engines/lanes/block.hpp"
#include "simulate/engines/lanes/block_log.hpp"
#include "simulate/engines/lanes/block_tally.hpp"
#include "simulate/policies/policy_runner.hpp"
#include "simulate/run/rollout.hpp"

namespace netspread::lanes {
namespace {

/// Steps a block, and does to it what the plan's interventions and policies say.
class LanesRunner final : public Runner, PolicyRunner<Word>::Host, Rollout::Susceptibles {
 public:
  LanesRunner(const Plan& plan, const Layout& layout)
      : plan_(plan),
        layout_(layout),
        conditions_(plan),
        tally_(plan, layout),
        block_(layout, conditions_, tally_.census) {
    if (!plan.policies.empty())
      conditions_.board =
          &policies_.emplace(plan, static_cast<Host&>(*this), tally_.census).board();
    const auto moves = [](const Intervention& each) {
      return each.kind == Intervention::Kind::move;
    };
    while (std::ranges::any_of(plan.interventions, moves) &&
           rollouts_.size() < std::min(lane_count, plan.runs))
      rollouts_.emplace_back(plan);
  }

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    start(batch, tally, outcomes, control);
    const double until = plan_.until.value_or(HUGE_VAL);
    for (std::uint32_t step = 0;;) {
      conditions_.step = step;
      if (next_action() <= step) act(step);
      const double next = step >= until || !alive_.any() ? HUGE_VAL : take_step(step);
      if (next > until || std::isinf(next)) break;
      check_step(static_cast<std::uint32_t>(std::min<double>(next - 1, max_steps)), control);
      step = static_cast<std::uint32_t>(next);
      tally_.advance(step);
    }
    finish(batch, outcomes);
  }

  void start_paused(Tally& tally, Outcomes& outcomes, const Control& control) {
    conditions_.step = 0;
    start({0, plan_.runs}, tally, outcomes, control);
    if (next_action() <= 0) act(0);
  }

  void advance(double time) {
    while (conditions_.step < time) {
      control_->check();
      const auto step = static_cast<std::uint32_t>(std::min(take_step(conditions_.step), time));
      conditions_.step = step;
      tally_.advance(step);
      if (next_action() <= step) act(step);
    }
  }

  void resample(std::span<const std::uint32_t> ancestors) {
    const Ancestry<Word> ancestry(ancestors);
    block_.resample(ancestry, conditions_.step);
    tally_.resample(ancestry);
    if (policies_) policies_->inherit(*policies_, ancestry);
    for (std::size_t lane = 0; lane < rollouts_.size(); ++lane)
      rollouts_[lane].inherit(rollouts_[ancestors[lane]]);
    ancestry.copy(running_, running_);
    ancestry.copy(dormant_, dormant_);
  }

  const Census& census() const { return tally_.census; }

 private:
  void start(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) {
    control_ = &control;
    rows_ = std::span(outcomes.rows).subspan(batch.first, batch.count);
    alive_ = Word::first_lanes(batch.count);
    running_ = dormant_ = {};
    conditions_.scalings.start();
    tally_.start(batch, tally, outcomes);
    if (policies_)
      policies_->start(Random(plan_.seed, "lane policies", batch.first / lane_count), alive_, 0);
    next_move_ = HUGE_VAL;
    for (std::uint32_t lane = 0; !rollouts_.empty() && lane < batch.count; ++lane) {
      rollouts_[lane].start(batch.first + lane);
      next_move_ = std::min(next_move_, rollouts_[lane].next_move());
    }
    log_.reset();
    if (batch.first < plan_.logged_runs)
      log_.emplace(conditions_, layout_, block_, batch, outcomes);
    block_.start(Random(plan_.seed, "lanes", batch.first / lane_count), batch.count, control);
    apply(0);
  }

  /// Makes the listed moves, and tells all who follow them.
  void apply(std::uint32_t step) {
    block_.apply(step);
    for (const MoveList& list : block_.lists()) {
      if (list.moves.count == 0) continue;
      tally_.count(list);
      if (!policies_ || !policies_->watches(list.from, list.to)) continue;
      for (std::size_t i = 0; i < list.moves.count; ++i)
        policies_->note_move(step, layout_.node_at[list.moves.nodes[i]], list.moves.words[i],
                             list.from, list.to);
    }
    if (log_) log_->add_step(step, *control_);
  }

  double next_action() const {
    return std::min(
        {conditions_.scalings.next_switch(), next_move_, policies_ ? policies_->due() : HUGE_VAL});
  }

  void act(std::uint32_t step) {
    if (conditions_.scalings.switch_at(step)) {
      block_.rescale(*control_);
      dormant_ = {};
    }
    if (next_move_ <= step) roll_out(step);
    if (!policies_) return;
    policies_->stop_idle_clocks(step);
    if (policies_->due() > step) return;
    const Word changed = policies_->settle(step);
    tally_.note_change(changed);
    dormant_ = dormant_.without(changed);
    const Word stopped = alive_.without(policies_->alive());
    if (!stopped.any()) return;
    end_at(step, stopped);
    block_.freeze(stopped);
    alive_ = policies_->alive();
    running_ = running_ & alive_;
  }

  void roll_out(std::uint32_t step) {
    next_move_ = HUGE_VAL;
    alive_.for_each_lane([&](std::uint32_t lane) {
      lane_ = lane;
      susceptible_ = tally_.census.present(0, 0)[lane];
      rollouts_[lane].act(step, *this);
      next_move_ = std::min(next_move_, rollouts_[lane].next_move());
    });
    dormant_ = {};
    block_.list_taken();
    apply(step);
  }

  /// Returns the next step at which anything can happen.
  double take_step(std::uint32_t step) {
    const Word by_kernels = block_.propose(*control_), timed = tally_.with_timers() & alive_;
    Word possible = by_kernels | timed;
    if (const Word unsure = alive_.without(possible | dormant_);
        block_.contacts().is_sparse() && unsure.any()) {
      const Word moved = moving_lanes() & unsure;
      possible = possible | moved |
                 lanes_that_can_transmit(block_.population(), layout_, conditions_,
                                         unsure.without(moved), Run::When::now);
      dormant_ = alive_.without(possible);
    }
    end_at(step, running_.without(possible));
    running_ = possible;
    if (!possible.any()) {
      if (policies_) policies_->stop_idle_clocks(step);
      return next_action();
    }
    tally_.advance(step + 1);
    apply(step + 1);
    // Only timers keep these runs going, so they can wait for the next that rings, or the next
    // contact.
    if (by_kernels.any() || possible.without(timed).any() || !block_.only_timers_act())
      return step + 1;
    if (running_.without(tally_.with_timers()).any()) return step + 1;
    return std::min(
        {block_.next_move_from(step + 1), next_action(), plan_.until.value_or(HUGE_VAL)});
  }

  Word moving_lanes() const {
    Word lanes{};
    for (const MoveList& list : block_.lists()) {
      for (std::size_t i = 0; i < list.moves.count; ++i) lanes = lanes | list.moves.words[i];
    }
    return lanes;
  }

  void end_at(double time, const Word& lanes) {
    lanes.for_each_lane([&](std::uint32_t lane) { rows_[lane].end_time = time; });
  }

  Word can_change_after(double time, const Word& lanes) override {
    conditions_.step = static_cast<std::uint32_t>(time);
    Word waiting = lanes_that_can_leave(block_.population(), layout_, conditions_);
    for (std::uint32_t lane = 0; !rollouts_.empty() && lane < rows_.size(); ++lane) {
      if (std::isfinite(rollouts_[lane].next_move())) waiting.set(lane);
    }
    return (waiting & lanes) | lanes_that_can_transmit(block_.population(), layout_, conditions_,
                                                       lanes.without(waiting), Run::When::later);
  }

  void finish(Batch batch, Outcomes& outcomes) {
    end_at(conditions_.step, running_);
    // A wait counts towards a run's length only if something could follow it.
    if (const Word idle = alive_.without(running_); plan_.until && plan_.varies() && idle.any())
      end_at(*plan_.until, can_change_after(*plan_.until, idle));
    block_.thaw();
    if (log_) log_->finish();
    tally_.finish(block_);
    for (std::uint32_t lane = 0; policies_ && lane < batch.count; ++lane)
      policies_->record(lane, batch.first + lane, outcomes);
  }

  // For the policies:
  Word in_states(NodeId node, StateSet states) const override {
    Word lanes{};
    for (; states != 0; states &= states - 1)
      lanes = lanes | block_.population().words[std::countr_zero(states)][layout_.place_of[node]];
    return lanes;
  }
  void status_changed(NodeId /*node*/, std::uint8_t /*status*/, bool /*has*/) override {}

  // For the roll-out of one lane:
  bool any() const override { return susceptible_ > 0; }
  bool has(NodeId node) const override {
    return block_.population().words[0][layout_.place_of[node]].has(lane_);
  }
  void move(NodeId node, State to) override {
    block_.take_out(layout_.place_of[node], lane_, to);
    rows_[lane_].end_time = conditions_.step;
    --susceptible_;
  }

  const Plan& plan_;
  const Layout& layout_;
  Conditions conditions_;
  BlockTally tally_;
  Block block_;
  std::optional<PolicyRunner<Word>> policies_;
  std::vector<Rollout> rollouts_;  // for each lane
  std::optional<BlockLog> log_;
  const Control* control_ = nullptr;
  std::span<Outcomes::Row> rows_;
  Word alive_{};    // not stopped
  Word running_{};  // something could move in the last step
  Word dormant_{};  // nothing can, until something is done to them
  double next_move_ = HUGE_VAL;
  std::uint32_t lane_ = 0, susceptible_ = 0;
};

class LaneParticles final : public Particles {
 public:
  LaneParticles(const Plan& plan, const Layout& layout)
      : tally_(plan), outcomes_(plan), runner_(plan, layout) {}

  void start(const Control& control) override { runner_.start_paused(tally_, outcomes_, control); }
  void advance(double time) override { runner_.advance(time); }
  std::uint32_t present(std::size_t quantity, std::uint32_t particle) const override {
    return runner_.census().present(0, quantity)[particle];
  }
  std::uint64_t entered(std::size_t quantity, std::uint32_t particle) const override {
    return runner_.census().entered(0, quantity)[particle];
  }
  void resample(std::span<const std::uint32_t> ancestors) override { runner_.resample(ancestors); }

 private:
  Tally tally_;
  Outcomes outcomes_;
  LanesRunner runner_;
};

class Lanes : public Engine {
 public:
  Lanes(const Plan& plan, const Control& control) : plan_(plan), layout_(plan, control) {}

  std::uint32_t batch_size() const override { return lane_count; }
  std::unique_ptr<Runner> runner() const override {
    return std::make_unique<LanesRunner>(plan_, layout_);
  }
  std::unique_ptr<Particles> particles() const override {
    return std::make_unique<LaneParticles>(plan_, layout_);
  }
  bool rebind(const Control& control) override {
    layout_.bind(plan_, control);
    return true;
  }

 private:
  const Plan& plan_;
  Layout layout_;
};

}  // namespace
}  // namespace netspread::lanes

namespace netspread {

std::unique_ptr<Engine> make_lanes(const Plan& plan, const Control& control) {
  return std::make_unique<lanes::Lanes>(plan, control);
}

double lanes_bytes(const Plan& plan, std::size_t threads) {
  constexpr std::size_t planes_per_sojourn = 7, words_per_status = 16;
  const Process& process = plan.process;
  const std::size_t nodes = plan.network().node_count(), arcs = plan.network().out.arc_count();
  std::size_t shared = 8 * (arcs + nodes * (2 + process.spontaneous.size()));
  StateSet inducers = 0, induced = 0;
  for (const InducedTransition& transition : process.induced) {
    const bool by_node = lanes::goes_by_count(process, transition);
    shared += lanes::needs_sparse_trials(plan, transition.from) ? 24 * nodes
                                                                : 8 * (by_node ? nodes : arcs);
    inducers |= only(transition.inducer);
    induced |= only(transition.from);
  }
  const std::size_t words = plan.state_count() * (plan.logged_runs > 0 ? 2 : 1) + 1 +
                            std::popcount(inducers & induced) + process.model.reactions.size() +
                            planes_per_sojourn * process.sojourns.size() +
                            2 * plan.process.model.start.size() + 3 * process.branches.size() +
                            words_per_status * plan.policies.statuses.size();
  std::size_t lined_up = 0;
  for (const Intervention& each : plan.interventions) lined_up += each.lineup.size();
  for (const Policy& policy : plan.policies.list)
    lined_up += 4 * std::size_t{policy.per.members.node_count()};
  const std::size_t counts = plan.state_count() + process.model.reactions.size() + 2;
  const std::size_t own =
      (words * nodes + (process.thresholds.drawn ? arcs : 0)) * sizeof(lanes::Word) +
      4 * counts * nodes + 4 * lanes::lane_count * lined_up;
  const std::size_t blocks = (plan.runs + lanes::lane_count - 1) / lanes::lane_count;
  return static_cast<double>(shared + std::min(threads, blocks) * own);
}

double lanes_work_per_step(const Plan& plan) {
  const Process& process = plan.process;
  const double nodes = plan.network().node_count();
  const double arcs = plan.network().out.arc_count();
  double work = plan.temporal ? 300 + 12 * plan.temporal->mean_contacts() : 1000;
  const std::vector<StateTransitions> states = transitions_by_state(process);
  for (const State state : states_below(states.size())) {
    const StateTransitions& own = states[state];
    if (lanes::suits_timers(plan, state, own)) continue;
    work +=
        10 * nodes * static_cast<double>(own.spontaneous.size() + (own.sojourn != nullptr ? 1 : 0));
  }
  if (process.model.dynamics == Dynamics::linear_threshold) work += 10 * nodes + 3 * arcs;
  for (const InducedTransition& transition : process.induced) {
    if (plan.temporal && plan.temporal->is_timed(transition.layer)) continue;
    const double own_arcs = transition.network->out.arc_count();
    const bool by_count = lanes::goes_by_count(process, transition);
    work += lanes::needs_sparse_trials(plan, transition.from) ? 10 * nodes + 3 * own_arcs
            : by_count                                        ? 25 * nodes + arcs
                                                              : 5 * nodes + 10 * arcs;
  }
  return work;
}

}  // namespace netspread
