#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "simulate/statistics/census.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

/// The states and running counts of one run, for engines that do a run at a time. After the
/// constructor, each member costs in proportion to the nodes that moved, not to the network.
class RunState {
  struct Infection {
    double time;
    NodeId node;
  };

 public:
  explicit RunState(const Plan& plan);

  /// Undoes the last run, and draws the random starts.
  void start(Random& random);

  State operator[](NodeId node) const { return nodes_[node] & state_bits; }
  bool has_moved(NodeId node) const { return (nodes_[node] & moved_mark) != 0; }
  void prefetch(NodeId node) const { __builtin_prefetch(&nodes_[node]); }
  /// The nodes that have moved in this run, the random starts first.
  std::span<const NodeId> moved() const { return {moved_.get(), moved_count_}; }

  void move(NodeId node, State to, double time) {
    const std::uint8_t before = nodes_[node];
    const std::uint8_t after = (before & infected_mark) | moved_mark | marked_[to];
    const State from = before & state_bits;
    const bool first_infection = ((before ^ after) & infected_mark) != 0;
    moved_[moved_count_] = node;  // without a branch, as it would be hard to predict
    moved_count_ += (before & moved_mark) == 0 ? 1 : 0;
    infections_[now_.ever[0] & infection_mask_] = {time, node};  // likewise
    nodes_[node] = after;
    now_.infectious += ((infectious_states_ >> to) & 1) - ((infectious_states_ >> from) & 1);
    count_move(0, from, to, first_infection);
    if (!plan_.groups.of_node.empty()) {
      count_move(plan_.groups.of_node[node] + 1, from, to, first_infection);
    }
  }

  /// Call it whenever the moves of an instant are all made.
  void note_peak(double time) {
    if (now_.infectious <= row_.peak) return;
    row_.peak = now_.infectious;
    row_.peak_time = time;
  }

  /// Records all but the series.
  void finish(std::uint32_t run, double end_time, Tally& tally, Outcomes& outcomes);

  auto state() {
    return members(census, nodes_, Filled<NodeId>{moved_.get(), moved_count_}, moved_count_,
                   Filled<Infection>{infections_.get(), now_.ever[0] & infection_mask_}, now_,
                   row_);
  }

  Census census;

 private:
  // A node's state and marks share a byte, so that a move touches one cache line.
  static constexpr std::uint8_t state_bits = max_states - 1;
  static constexpr std::uint8_t moved_mark = max_states;
  static constexpr std::uint8_t infected_mark = 2 * max_states;  // now or earlier

  struct Counts {
    std::vector<std::uint32_t> ever;  // by part
    std::uint32_t infectious = 0;
  };

  void count_move(std::size_t part, State from, State to, bool first_infection) {
    census.count_move(part, from, to, 0);
    now_.ever[part] += first_infection ? 1 : 0;
  }

  const Plan& plan_;
  std::size_t state_count_;
  std::uint32_t infectious_states_ = 0;
  std::array<std::uint8_t, max_states> marked_{};  // each state, with the mark if it is infected
  std::vector<std::uint8_t> nodes_;
  std::unique_ptr<NodeId[]> moved_;  // uninitialised, so that a small outbreak touches little of it
  std::size_t moved_count_ = 0;
  std::uint32_t infection_mask_;             // 0 if none are kept, so that all fall on one place
  std::unique_ptr<Infection[]> infections_;  // each node's first, in order
  std::optional<Census> census_at_start_;
  Counts at_start_;
  Counts now_;
  Outcomes::Row row_;
};

}  // namespace netspread
