// The event log of a block's runs.
//
// The kernels never learn which neighbour caused a move. It is drawn afterwards, from its exact law
// given the states and the move, on a stream of its own. So logging changes no run.
#pragma once

#include <vector>

#include "simulate/engines/engine.hpp"
#include "simulate/engines/lanes/block.hpp"

namespace netspread::lanes {

class BlockLog {
 public:
  /// Before any move, as the starts are moves too. The batch must hold a run that the plan logs.
  BlockLog(const Conditions& conditions, const Layout& layout, const Block& block, Batch batch);

  /// Logs the moves that the block has just made.
  void add_step(std::uint32_t step, const Control& control);
  void finish(Outcomes& outcomes);

  auto state() { return members(randoms_, before_, logs_, events_); }

 private:
  /// A neighbour's try at moving a node.
  struct Try {
    NodeId source;
    State to;
    double chance;
    double first_by_here;  // the chance that this try or an earlier one succeeds
  };

  void add(std::uint32_t lane, const Move& move);
  void list_tries(NodeId node, State from, std::uint32_t lane);
  const Try& draw_winner(Random& random) const;
  NodeId draw_source(NodeId node, State from, State to, std::uint32_t lane);

  const Conditions& conditions_;
  const Plan& plan_;
  const Layout& layout_;
  const Block& block_;
  std::uint32_t first_run_;
  Word logged_{};
  std::vector<Random> randoms_;            // for each logged lane
  std::vector<std::vector<Word>> before_;  // [state][place], at the start of the step
  std::vector<std::vector<Move>> logs_;
  std::vector<Try> tries_;
  std::uint64_t events_ = 0;
};

}  // namespace netspread::lanes
