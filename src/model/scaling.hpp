// Factors on chances and rates that are the same in every run: those of --intervene scale, and
// those of a status that the clock gives to everyone.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "model/process.hpp"
#include "model/status.hpp"

namespace netspread {

inline constexpr double largest_factor = 1e12;

struct Scaling {
  enum class Side { source, target, either };

  std::string where;  // for messages
  double from = 0;
  double to = HUGE_VAL;    // not included
  StatusSet status = 0;    // if it has one, it holds while everyone has that, whatever the time
  bool is_lasting = true;  // it never ends

  std::vector<double> induced;      // a factor for each transition of split_by_layer()
  std::vector<double> spontaneous;  // and of Process::spontaneous
  std::vector<bool> group;          // for each node; empty for everyone
  Side side = Side::either;         // the end of a contact that must be in the group
};

/// Aims a scaling at the transitions that go by a parameter, perhaps in one layer only. Refuses a
/// name that none does.
void find_scaled(Scaling& scaling, const std::string& name, double factor,
                 std::optional<std::uint32_t> layer, const Process& process);

/// Where values are chances, refuses scalings and statuses that take one above 1; `delayed` says
/// that those of infections are, though time is continuous.
void check_scalings(std::span<const Scaling> all, const StatusEffects& statuses,
                    const Process& process, bool delayed, const Control& control);

/// The times at which a scaling starts or ends, in order.
std::vector<double> switch_times(std::span<const Scaling> all);

/// The scalings that hold at one time, multiplied together.
class Scalings {
 public:
  Scalings() = default;
  Scalings(std::span<const Scaling> all, double time, StatusSet held = 0);
  /// Those that never end.
  Scalings lasting() const;

  double of_induced(std::size_t transition, NodeId source, NodeId target) const {
    double factor = 1;
    for (const std::size_t index : active_) {
      const Scaling& each = all_[index];
      if (each.induced[transition] == 1) continue;
      const bool applies = each.group.empty() ||
                           (each.side != Scaling::Side::target && each.group[source]) ||
                           (each.side != Scaling::Side::source && each.group[target]);
      if (applies) factor *= each.induced[transition];
    }
    return factor;
  }

  double of_spontaneous(std::size_t transition, NodeId node) const {
    double factor = 1;
    for (const std::size_t index : active_) {
      const Scaling& each = all_[index];
      if (each.group.empty() || each.group[node]) factor *= each.spontaneous[transition];
    }
    return factor;
  }

  bool empty() const { return active_.empty(); }
  bool is_alike_for_all() const;
  /// Whether the factor on a transition can differ between the sources of one target.
  bool goes_by_source(std::size_t transition) const;

  /// No pair or node has a higher factor.
  double induced_bound(std::size_t transition) const;
  double spontaneous_bound(std::size_t transition) const;

  auto state() { return std::tie(active_); }

 private:
  double bound(std::vector<double> Scaling::*factors, std::size_t transition) const;

  std::span<const Scaling> all_;
  std::vector<std::size_t> active_;
};

}  // namespace netspread
