#pragma once

#include <algorithm>
#include <deque>
#include "simulate/fixed_clock.hpp"
#include "simulate/policies/single_lane.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread {

/// Some groups, each once, in the order in which they were added.
class GroupSet {
 public:
  explicit GroupSet(std::size_t groups = 0) : has_(groups) {}

  void add(std::uint32_t group) {
    if (!has_[group]) list_.push_back(group);
    has_[group] = true;
  }

  /// Empties it, and then visits those that it had.
  template <typename Visit>
  void take(Visit visit) {
    taken_.clear();
    taken_.swap(list_);
    for (const std::uint32_t group : taken_) has_[group] = false;
    for (const std::uint32_t group : taken_) visit(group);
  }

 private:
  std::vector<bool> has_;
  std::vector<std::uint32_t> list_, taken_;
};

/// Follows the count of a CountTest, in the whole network or in each group, and where it holds.
template <typename Lanes>
class Meter {
 public:
  /// An empty `per` makes the whole network one group. All arguments must outlive it.
  Meter(const CountTest& test, const Partition& per, const Plan& plan, const FixedClock& clock)
      : test_(test),
        per_(per),
        clock_(clock),
        nodes_(plan.network().node_count()),
        counted_(plan.policies.quantities[test.quantity].nodes),
        truth_(per.empty() ? 1 : per.members.node_count()),
        values_(truth_.size() * Lanes::width),
        touched_(truth_.size()),
        changed_(truth_.size()) {
    for (std::uint32_t lane = 0; lane < Lanes::width; ++lane) all_.set(lane);
    for (std::uint32_t group = 0; group < truth_.size(); ++group) {
      reset(group);
      if (truth_[group].any()) true_at_start_.push_back(group);
    }
  }

  /// It costs only as much as the last runs have changed.
  void start() {
    changed_.take([&](std::uint32_t group) { reset(group); });
    touched_.take([](std::uint32_t /*group*/) {});
    seen_.fill(0);
    expiries_.clear();
  }

  const NodeClass& counted() const { return counted_; }
  /// One by group must be told of each node that enters or leaves what it counts.
  void count(NodeId node, const Lanes& lanes, bool enters, double now) {
    const std::uint32_t group = per_.empty() ? Partition::none : per_.of_node[node];
    if (group == Partition::none || (!enters && test_.count != CountTest::Count::present)) return;
    lanes.for_each_lane([&](std::uint32_t lane) { add(group, lane, enters ? 1 : -1, now); });
  }

  /// Brings it up to date. One of the whole network reads the census.
  void update(const Census& census, double now) {
    for (; next_expiry() <= now; expiries_.pop_front())
      change(expiries_.front().group, expiries_.front().lane, -expiries_.front().entries);
    if (!per_.empty()) return;
    const std::uint32_t* present = census.present(0, test_.quantity);
    const std::uint64_t* entered = census.entered(0, test_.quantity);
    for (std::uint32_t lane = 0; lane < Lanes::width; ++lane) {
      const std::int64_t more =
          test_.count == CountTest::Count::present
              ? present[lane] - values_[lane]
              : static_cast<std::int64_t>(entered[lane] -
                                          std::exchange(seen_[lane], entered[lane]));
      if (more != 0) add(0, lane, more, now);
    }
  }

  double next_expiry() const { return expiries_.empty() ? HUGE_VAL : expiries_.front().time; }
  std::size_t group_count() const { return truth_.size(); }
  const Lanes& holds_in(std::uint32_t group) const { return truth_[group]; }

  void touch(std::uint32_t group) { touched_.add(group); }
  void touch_those_true_at_start() {
    for (const std::uint32_t group : true_at_start_) touch(group);
  }
  /// Visits the groups that were touched, or whose truth has changed, since it last did.
  template <typename Visit>
  void take_touched(Visit visit) {
    touched_.take(visit);
  }

  auto state() {
    return members(truth_, by_lane(values_), by_lane(seen_), expiries_, shared(touched_),
                   shared(changed_));
  }

 private:
  struct Expiry {
    double time;
    std::uint32_t group, lane;
    std::int64_t entries;
  };

  NodeId size_of(std::uint32_t group) const {
    return per_.empty() ? nodes_ : per_.members.degree(group);
  }

  void reset(std::uint32_t group) {
    const bool starts_full =
        test_.count == CountTest::Count::present && contains(counted_.states, 0);
    const NodeId value = starts_full ? size_of(group) : 0;
    std::fill_n(&values_[std::size_t{group} * Lanes::width], Lanes::width, value);
    truth_[group] = test_.holds_for(value, size_of(group)) ? all_ : Lanes{};
  }

  void add(std::uint32_t group, std::uint32_t lane, std::int64_t more, double now) {
    change(group, lane, more);
    if (test_.count != CountTest::Count::recent) return;
    const double end = std::max(clock_.add(now, test_.window), std::nextafter(now, HUGE_VAL));
    expiries_.push_back({end, group, lane, more});
  }

  void change(std::uint32_t group, std::uint32_t lane, std::int64_t more) {
    changed_.add(group);
    const std::int64_t value = values_[std::size_t{group} * Lanes::width + lane] += more;
    if (test_.holds_for(static_cast<double>(value), size_of(group)) == truth_[group].has(lane))
      return;
    truth_[group].flip(lane);
    touch(group);
  }

  const CountTest& test_;
  const Partition& per_;
  const FixedClock& clock_;
  NodeId nodes_;
  NodeClass counted_;
  std::vector<Lanes> truth_;
  std::vector<std::int64_t> values_;  // [group][lane]
  std::array<std::uint64_t, Lanes::width> seen_{};
  std::deque<Expiry> expiries_;
  GroupSet touched_;
  GroupSet changed_;  // since the start
  std::vector<std::uint32_t> true_at_start_;
  Lanes all_{};
};

}  // namespace netspread
