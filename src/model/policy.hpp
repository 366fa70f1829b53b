// A policy gives or lifts a status when something happens. This is the data; see docs/policies.md.
#pragma once

#include <cmath>
#include "model/distribution.hpp"
#include "model/node_selector.hpp"
#include "model/quantity.hpp"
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
  enum class Reach { self, contacts, group, listed, drawn, ranked };

  std::string name;  // empty for one that results don't show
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

  std::uint8_t status = 0;
  bool lifts = false;
  std::optional<NodePeriods> lasts;
  std::optional<CountTest> until;

  bool has_filters() const { return !was.empty() || !only_if.empty() || !unless.empty(); }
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

  bool empty() const { return list.empty() && !stop; }
  std::size_t shown() const;
  /// The statuses that nobody ever loses.
  StatusSet permanent() const;
  /// A policy that could go on for ever by setting itself off, through others or not. Null if none.
  const Policy* self_sustaining() const;

  /// Cuts nodes off from all contact, as a policy that results don't show.
  void add_isolation(NodeSelector selector, double from, double to);
};

/// Sets a policy to reach a choice of nodes, which its filters then thin out.
void aim_at(Policy& policy, NodeSelector selector);
/// Sets it to reach the best of those who pass its filters, and its limit to follow that rank.
void aim_by_rank(Policy& policy, NodeSelector selector);

}  // namespace netspread
