// One policy in the course of some runs: when it fires, whom it reaches, and what it does to them.
#pragma once

#include <algorithm>
#include <cmath>
#include "simulate/fixed_clock.hpp"
#include "simulate/policies/meter.hpp"
#include "simulate/policies/reach.hpp"
#include "simulate/policies/single_lane.hpp"
#include "simulate/policies/status_board.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread {

/// What the policies of some runs share.
template <typename Lanes>
struct PolicyScene {
  /// The engine's side.
  struct Host {
    virtual ~Host() = default;
    virtual Lanes in_states(NodeId node, StateSet states) const = 0;
    virtual void status_changed(NodeId node, std::uint8_t status, bool has) = 0;
    /// Those of the lanes in which some node may yet change its state.
    virtual Lanes can_change_after(double time, const Lanes& lanes) = 0;
  };

  Lanes in_class(NodeId node, const NodeClass& nodes) const {
    const Lanes by_status = board.has_any(node, nodes.statuses);
    return nodes.states == 0 ? by_status : by_status | host.in_states(node, nodes.states);
  }

  /// The end of a wait that starts now. In discrete time a drawn one is rounded, to at least
  /// `least`.
  double end_of(const Distribution& wait, double least) {
    if (plan.process.time == Time::continuous)
      return wait.is_fixed() ? (wait.mean() == 0 ? now : clock.add(now, wait.mean()))
                             : now + wait.sample(random);
    return now +
           (wait.is_fixed() ? wait.mean() : std::max(std::floor(wait.sample(random) + 0.5), least));
  }

  const Plan& plan;
  Host& host;
  Census& census;
  StatusBoard<Lanes> board;
  FixedClock clock{plan};
  NodeBatch<Lanes> batch{plan.policies.list.empty() ? 0 : plan.network().node_count()};
  std::vector<NodeLanes<Lanes>> list{};
  std::vector<bool> drawn =
      std::vector<bool>(plan.policies.list.empty() ? 0 : plan.network().node_count());
  Random random{0, ""};
  Lanes alive{};
  Lanes over{};  // no node will move again, so clocks without an end have stopped
  double now = 0;
  double shift = 0;  // into a temporal network
};

template <typename Lanes>
class ActivePolicy {
 public:
  ActivePolicy(std::size_t index, PolicyScene<Lanes>& scene)
      : policy(scene.plan.policies.list[index]), index_(index), scene_(scene) {
    if (policy.trigger == Policy::Trigger::condition)
      when.emplace(policy.when, policy.per, scene.plan, scene.clock);
    if (policy.until) until.emplace(*policy.until, policy.per, scene.plan, scene.clock);
    if (policy.until) is_held_.resize(scene.plan.network().node_count());
    if (policy.limit != unlimited ||
        (policy.lasts && !std::ranges::all_of(policy.lasts->periods(), &Distribution::is_fixed)))
      acted_.emplace(scene.plan.network().node_count());
    const std::size_t groups = when ? when->group_count() : 1;
    was_true_.resize(when ? groups : 0);
    held_.resize(until ? groups : 0);
    times_left_.resize(policy.times == unlimited ? 0 : groups * Lanes::width);
  }

  void start() {
    if (when) when->start(scene_.alive);
    if (until) until->start(scene_.alive);
    std::ranges::fill(was_true_, Lanes{});
    std::ranges::fill(times_left_, policy.times);
    for (std::vector<NodeId>& nodes : held_) {
      for (const NodeId node : std::exchange(nodes, {})) is_held_[node] = false;
    }
    entered_.clear();
    delayed_.clear();
    next_firing_ = policy.trigger == Policy::Trigger::entry ? HUGE_VAL : policy.from;
    rationed_unit_ = acted_at_ = -1;
    fired.fill(0);
    first_fired.fill(NAN);
  }

  /// A node has entered what `on` names.
  void note_entry(NodeId node, const Lanes& lanes) { entered_.push_back({lanes, node}); }

  double next_due() const {
    return std::min({next_firing_, delayed_.next(), when ? when->next_expiry() : HUGE_VAL,
                     until ? until->next_expiry() : HUGE_VAL});
  }

  void stop_endless_clock() {
    if (policy.is_endless_clock()) next_firing_ = HUGE_VAL;
  }

  void release_holds() {
    if (!until) return;
    until->update(scene_.census, scene_.now);
    // All groups are judged before any release changes a count.
    std::vector<NodeLanes<Lanes>>& due = scene_.list;
    due.clear();
    until->take_touched([&](std::uint32_t group) {
      due.push_back({until->holds_in(group) & scene_.alive, group});
    });
    for (const NodeLanes<Lanes>& group : due) {
      if (!group.lanes.any()) continue;
      std::erase_if(held_[group.node], [&](NodeId node) {
        return !(is_held_[node] =
                     scene_.board.release(node, policy.status, group.lanes, index_, scene_.now));
      });
    }
  }

  void act_on_delayed() {
    if (delayed_.next() > scene_.now) return;
    while (delayed_.next() <= scene_.now) {
      for (const auto& [lanes, node] : delayed_.take_next()) scene_.batch.add(node, lanes);
    }
    scene_.batch.take(scene_.list);
    act();
  }

  void fire() {
    if (policy.trigger == Policy::Trigger::entry) fire_on_entries();
    if (when) fire_on_condition();
    if (policy.trigger == Policy::Trigger::clock && next_firing_ <= scene_.now) fire_by_clock();
    scene_.batch.take(scene_.list);
    if (scene_.list.empty()) return;
    const double time = has_one_delay() ? scene_.end_of(policy.delay.period, 0) : scene_.now;
    if (time <= scene_.now) return act();
    for (const auto& [lanes, node] : scene_.list) put_off(time, node, lanes);
  }

  void inherit(const ActivePolicy& parent, const Ancestry<Lanes>& ancestry) {
    if (when) when->inherit(*parent.when, ancestry);
    if (until) until->inherit(*parent.until, ancestry);
    delayed_.inherit(parent.delayed_, ancestry);
    ancestry.copy(entered_, parent.entered_);
    ancestry.copy(was_true_, parent.was_true_);
    ancestry.copy_numbers(times_left_, parent.times_left_);
    ancestry.copy_numbers(limit_left_, parent.limit_left_);
    next_firing_ = parent.next_firing_;
    rationed_unit_ = parent.rationed_unit_;
    acted_at_ = -1;  // Runs are copied between instants.
    held_ = parent.held_;
    is_held_ = parent.is_held_;
  }

  const Policy& policy;
  std::optional<Meter<Lanes>> when, until;
  std::array<std::uint64_t, Lanes::width> fired{};
  std::array<double, Lanes::width> first_fired{};

 private:
  bool is_open() const { return policy.from <= scene_.now && scene_.now < policy.to; }
  bool has_one_delay() const {
    return policy.delay.by_node.empty() && policy.delay.period.is_fixed();
  }
  bool is_too_late(double time) const { return time > scene_.plan.until.value_or(HUGE_VAL); }

  void put_off(double time, NodeId node, const Lanes& lanes) {
    if (!is_too_late(time)) delayed_.add(time, node, lanes);
  }

  void fire_on_entries() {
    if (!is_open()) entered_.clear();
    if (entered_.empty()) return;
    if (!times_left_.empty()) ration(entered_, times_left_.data(), scene_.random);
    for (const auto& [lanes, node] : entered_)
      reach_from(std::span(&node, 1), lanes & scene_.alive);
    entered_.clear();
  }

  /// One that holds already when the policy opens counts as turning true then.
  void fire_on_condition() {
    when->update(scene_.census, scene_.now);
    if (scene_.now >= policy.from) next_firing_ = HUGE_VAL;
    if (!is_open()) return;
    when->take_touched([&](std::uint32_t group) {
      const Lanes turned =
          when->holds_in(group).without(std::exchange(was_true_[group], when->holds_in(group)));
      reach_from(policy.per.empty() ? std::span<const NodeId>() : policy.per.members[group],
                 within_times(turned & scene_.alive, group));
    });
  }

  void fire_by_clock() {
    const Lanes firing = within_times(
        policy.is_endless_clock() ? scene_.alive.without(scene_.over) : scene_.alive, 0);
    reach_from({}, firing);
    const double next = scene_.clock.add(next_firing_, policy.every);
    if (policy.every > 0 && next <= next_firing_)
      refuse("{}: every is too short for so late a time", policy.where);
    next_firing_ = policy.every > 0 && next < policy.to && firing.any() ? next : HUGE_VAL;
  }

  Lanes within_times(const Lanes& lanes, std::size_t group) {
    if (times_left_.empty()) return lanes;
    Lanes allowed{};
    lanes.for_each_lane([&](std::uint32_t lane) {
      std::uint64_t& left = times_left_[group * Lanes::width + lane];
      if (left > 0) --left, allowed.set(lane);
    });
    return allowed;
  }

  /// One firing, for the node or the group that `origin` holds.
  void reach_from(std::span<const NodeId> origin, const Lanes& lanes) {
    if (!lanes.any()) return;
    lanes.for_each_of_few([&](std::uint32_t lane) {
      if (fired[lane]++ == 0) first_fired[lane] = scene_.now;
    });
    if (policy.reach == Policy::Reach::contacts && lanes.count() <= 4)
      return reach_contacts_singly(origin[0], lanes);
    const Thinner<Lanes> thinner(lanes);
    const auto offer = [&](NodeId node) {
      book(node, thinner.keep(policy.chance[node], scene_.random));
    };
    if (policy.reach == Policy::Reach::contacts) {
      ContactFinder(scene_.plan, policy, scene_.now, scene_.shift).for_each(origin[0], offer);
    } else if (policy.reach == Policy::Reach::drawn) {
      lanes.for_each_lane([&](std::uint32_t lane) { draw_nodes(lane); });
    } else if (policy.reach == Policy::Reach::ranked) {
      reach_best(lanes);
    } else if (policy.groups.empty()) {
      std::ranges::for_each(
          policy.reach == Policy::Reach::listed ? policy.selector.candidates : origin, offer);
    } else {
      std::set<std::uint32_t> groups;
      for (const NodeId node : origin) {
        const std::uint32_t group = policy.groups.of_node[node];
        if (group == Partition::none) {
          offer(node);
        } else if (groups.insert(group).second) {
          std::ranges::for_each(policy.groups.members[group], offer);
        }
      }
    }
  }

  void reach_best(const Lanes& lanes) {
    take_best(
        policy.selector, lanes,
        [&](NodeId node, const Lanes& open) { return passing(node, passing_was(node, open)); },
        [&](NodeId node, const Lanes& some) {
          book(node, Thinner<Lanes>(some).keep(policy.chance[node], scene_.random));
        });
  }

  Lanes passing_was(NodeId node, const Lanes& lanes) const {
    return policy.was.empty() || !lanes.any() ? lanes : lanes & scene_.in_class(node, policy.was);
  }

  /// Of `if` and `unless`.
  Lanes passing(NodeId node, Lanes lanes) const {
    if (!policy.only_if.empty()) lanes = lanes & scene_.in_class(node, policy.only_if);
    return policy.unless.empty() ? lanes : lanes.without(scene_.in_class(node, policy.unless));
  }

  /// For few lanes, of which most contacts get none.
  [[gnu::flatten]] void reach_contacts_singly(NodeId origin, const Lanes& lanes) {
    const ContactFinder finder(scene_.plan, policy, scene_.now, scene_.shift);
    const Network& network = scene_.plan.network();
    picks_.resize(std::max<std::size_t>(picks_.size(),
                                        network.out.degree(origin) + network.in().degree(origin)));
    const bool all_at_once = has_one_delay() && policy.was.empty();
    lanes.for_each_of_few([&](std::uint32_t lane) {
      std::size_t count = 0;
      finder.for_each(origin, [&](NodeId node) {
        picks_[count] = node;
        count += scene_.random.bernoulli(policy.chance[node]) ? 1 : 0;
      });
      for (const NodeId node : std::span(picks_).first(count))
        all_at_once ? scene_.batch.add_lane(node, lane) : book(node, lane_alone<Lanes>(lane));
    });
  }

  void draw_nodes(std::uint32_t lane) {
    picks_.clear();
    policy.selector.draw(scene_.random, [&](NodeId node) {
      if (scene_.drawn[node]) return false;
      scene_.drawn[node] = true;
      picks_.push_back(node);
      return true;
    });
    const Thinner<Lanes> thinner(lane_alone<Lanes>(lane));
    for (const NodeId node : picks_) {
      scene_.drawn[node] = false;
      book(node, thinner.keep(policy.chance[node], scene_.random));
    }
  }

  /// Calls visit(lanes, end) once if the wait is fixed, and else for each lane.
  template <typename Visit>
  void draw_ends(const Distribution& wait, double least, const Lanes& lanes, Visit visit) {
    if (wait.is_fixed()) return visit(lanes, scene_.end_of(wait, least));
    lanes.for_each_lane(
        [&](std::uint32_t lane) { visit(lane_alone<Lanes>(lane), scene_.end_of(wait, least)); });
  }

  void book(NodeId node, const Lanes& reached) {
    const Lanes lanes = passing_was(node, reached);
    if (has_one_delay() || !lanes.any()) return scene_.batch.add(node, lanes);
    draw_ends(policy.delay.period_of(node), 0, lanes, [&](const Lanes& some, double time) {
      time <= scene_.now ? scene_.batch.add(node, some) : put_off(time, node, some);
    });
  }

  /// On the scene's list. All are judged before any gets the status.
  [[gnu::flatten]] void act() {
    std::vector<NodeLanes<Lanes>>& list = scene_.list;
    for (auto& [lanes, node] : list) lanes = passing(node, lanes & scene_.alive);
    if (acted_) drop_repeats(list);
    if (policy.limit != unlimited) apply_limit(list);
    for (const auto& [lanes, node] : list) {
      if (!lanes.any()) continue;
      act_on(node, lanes);
      if (acted_) acted_->add(node, lanes);
    }
  }

  /// A second action in one instant would draw a second length, or take a second place in the
  /// limit. It is no repeat if something has undone the first.
  void drop_repeats(std::vector<NodeLanes<Lanes>>& list) {
    if (std::exchange(acted_at_, scene_.now) != scene_.now) return acted_->clear();
    for (auto& [lanes, node] : list) {
      const Lanes &acted = (*acted_)[node], &has = scene_.board.has(node, policy.status);
      lanes = lanes.without(policy.lifts ? acted.without(has) : acted & has);
    }
  }

  void apply_limit(std::vector<NodeLanes<Lanes>>& list) {
    if (std::exchange(rationed_unit_, std::floor(scene_.now)) != std::floor(scene_.now))
      limit_left_.fill(policy.limit);
    if (policy.order.empty()) return ration(list, limit_left_.data(), scene_.random);
    ration_in_order(list, policy.order, limit_left_.data(), scene_.random);
  }

  void act_on(NodeId node, const Lanes& lanes) {
    StatusBoard<Lanes>& board = scene_.board;
    if (policy.lifts) return board.lift(node, policy.status, lanes);
    if (until) {
      const std::uint32_t group = policy.per.empty() ? 0 : policy.per.of_node[node];
      if (!is_held_[node]) held_[group].push_back(node);
      is_held_[node] = true;
      until->touch(group);
      return board.hold(node, policy.status, lanes, index_);
    }
    if (!policy.lasts) return board.give_for_ever(node, policy.status, lanes);
    draw_ends(policy.lasts->period_of(node), 1, lanes, [&](const Lanes& some, double end) {
      if (end <= scene_.now) return;  // A status for no time is none.
      is_too_late(end) ? board.give_for_ever(node, policy.status, some)
                       : board.give_until(node, policy.status, some, end);
    });
  }

  std::size_t index_;
  PolicyScene<Lanes>& scene_;
  double next_firing_ = HUGE_VAL;  // of the clock; or when a condition is first looked at
  std::vector<NodeLanes<Lanes>> entered_;
  Calendar<Lanes> delayed_;
  std::vector<Lanes> was_true_;
  std::vector<std::uint64_t> times_left_;  // [group][lane]
  std::array<std::uint64_t, Lanes::width> limit_left_{};
  double rationed_unit_ = -1;
  std::optional<NodeBatch<Lanes>> acted_;  // at one instant; only where a repeat would matter
  double acted_at_ = -1;
  std::vector<std::vector<NodeId>> held_;  // by group, waiting for `until`
  std::vector<bool> is_held_;
  std::vector<NodeId> picks_;
};

}  // namespace netspread
