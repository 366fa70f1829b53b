// One policy in the course of some runs: when it fires, whom it reaches, and what it does to them.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include "simulate/fixed_clock.hpp"
#include "simulate/policies/lineup.hpp"
#include "simulate/policies/meter.hpp"
#include "simulate/policies/reach.hpp"
#include "simulate/policies/scene.hpp"
#include "simulate/policies/single_lane.hpp"
#include "simulate/policies/status_board.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread {

template <typename Lanes>
class ActivePolicy {
 public:
  ActivePolicy(std::size_t index, PolicyScene<Lanes>& scene)
      : policy(scene.plan.policies.list[index]), index_(index), scene_(scene) {
    if (policy.trigger == Policy::Trigger::condition)
      when.emplace(policy.when, policy.per, scene.plan, scene.clock);
    if (policy.until) until.emplace(*policy.until, policy.per, scene.plan, scene.clock);
    if (policy.until) is_held_.resize(scene.plan.network().node_count());
    if (policy.reach == Policy::Reach::lineup) {
      lineups_.assign(std::min(Lanes::width, scene.plan.runs),
                      Lineup(policy.selector, scene.nodes_return));
    } else if (policy.limit != unlimited || !policy.moves.empty() ||
               (policy.lasts &&
                !std::ranges::all_of(policy.lasts->periods(), &Distribution::is_fixed))) {
      acted_.emplace(scene.plan.network().node_count());
    }
    const std::size_t groups = when ? when->group_count() : 1;
    was_true_.resize(when ? groups : 0);
    held_.resize(until ? groups : 0);
    times_left_.resize(policy.times == unlimited ? 0 : groups * Lanes::width, policy.times);
    used_ = GroupSet(groups);
  }

  void start() {
    if (when) when->start();
    if (when) when->touch_those_true_at_start();
    if (until) until->start();
    if (!when) used_.add(0);
    used_.take([&](std::uint32_t group) { forget(group); });
    entered_.clear();
    delayed_.clear();
    next_firing_ = policy.trigger == Policy::Trigger::entry ? HUGE_VAL : policy.from;
    for (Lineup& lineup : lineups_) lineup.start();
    turns_taken_ = 0;
    if (!lineups_.empty() && policy.selector.count == 0) next_firing_ = HUGE_VAL;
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

  /// The lanes in which it has more to do, whatever else happens.
  Lanes pending() const {
    if (std::isinf(next_firing_)) return delayed_.lanes();
    if (lineups_.empty()) return scene_.alive;
    Lanes lanes{};
    scene_.alive.for_each_lane(
        [&](std::uint32_t lane) { lanes.set_if(lane, lineups_[lane].has_more()); });
    return lanes;
  }

  bool may_act_again() const {
    return std::isfinite(std::min(next_firing_, delayed_.next())) ||
           (policy.trigger != Policy::Trigger::clock && scene_.now < policy.to);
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
    if (policy.trigger == Policy::Trigger::clock && next_firing_ <= scene_.now)
      lineups_.empty() ? fire_by_clock() : take_turns();
    scene_.batch.take(scene_.list);
    if (scene_.list.empty()) return;
    const double time = has_one_delay() ? scene_.end_of(policy.delay.period, 0) : scene_.now;
    if (time <= scene_.now) return act();
    for (const auto& [lanes, node] : scene_.list) put_off(time, node, lanes);
  }

  auto state() {
    return members(when, until, by_lane(fired), by_lane(first_fired), next_firing_, entered_,
                   delayed_, was_true_, by_lane(times_left_), by_lane(limit_left_), rationed_unit_,
                   shared(acted_), acted_at_, shared(held_), shared(used_), shared(is_held_),
                   by_lane(lineups_), turns_taken_);
  }

  const Policy& policy;
  std::optional<Meter<Lanes>> when, until;
  std::array<std::uint64_t, Lanes::width> fired{};
  std::array<double, Lanes::width> first_fired{};

 private:
  void forget(std::size_t group) {
    if (when) was_true_[group] = {};
    if (!times_left_.empty())
      std::fill_n(&times_left_[group * Lanes::width], Lanes::width, policy.times);
    if (!until) return;
    for (const NodeId node : std::exchange(held_[group], {})) is_held_[node] = false;
  }

  bool is_open() const { return policy.from <= scene_.now && scene_.now < policy.to; }
  bool has_one_delay() const {
    return policy.delay.by_node.empty() && policy.delay.period.is_fixed();
  }
  bool is_too_late(double time) const { return time > scene_.plan.until.value_or(HUGE_VAL); }

  void put_off(double time, NodeId node, const Lanes& lanes) {
    // A move that is still to come tells that the run was cut off.
    if (!is_too_late(time) || !policy.moves.empty()) delayed_.add(time, node, lanes);
  }

  void fire_on_entries() {
    if (!is_open()) entered_.clear();
    if (entered_.empty()) return;
    if (!times_left_.empty()) ration(entered_, times_left_.data(), scene_.random);
    if (entered_.size() > 1 && reaches_alike_) {
      fire_together();
    } else {
      for (const auto& [lanes, node] : entered_)
        reach_from(std::span(&node, 1), lanes & scene_.alive);
    }
    entered_.clear();
  }

  /// All entries reach the same nodes, so one pass over those serves the lanes with as many.
  void fire_together() {
    std::array<std::uint32_t, Lanes::width> firings{};
    for (const auto& [lanes, node] : entered_) {
      count_firing(lanes & scene_.alive);
      lanes.for_each_of_few([&](std::uint32_t lane) { ++firings[lane]; });
    }
    std::map<std::uint32_t, Lanes> by_tries;
    scene_.alive.for_each_lane([&](std::uint32_t lane) {
      if (firings[lane] > 0) by_tries[is_sure_ ? 1 : firings[lane]].set(lane);
    });
    for (const auto& [tries, lanes] : by_tries) reach_chosen(lanes, tries);
  }

  /// One that holds already when the policy opens counts as turning true then.
  void fire_on_condition() {
    when->update(scene_.census, scene_.now);
    if (scene_.now >= policy.from) next_firing_ = HUGE_VAL;
    if (!is_open()) return;
    when->take_touched([&](std::uint32_t group) {
      used_.add(group);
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

  double time_of_turn(NodeId turn) const {
    if (turn == policy.selector.count) return HUGE_VAL;
    const double time = policy.from + (policy.to - policy.from) * turn / policy.selector.count;
    return scene_.plan.process.time == Time::discrete ? std::floor(time) : time;
  }

  void take_turns() {
    const NodeId first = turns_taken_;
    while (time_of_turn(turns_taken_) <= scene_.now) ++turns_taken_;
    next_firing_ = HUGE_VAL;
    scene_.alive.for_each_lane([&](std::uint32_t lane) {
      take_turns_in(lane, turns_taken_ - first);
      if (lineups_[lane].has_more()) next_firing_ = time_of_turn(turns_taken_);
    });
  }

  void take_turns_in(std::uint32_t lane, NodeId turns) {
    const State origin = policy.moves[0].from;
    const auto is_eligible = [&](NodeId node) {
      return scene_.host.in_states(node, only(origin)).has(lane);
    };
    // Where nodes return, each search would go through all who were passed over.
    const bool is_futile = scene_.nodes_return &&
                           policy.selector.kind != NodeSelector::Kind::named &&
                           scene_.census.present(0, origin)[lane] == 0;
    for (; turns > 0 && !is_futile; --turns) {
      const NodeId node = lineups_[lane].next(scene_.now, scene_.random, is_eligible);
      if (node == no_node) return;
      scene_.batch.add_lane(node, lane);
    }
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

  void count_firing(const Lanes& lanes) {
    lanes.for_each_of_few([&](std::uint32_t lane) {
      if (fired[lane]++ == 0) first_fired[lane] = scene_.now;
    });
  }

  /// One firing, for the node or the group that `origin` holds.
  void reach_from(std::span<const NodeId> origin, const Lanes& lanes) {
    if (!lanes.any()) return;
    count_firing(lanes);
    if (is_chosen()) return reach_chosen(lanes, 1);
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
    } else if (policy.groups.empty()) {
      std::ranges::for_each(origin, offer);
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

  /// Whether its nodes are listed or ranked, whatever sets it off.
  bool is_chosen() const {
    return policy.reach == Policy::Reach::ranked ||
           (policy.reach == Policy::Reach::listed && policy.groups.empty());
  }

  /// Each node has so many tries at the policy's chance.
  void reach_chosen(const Lanes& lanes, std::uint32_t tries) {
    const double first = probability_of_any(policy.chance[0], tries);
    const auto chance = [&](NodeId node) {
      return policy.chance.uniform() ? first : probability_of_any(policy.chance[node], tries);
    };
    if (policy.reach == Policy::Reach::listed) {
      const Thinner<Lanes> thinner(lanes);
      for (const NodeId node : policy.selector.candidates)
        book(node, thinner.keep(chance(node), scene_.random));
      scene_.nodes_reached += policy.selector.candidates.size();
      return;
    }
    take_best(
        policy.selector, lanes,
        [&](NodeId node, const Lanes& open) {
          ++scene_.nodes_reached;
          return passing(node, passing_was(node, open));
        },
        [&](NodeId node, const Lanes& some) {
          book(node, Thinner<Lanes>(some).keep(chance(node), scene_.random));
        });
  }

  Lanes passing_was(NodeId node, const Lanes& lanes) const {
    return policy.was.empty() || !lanes.any() ? lanes : lanes & scene_.in_class(node, policy.was);
  }

  /// Of `if` and `unless`. A policy that only moves nodes passes over those that it can't move.
  Lanes passing(NodeId node, Lanes lanes) const {
    if (!policy.sets_status) lanes = lanes & scene_.host.in_states(node, origins_);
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

  /// On the scene's list. All are judged before any is acted on.
  [[gnu::flatten]] void act() {
    std::vector<NodeLanes<Lanes>>& list = scene_.list;
    for (auto& [lanes, node] : list) lanes = passing(node, lanes & scene_.alive);
    if (acted_) drop_repeats(list);
    if (policy.limit != unlimited) apply_limit(list);
    for (const auto& [lanes, node] : list) {
      if (!lanes.any()) continue;
      if (policy.sets_status) set_status(node, lanes);
      if (acted_) acted_->add(node, lanes);
    }
    if (!policy.moves.empty()) scene_.move_list(policy.moves);
  }

  /// A second action in one instant would draw a second length, take a second place in the limit,
  /// or move a node on again. It is no repeat if something has undone the first.
  void drop_repeats(std::vector<NodeLanes<Lanes>>& list) {
    if (std::exchange(acted_at_, scene_.now) != scene_.now) return acted_->clear();
    const StateSet undone = origins_ & ~policy.destinations();
    for (auto& [lanes, node] : list) {
      Lanes done = (*acted_)[node];
      if (undone != 0) done = done.without(scene_.host.in_states(node, undone));
      if (policy.sets_status) {
        const Lanes& has = scene_.board.has(node, policy.status);
        done = policy.lifts ? done.without(has) : done & has;
      }
      lanes = lanes.without(done);
    }
  }

  void apply_limit(std::vector<NodeLanes<Lanes>>& list) {
    if (std::exchange(rationed_unit_, std::floor(scene_.now)) != std::floor(scene_.now))
      limit_left_.fill(policy.limit);
    if (policy.order.empty()) return ration(list, limit_left_.data(), scene_.random);
    ration_in_order(list, policy.order, limit_left_.data(), scene_.random);
  }

  void set_status(NodeId node, const Lanes& lanes) {
    StatusBoard<Lanes>& board = scene_.board;
    if (policy.lifts) return board.lift(node, policy.status, lanes);
    if (until) {
      const std::uint32_t group = policy.per.empty() ? 0 : policy.per.of_node[node];
      if (!is_held_[node]) held_[group].push_back(node);
      is_held_[node] = true;
      until->touch(group);
      used_.add(group);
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
  StateSet origins_ = policy.origins();
  bool reaches_alike_ = is_chosen() && has_one_delay();  // at each firing of an instant
  bool is_sure_ = policy.chance.min() >= 1;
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
  GroupSet used_;  // for which start() has something to undo
  std::vector<NodeId> picks_;
  std::vector<Lineup> lineups_;  // for each lane
  NodeId turns_taken_ = 0;
};

}  // namespace netspread
