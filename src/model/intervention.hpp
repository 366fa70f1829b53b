// What is done to an outbreak from outside, as data.
#pragma once

#include <bitset>
#include <span>
#include <string>
#include <vector>

#include "base/control.hpp"
#include "model/node_selector.hpp"
#include "model/process.hpp"
#include "model/status.hpp"

namespace netspread {

inline constexpr std::size_t max_interventions = 1000;
inline constexpr double largest_factor = 1e12;

struct Intervention {
  enum class Kind { move, scale };
  enum class Side { source, target, either };

  Kind kind = Kind::move;
  std::string where;  // the option and its text, for messages
  double from = 0;
  double to = 0;  // not included. Moves are spread evenly up to it, or all made at `from`

  // To move: `count` turns are taken down the line-up.
  std::vector<NodeId> lineup;
  NodeId count = 0;
  bool shuffled = false;  // afresh in each run
  bool named = false;     // a node that can't be moved uses up its turn
  State state = 0;        // where susceptible nodes are moved

  // To scale:
  std::vector<double> induced;      // a factor for each transition of split_by_layer()
  std::vector<double> spontaneous;  // and of Process::spontaneous
  std::vector<bool> group;          // for each node; empty for everyone
  Side side = Side::either;         // the end of a contact that must be in the group
};

/// Sets whom a move takes, and in which order.
void line_up(Intervention& intervention, NodeSelector selector);
/// Aims a scaling at the transitions that go by a parameter, perhaps in one layer only. Refuses a
/// name that none does.
void find_scaled(Intervention& scaling, const std::string& name, double factor,
                 std::optional<std::uint32_t> layer, const Process& process);

/// Where values are chances, refuses scalings and statuses that take one above 1; `delayed` says
/// that those of infections are, though time is continuous.
void check_scalings(std::span<const Intervention> interventions, const StatusEffects& statuses,
                    const Process& process, bool delayed, const Control& control);

/// The times at which a scaling starts or ends, in order.
std::vector<double> switch_times(std::span<const Intervention> interventions);

/// The scalings that hold at one time, multiplied together.
class Scalings {
 public:
  void set_time(std::span<const Intervention> interventions, double time);

  /// Those that never end.
  Scalings lasting() const;

  double of_induced(std::size_t transition, NodeId source, NodeId target) const {
    double factor = 1;
    for (const Intervention* each : active_) {
      if (each->induced[transition] == 1) continue;
      using Side = Intervention::Side;
      const bool applies = each->group.empty() ||
                           (each->side != Side::target && each->group[source]) ||
                           (each->side != Side::source && each->group[target]);
      if (applies) factor *= each->induced[transition];
    }
    return factor;
  }

  double of_spontaneous(std::size_t transition, NodeId node) const {
    double factor = 1;
    for (const Intervention* each : active_) {
      if (each->group.empty() || each->group[node]) factor *= each->spontaneous[transition];
    }
    return factor;
  }

  bool empty() const { return active_.empty(); }
  /// Whether the factor on a transition can differ between the sources of one target.
  bool goes_by_source(std::size_t transition) const;

  /// No pair or node has a higher factor.
  double induced_bound(std::size_t transition) const;
  double spontaneous_bound(std::size_t transition) const;

 private:
  std::vector<const Intervention*> active_;
};

}  // namespace netspread
