#include "simulate/engines/lanes/lanes.hpp"

#include <algorithm>
#include <bit>

#include <cmath>
#include "model/social.hpp"
#include "simulate/engines/lanes/ancestry.hpp"
#include "simulate/engines/lanes/block.hpp"
#include "simulate/engines/lanes/block_log.hpp"
#include "simulate/engines/lanes/block_tally.hpp"
#include "simulate/policies/policy_runner.hpp"

namespace netspread::lanes {
namespace {

/// Steps a block, and does to it what the plan's policies say.
class LaneRuns final : public Runs, PolicyRunner<Word>::Host {
 public:
  LaneRuns(const Plan& plan, const Layout& layout)
      : Runs(plan, lane_count),
        plan_(plan),
        layout_(layout),
        conditions_(plan),
        tally_(plan, layout),
        block_(layout, conditions_, tally_.census) {
    if (plan.policies.empty()) return;
    policies_.emplace(plan, static_cast<Host&>(*this), tally_.census, conditions_.scalings);
    conditions_.board = &policies_->board();
  }

  void start(Batch batch, Series* grid, const Control& control) override {
    control_ = &control;
    batch_ = batch;
    alive_ = Word::first_lanes(batch.count);
    running_ = dormant_ = {};
    time_ = conditions_.step = 0;
    tally_.start(batch, grid);
    if (policies_) policies_->start(stream(plan_.seed, "lane policies"), alive_, 0);
    log_.reset();
    if (batch.first < plan_.logged_runs) log_.emplace(conditions_, layout_, block_, batch);
    block_.start(
        stream(plan_.seed, "lanes"), batch.count, [&] { apply_moves(0); }, control);
    arrive(0);
  }

  void advance(double time, const Control& control) override {
    control_ = &control;
    time_ = time;
    while (conditions_.step < time && alive_.any()) {
      if (!next_) next_ = take_step(conditions_.step);
      const double next = *next_;
      if (next > time || std::isinf(next)) return;
      check_step(static_cast<std::uint32_t>(std::min<double>(next - 1, max_steps)), control);
      go_to(next);
    }
  }

  void finish(Tally& tally, Outcomes& outcomes, const Control& control) override {
    control_ = &control;
    tally_.end_at(conditions_.step, running_);
    // A wait counts towards a run's length only if something could follow it.
    if (const Word idle = alive_.without(running_); plan_.until && plan_.varies() && idle.any())
      tally_.end_at(*plan_.until, can_change_after(*plan_.until, idle));
    block_.thaw();
    if (log_) log_->finish(outcomes);
    tally_.finish(block_, tally, outcomes);
    for (std::uint32_t lane = 0; policies_ && lane < batch_.count; ++lane)
      policies_->record(lane, batch_.first + lane, outcomes);
  }

  const Census& census() const override { return tally_.census; }

  auto state() {
    return members(conditions_.step, conditions_.scalings, tally_, block_, policies_, shared(log_),
                   alive_, running_, dormant_, time_, next_);
  }

  void copy(const Runs& other) override { copy_state(*this, static_cast<const LaneRuns&>(other)); }

  void redraw(std::optional<std::uint64_t> seed, const Control& control) override {
    catch_up(control);
    if (seed) block_.reseed(stream(*seed, "lanes"));
    if (seed && policies_) policies_->reseed(stream(*seed, "lane policies"));
    scalings_changed();
    block_.redraw();
  }

  void permute(std::span<const std::uint32_t> ancestors, const Control& control) override {
    catch_up(control);
    Ancestry(ancestors).permute(*this);
    block_.redraw();
    if (policies_) policies_->count_holders();
  }

  void mark(const NodeClass& nodes, std::span<std::uint8_t> flags) const override {
    policies_.value().mark(nodes, flags);
  }

  void apply(const Action& action, const NodeMask& mask, const Control& control) override {
    if (!alive_.any()) return;
    catch_up(control);
    policies_.value().apply(time_, action, mask);
    arrive(conditions_.step);
  }

 private:
  Random stream(std::uint64_t seed, std::string_view purpose) const {
    return {seed, purpose, batch_.first / lane_count};
  }

  void go_to(double time) {
    const auto step = static_cast<std::uint32_t>(time);
    tally_.advance(step);
    arrive(step);
  }

  /// Goes on to the time of the pause, where steps without moves were left out.
  void catch_up(const Control& control) {
    control_ = &control;
    if (conditions_.step < time_ && alive_.any()) go_to(time_);
  }

  /// Makes the listed moves, and tells all who follow them.
  void apply_moves(std::uint32_t step) {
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

  double next_action() const { return policies_ ? policies_->due() : HUGE_VAL; }

  /// Does what is due at a step whose moves are made.
  void arrive(std::uint32_t step) {
    conditions_.step = step;
    next_.reset();
    if (!policies_ || policies_->due() > step) return;
    policies_->stop_idle_clocks(step);
    if (policies_->due() > step) return;
    const Word changed = policies_->settle(step);
    tally_.note_change(changed);
    dormant_ = dormant_.without(changed);
    const Word stopped = alive_.without(policies_->alive());
    if (!stopped.any()) return;
    tally_.end_at(step, stopped);
    block_.freeze(stopped);
    alive_ = policies_->alive();
    running_ = running_ & alive_;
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
    tally_.end_at(step, running_.without(possible));
    running_ = possible;
    if (!possible.any()) {
      if (policies_) policies_->stop_idle_clocks(step);
      return next_action();
    }
    tally_.advance(step + 1);
    apply_moves(step + 1);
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

  // For the policies:

  Word can_change_after(double time, const Word& lanes) override {
    conditions_.step = static_cast<std::uint32_t>(time);
    Word waiting = lanes_that_can_leave(block_.population(), layout_, conditions_);
    if (policies_) waiting = waiting | policies_->may_move();
    return (waiting & lanes) | lanes_that_can_transmit(block_.population(), layout_, conditions_,
                                                       lanes.without(waiting), Run::When::later);
  }

  Word in_states(NodeId node, StateSet states) const override {
    return block_.in_states(layout_.place_of[node], states);
  }

  void move(const std::vector<NodeLanes<Word>>& nodes, State from, State to) override {
    Word moved{};
    for (const auto& [lanes, node] : nodes) {
      block_.take_out(layout_.place_of[node], lanes, from);
      moved = moved | lanes;
    }
    block_.list_taken(from, to);
    apply_moves(conditions_.step);
    tally_.end_at(conditions_.step, moved);
    dormant_ = dormant_.without(moved);
  }

  void status_changed(NodeId /*node*/, std::uint8_t /*status*/, bool /*has*/) override {}

  void scalings_changed() override {
    block_.rescale(*control_);
    dormant_ = {};
  }

  const Plan& plan_;
  const Layout& layout_;
  Conditions conditions_;
  BlockTally tally_;
  Block block_;
  std::optional<PolicyRunner<Word>> policies_;
  std::optional<BlockLog> log_;
  const Control* control_ = nullptr;
  Batch batch_;
  Word alive_{};                // not stopped
  Word running_{};              // something could move in the last step
  Word dormant_{};              // nothing can, until something is done to them
  double time_ = 0;             // of the pause
  std::optional<double> next_;  // what take_step() gave for the present step, once it is taken
};

class Lanes : public Engine {
 public:
  Lanes(const Plan& plan, const Control& control) : plan_(plan), layout_(plan, control) {}

  std::uint32_t batch_size() const override { return lane_count; }
  std::unique_ptr<Runs> runs() const override { return std::make_unique<LaneRuns>(plan_, layout_); }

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
  std::size_t credited = 0;
  for (const InducedTransition& transition : process.induced) {
    const bool by_node = lanes::goes_by_count(process, transition);
    shared += lanes::needs_sparse_trials(plan, transition.from) ? 24 * nodes
                                                                : 8 * (by_node ? nodes : arcs);
    if (lanes::may_count_layers(plan, transition.from) && !plan.network().layers.empty()) {
      shared += 12 * nodes + 8 * std::size_t{transition.network->out.arc_count()};
      ++credited;
    }
    inducers |= only(transition.inducer);
    induced |= only(transition.from);
  }
  const std::size_t words =
      plan.state_count() * (plan.logged_runs > 0 ? 2 : 1) + 1 + std::popcount(inducers & induced) +
      process.model.reactions.size() + planes_per_sojourn * process.sojourns.size() + 2 + credited +
      3 * process.branches.size() + words_per_status * plan.policies.statuses.size();
  std::size_t lined_up = 0;
  for (const Policy& policy : plan.policies.list) {
    lined_up += 4 * std::size_t{policy.per.members.node_count()};
    if (policy.reach == Policy::Reach::lineup) lined_up += policy.selector.candidates.size();
  }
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
