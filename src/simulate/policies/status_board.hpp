// Who has which status, and until when.
//
// A node has a status while its end lies ahead, or any hold is on it. A hold has no end in time:
// each policy with `until` has one, and each status has one for being given for ever.
#pragma once

#include <algorithm>
#include <bit>
#include "model/policy.hpp"
#include "model/status.hpp"
#include "simulate/policies/single_lane.hpp"

namespace netspread {

template <typename Lanes>
class StatusBoard {
 public:
  /// Is told of each node that gets or loses a status.
  struct Listener {
    virtual ~Listener() = default;
    virtual void status_changed(NodeId node, std::uint8_t status, const Lanes& lanes, bool has) = 0;
  };

  StatusBoard(const Policies& policies, NodeId nodes, Listener& listener)
      : listener_(listener),
        count_(policies.statuses.size()),
        common_(policies.common),
        has_(count_ * nodes),
        touched_(count_ == 0 ? 0 : nodes),
        own_(count_),
        holders_(count_) {
    for (const Policy& policy : policies.list) {
      hold_of_.push_back(policy.until ? own_[policy.status].holds.size() : 0);
      if (policy.lasts && !own_[policy.status].ends) own_[policy.status].ends.emplace(nodes);
      if (policy.until) own_[policy.status].holds.emplace_back(nodes);
    }
    for (std::size_t status = 0; status < count_; ++status) {
      if (policies.steered) own_[status].ends.emplace(nodes);
      if (policies.steered || !holds(policies.permanent(), status))
        own_[status].holds.emplace_back(nodes);
    }
  }

  /// `all` has every lane.
  void clear(const Lanes& all) {
    for (const NodeId node : touched_list_) {
      touched_[node] = false;
      std::fill_n(&has_[node * count_], count_, Lanes{});
      for (Own& own : own_) own.forget(node, all);
    }
    touched_list_.clear();
    for (Own& own : own_) own.calendar.clear();
    std::ranges::fill(holders_, 0);
  }

  /// Of a common status, only node 0 is on record.
  const Lanes& has(NodeId node, std::size_t status) const { return has_[node * count_ + status]; }
  Lanes has_any(NodeId node, StatusSet statuses) const {
    Lanes lanes{};
    for (; statuses != 0; statuses &= statuses - 1) {
      const int status = std::countr_zero(statuses);
      lanes = lanes | has(holds(common_, status) ? 0 : node, status);
    }
    return lanes;
  }
  StatusSet held(NodeId node, std::uint32_t lane) const {
    StatusSet statuses = 0;
    for (std::size_t status = 0; status < count_; ++status)
      statuses |= StatusSet{has(node, status).has(lane)} << status;
    return statuses;
  }
  /// Calls visit(node, the lanes in which it has any of them) for all who do, and perhaps others.
  template <typename Visit>
  void for_each_holder(StatusSet statuses, Visit visit) const {
    for (const NodeId node : touched_list_) visit(node, has_any(node, statuses));
  }
  /// The statuses that some node has in some lane.
  StatusSet in_use() const {
    StatusSet statuses = 0;
    for (std::size_t status = 0; status < count_; ++status)
      statuses |= StatusSet{holders_[status] > 0} << status;
    return statuses;
  }

  void give_for_ever(NodeId node, std::uint8_t status, const Lanes& lanes) {
    if (!own_[status].holds.empty()) add(own_[status].holds.back()[node], lanes);
    give(node, status, lanes);
  }
  /// Of two ends, the later holds.
  void give_until(NodeId node, std::uint8_t status, const Lanes& lanes, double end) {
    Own& own = own_[status];
    if (const Lanes later = lanes & own.ends->before(node, end); later.any()) {
      own.ends->set(node, later, end);
      own.calendar.add(end, node, later);
    }
    give(node, status, lanes);
  }
  void hold(NodeId node, std::uint8_t status, const Lanes& lanes, std::size_t policy) {
    add(own_[status].holds[hold_of_[policy]][node], lanes);
    give(node, status, lanes);
  }
  /// Takes off a policy's hold. Returns whether that stays on in other lanes.
  bool release(NodeId node, std::uint8_t status, const Lanes& lanes, std::size_t policy,
               double now) {
    Lanes& held = own_[status].holds[hold_of_[policy]][node];
    const Lanes freed = held & lanes;
    held = held.without(lanes);
    if (freed.any()) end_if_not_held(node, status, without_later_end(node, status, freed, now));
    return held.any();
  }
  void lift(NodeId node, std::uint8_t status, const Lanes& lanes) {
    own_[status].forget(node, lanes);
    take(node, status, lanes & has(node, status));
  }

  double next_end() const {
    double next = HUGE_VAL;
    for (const Own& own : own_) next = std::min(next, own.calendar.next());
    return next;
  }
  [[gnu::flatten]] void end_due(double now, const Lanes& alive, std::size_t first_status = 0) {
    for (std::size_t status = first_status; status < count_; ++status) {
      while (own_[status].calendar.next() <= now) {
        auto& due = own_[status].calendar.take_next();
        // In a loop of its own, so that the cache misses overlap.
        for (auto& [lanes, node] : due) lanes = without_later_end(node, status, lanes & alive, now);
        for (const auto& [lanes, node] : due)
          end_if_not_held(node, static_cast<std::uint8_t>(status), lanes);
      }
    }
  }

  auto state() {
    return members(has_, shared(touched_), shared(touched_list_), own_, shared(holders_));
  }

  /// After lanes were permuted.
  void count_holders() {
    for (std::size_t status = 0; status < count_; ++status) {
      holders_[status] = static_cast<NodeId>(std::ranges::count_if(
          touched_list_, [&](NodeId node) { return has(node, status).any(); }));
    }
  }

 private:
  struct Own {
    std::optional<EndTimes<Lanes>> ends;
    Calendar<Lanes> calendar;
    std::vector<std::vector<Lanes>> holds;  // by node; the last is that for ever

    void forget(NodeId node, const Lanes& lanes) {
      if (ends) ends->set(node, lanes, 0);
      for (std::vector<Lanes>& hold : holds) hold[node] = hold[node].without(lanes);
    }

    auto state() { return members(ends, calendar, holds); }
  };

  static void add(Lanes& to, const Lanes& more) { to = to | more; }

  void give(NodeId node, std::uint8_t status, const Lanes& lanes) {
    Lanes& has = has_[node * count_ + status];
    const Lanes entering = lanes.without(has);
    if (!entering.any()) return;
    if (!has.any()) ++holders_[status];
    if (!touched_[node]) touched_list_.push_back(node);
    touched_[node] = true;
    add(has, entering);
    listener_.status_changed(node, status, entering, true);
  }

  void take(NodeId node, std::uint8_t status, const Lanes& leaving) {
    if (!leaving.any()) return;
    Lanes& has = has_[node * count_ + status];
    has = has.without(leaving);
    if (!has.any()) --holders_[status];
    listener_.status_changed(node, status, leaving, false);
  }

  Lanes without_later_end(NodeId node, std::size_t status, const Lanes& lanes, double now) const {
    const Own& own = own_[status];
    return own.ends ? lanes.without(own.ends->after(node, now)) : lanes;
  }

  void end_if_not_held(NodeId node, std::uint8_t status, const Lanes& lanes) {
    const Own& own = own_[status];
    Lanes leaving = lanes & has(node, status);
    for (const std::vector<Lanes>& hold : own.holds) leaving = leaving.without(hold[node]);
    take(node, status, leaving);
  }

  Listener& listener_;
  std::size_t count_;
  StatusSet common_;
  std::vector<Lanes> has_;  // [node][status]
  std::vector<bool> touched_;
  std::vector<NodeId> touched_list_;
  std::vector<Own> own_;
  std::vector<NodeId> holders_;
  std::vector<std::size_t> hold_of_;  // for each policy
};

}  // namespace netspread
