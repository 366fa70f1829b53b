// A policy gives or lifts a status, or moves nodes, when something happens. This is the data; see
// docs/policies.md.
#pragma once

#include <cmath>
#include "model/distribution.hpp"
#include "model/node_selector.hpp"
#include "model/quantity.hpp"
#include "model/scaling.hpp"
#include "model/status.hpp"
#include "network/partition.hpp"

namespace netspread {

inline constexpr std::size_t max_policies = 100;
inline constexpr std::uint64_t unlimited = UINT64_MAX;

/// A comparison such as `I >= 3`, `cumulative.I > 5%` or `new.I < 1`.
struct CountTest {
  enum class Count { present, cumulative, recent };

  std::string text;
  std::size_t quantity = 0;  // in Policies::quantities
  Count count = Count::present;
  double window = 1;
  bool if_less = false, if_equal = false, if_greater = false;
  double threshold = 0;
  bool in_percent = false;  // of the nodes that are counted among

  bool holds_for(double value, double nodes) const {
    const double limit = in_percent ? threshold * nodes / 100 : threshold;
    return value < limit ? if_less : value > limit ? if_greater : if_equal;
  }
};

struct Policy {
  enum class Trigger { entry, condition, clock };
  // A line-up has its turns at even intervals from `from` to `to`, or all at once if those are
  // equal.
  enum class Reach { self, contacts, group, listed, drawn, ranked, lineup };
  struct Move {
    State from, to;
  };

  std::string name;  // empty for one of --intervene, which results don't show
  std::string where;

  Trigger trigger = Trigger::clock;
  NodeClass on;
  CountTest when;
  double every = 0;  // 0 if the clock fires once
  double from = 0;
  double to = HUGE_VAL;  // not included
  Partition per;
  std::uint64_t times = unlimited;

  Reach reach = Reach::listed;
  std::uint32_t layers = UINT32_MAX;  // a bit for each
  double window = 1;
  Partition groups;       // empty if the group is that of `per`
  NodeSelector selector;  // its candidates are the listed nodes, or the ranked ones, best first
  NodeValues chance;
  NodePeriods delay;
  NodeClass was;  // judged when it fires
  NodeClass only_if, unless;
  std::uint64_t limit = unlimited;
  std::vector<double> order;  // the limit takes the highest first; if empty, any

  std::vector<Move> moves;
  bool sets_status = true;
  std::uint8_t status = 0;
  bool lifts = false;
  std::optional<NodePeriods> lasts;
  std::optional<CountTest> until;

  bool is_intervention() const { return name.empty(); }
  bool has_filters() const {
    return !was.empty() || !only_if.empty() || !unless.empty() || !sets_status;
  }
  /// The states that it moves nodes out of, and into.
  StateSet origins() const;
  StateSet destinations() const;
  /// Whether it moves healthy nodes to an infected state.
  bool infects(const Model& model) const;
  /// Whether it may fire any number of times, however late.
  bool is_endless() const {
    return times == unlimited && std::isinf(to) && (trigger != Trigger::clock || every > 0);
  }
  bool is_endless_clock() const { return every > 0 && is_endless(); }
};

/// All that a plan's policies are.
struct Policies {
  std::vector<Status> statuses;           // those that results show come first
  std::vector<std::string> status_names;  // of those
  std::vector<Quantity> quantities;
  StatusEffects effects;
  std::vector<Policy> list;  // likewise
  std::optional<CountTest> stop;
  std::vector<Scaling> scalings;  // those of --intervene come first
  /// The statuses that everyone has at the same times, which in discrete time are also the same in
  /// every run. They act as scalings, and only node 0 is given them, on behalf of all.
  StatusSet common = 0;
  bool steered = false;           // the caller too may give, lift and move, between steps
  StatusSet ended_by_caller = 0;  // all that it may end, or in a result those that it did

  bool empty() const {
    return list.empty() && statuses.empty() && !stop && scalings.empty() && !steered;
  }
  std::size_t shown() const;
  bool has_interventions() const;
  /// The statuses that nobody ever loses.
  StatusSet permanent() const;
  /// The states that a node can be moved out of from outside.
  StateSet origins() const;
  /// A policy that could go on for ever by setting itself off, through others or not. Null if none.
  const Policy* self_sustaining() const;
  /// Whether moves alone could bring a node back to a state.
  bool moves_go_round() const;

  /// No scalings and statuses ever multiply this transition of split_by_layer() by more.
  double highest_factor(std::size_t induced) const;
  bool can_scale(std::size_t spontaneous) const;
};

}  // namespace netspread
