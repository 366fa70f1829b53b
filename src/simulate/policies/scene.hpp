#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "simulate/fixed_clock.hpp"
#include "simulate/policies/reach.hpp"
#include "simulate/policies/status_board.hpp"
#include "simulate/statistics/census.hpp"

namespace netspread {

/// What the policies of some runs share.
template <typename Lanes>
struct PolicyScene {
  using Entries = std::vector<NodeLanes<Lanes>>;

  /// The engine's side.
  struct Host {
    virtual ~Host() = default;
    virtual Lanes in_states(NodeId node, StateSet states) const = 0;
    /// Makes the moves at once, and reports them like any others.
    virtual void move(const Entries& nodes, State from, State to) = 0;
    virtual void status_changed(NodeId node, std::uint8_t status, bool has) = 0;
    virtual void scalings_changed() = 0;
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

  /// Moves those of the list who are in the states of origin. All are judged before any moves.
  void move_list(std::span<const Policy::Move> moves) {
    movers.resize(std::max(movers.size(), moves.size()));
    for (std::size_t i = 0; i < moves.size(); ++i) {
      movers[i].clear();
      for (const auto& [lanes, node] : list) {
        if (!lanes.any()) continue;
        const Lanes moving = lanes & host.in_states(node, only(moves[i].from));
        if (moving.any()) movers[i].push_back({moving, node});
      }
    }
    for (std::size_t i = 0; i < moves.size(); ++i) {
      if (movers[i].empty()) continue;
      host.move(movers[i], moves[i].from, moves[i].to);
      has_moved = true;
    }
  }

  auto state() { return members(board, shared(random), alive, over, now, shift); }

  const Plan& plan;
  Host& host;
  Census& census;
  StatusBoard<Lanes> board;
  FixedClock clock{plan};
  bool nodes_return =
      plan.policies.steered || contains(plan.state_graph().entered(), 0);  // to the first state
  NodeBatch<Lanes> batch{plan.policies.list.empty() ? 0 : plan.network().node_count()};
  Entries list{};
  std::vector<Entries> movers{};
  std::vector<bool> drawn =
      std::vector<bool>(plan.policies.list.empty() ? 0 : plan.network().node_count());
  Random random{0, ""};
  Lanes alive{};
  Lanes over{};            // no node will move again, so clocks without an end have stopped
  bool has_moved = false;  // a node, since this was last reset
  double now = 0;
  double shift = 0;               // into a temporal network
  std::size_t nodes_reached = 0;  // a measure of work, for the choice of engine
};

}  // namespace netspread
