// What is done to an outbreak from outside, as data.
#pragma once

#include <bitset>
#include <span>
#include <string>
#include <vector>

#include "base/job.hpp"
#include "model/process.hpp"

namespace netspread {

inline constexpr std::size_t max_interventions = 1000;

struct Intervention {
  enum class Kind { move, isolate, scale };
  enum class Side { source, target, either };

  Kind kind = Kind::move;
  std::string where;  // the option and its text, for messages
  double from = 0;
  double to = 0;  // not included. Moves are spread evenly up to it, or all made at `from`

  // To move or isolate: `count` turns are taken down the line-up.
  std::vector<NodeId> lineup;
  NodeId count = 0;
  bool shuffled = false;  // afresh in each run
  bool named = false;     // a node that can't be moved uses up its turn
  State state = 0;        // where susceptible nodes are moved

  // To scale:
  double factor = 1;
  std::bitset<max_reactions> contacts, exits;  // by their place in the Process
  std::vector<bool> group;                     // for each node; empty for everyone
  Side side = Side::either;                    // the end of a contact that must be in the group
};

/// Whether a contact takes a node from a healthy state to an infected one.
inline bool infects(const Model& model, const Contact& contact) {
  return !model.infected(contact.from) && model.infected(contact.to);
}

/// Reads --intervene. Where values are chances, refuses a scaling that takes one above 1;
/// `delayed` says that those of infections are, though time is continuous.
std::vector<Intervention> read_interventions(const Process& process, bool delayed, Job& job);

/// The times at which an isolation or a scaling starts or ends, in order.
std::vector<double> switch_times(std::span<const Intervention> interventions);

/// The scalings that hold at one time, multiplied together.
class Scalings {
 public:
  void set_time(std::span<const Intervention> interventions, double time);

  /// Those that never end.
  Scalings lasting() const;

  double of_contact(std::size_t contact, NodeId source, NodeId target) const {
    double factor = 1;
    for (const Intervention* each : active_) {
      if (!each->contacts[contact]) continue;
      using Side = Intervention::Side;
      const bool applies = each->group.empty() ||
                           (each->side != Side::target && each->group[source]) ||
                           (each->side != Side::source && each->group[target]);
      if (applies) factor *= each->factor;
    }
    return factor;
  }

  double of_exit(std::size_t exit, NodeId node) const {
    double factor = 1;
    for (const Intervention* each : active_) {
      if (each->exits[exit] && (each->group.empty() || each->group[node])) factor *= each->factor;
    }
    return factor;
  }

  /// No pair or node has a higher factor.
  double contact_bound(std::size_t contact) const;
  double exit_bound(std::size_t exit) const;

 private:
  std::vector<const Intervention*> active_;
};

}  // namespace netspread
