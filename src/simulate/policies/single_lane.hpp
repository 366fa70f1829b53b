// Policies are written once, for a set of lanes: a Word of 256 runs, or this one of a single run.
// Each kind of set also has a Thinner and an EndTimes.
#pragma once

#include <cmath>
#include <map>
#include <utility>
#include "base/random.hpp"
#include "numerics/adjacency.hpp"
#include "simulate/state.hpp"

namespace netspread {

struct SingleLane {
  static constexpr std::uint32_t width = 1;

  bool bit;

  bool any() const { return bit; }
  bool has(std::uint32_t /*lane*/) const { return bit; }
  void set(std::uint32_t /*lane*/) { bit = true; }
  void set_if(std::uint32_t /*lane*/, bool wanted) { bit |= wanted; }
  void flip(std::uint32_t /*lane*/) { bit = !bit; }
  template <typename Visit>
  void for_each_lane(Visit visit) const {
    if (bit) visit(0U);
  }
  template <typename Visit>
  void for_each_of_few(Visit visit) const {
    for_each_lane(visit);
  }
  std::uint32_t count() const { return bit ? 1 : 0; }
  SingleLane operator&(SingleLane other) const { return {bit && other.bit}; }
  SingleLane operator|(SingleLane other) const { return {bit || other.bit}; }
  SingleLane without(SingleLane other) const { return {bit && !other.bit}; }
};

/// Keeps each of some lanes independently with a chance, as often as it is asked.
template <typename Lanes>
class Thinner;

template <>
class Thinner<SingleLane> {
 public:
  explicit Thinner(SingleLane lanes) : lanes_(lanes) {}
  SingleLane keep(double chance, Random& random) const {
    return {lanes_.bit && (chance >= 1 || random.bernoulli(chance))};
  }

 private:
  SingleLane lanes_;
};

/// When a status ends, for each node and lane. It is 0 at first.
template <typename Lanes>
class EndTimes;

template <>
class EndTimes<SingleLane> {
 public:
  explicit EndTimes(NodeId nodes) : ends_(nodes) {}

  SingleLane after(NodeId node, double time) const { return {ends_[node] > time}; }
  SingleLane before(NodeId node, double time) const { return {ends_[node] < time}; }
  void set(NodeId node, SingleLane lanes, double end) {
    if (lanes.bit) ends_[node] = end;
  }
  auto state() { return members(ends_); }

 private:
  std::vector<double> ends_;
};

template <typename Lanes>
Lanes lane_alone(std::uint32_t lane) {
  Lanes lanes{};
  lanes.set(lane);
  return lanes;
}

/// A node, in some runs.
template <typename Lanes>
struct NodeLanes {
  Lanes lanes;
  NodeId node;
};

/// What is due at later times.
template <typename Lanes>
class Calendar {
 public:
  using Entries = std::vector<NodeLanes<Lanes>>;

  void clear() { days_.clear(); }
  double next() const { return days_.empty() ? HUGE_VAL : days_.begin()->first; }
  void add(double time, NodeId node, const Lanes& lanes) {
    Entries& entries =
        !days_.empty() && days_.rbegin()->first == time ? days_.rbegin()->second : day(time);
    if (entries.empty() || entries.back().node != node) return entries.push_back({lanes, node});
    entries.back().lanes = entries.back().lanes | lanes;
  }
  /// They last until the next call.
  Entries& take_next() {
    auto past = days_.extract(days_.begin());
    taken_.swap(past.mapped());
    past.mapped().clear();
    if (spare_.size() < most_spare) spare_.push_back(std::move(past));
    return taken_;
  }

  Lanes lanes() const {
    Lanes all{};
    for (const auto& day : days_) {
      for (const NodeLanes<Lanes>& entry : day.second) all = all | entry.lanes;
    }
    return all;
  }

  auto state() { return members(days_); }

 private:
  using Days = std::map<double, Entries>;
  // In continuous time, which has single lanes, nearly every entry has a day of its own.
  static constexpr std::size_t most_spare = Lanes::width == 1 ? 1 << 14 : 1;

  Entries& day(double time) {
    const auto place =
        days_.empty() || days_.rbegin()->first < time ? days_.end() : days_.lower_bound(time);
    if (spare_.empty() || (place != days_.end() && place->first == time))
      return days_.try_emplace(place, time)->second;
    auto reused = std::move(spare_.back());
    spare_.pop_back();
    reused.key() = time;
    return days_.insert(place, std::move(reused))->second;
  }

  Days days_;
  Entries taken_;
  std::vector<typename Days::node_type> spare_;  // A new day gets the memory of one that is past.
};

}  // namespace netspread
