// A plan's interventions as they unfold in one run, for the engines that do a run at a time.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "simulate/run/observer.hpp"
#include "simulate/run/run_state.hpp"

namespace netspread {

class Timeline : public Observer {
 public:
  explicit Timeline(const Plan& plan);

  /// Choices have a random stream of their own.
  bool start(Run& run) override;
  void act(double time, Run& run, Actions& actions) override;

  /// When an isolation or scaling next starts or ends; infinite if none does.
  double next_switch() const { return switches_[switches_done_]; }
  double next_move() const { return turns_.empty() ? HUGE_VAL : turns_.front().time; }

  /// What now multiplies the chance or rate of Process::induced[transition] on an arc.
  double factor(std::size_t transition, NodeId source, NodeId target) const {
    if (!isolations_.empty() && (isolations_[source] | isolations_[target]) != 0) return 0;
    return scalings_.of_induced(transition, source, target);
  }
  /// Whether that factor, or the one on a spontaneous transition, is sure to stay 0 from now on.
  bool is_closed_for_good(std::size_t transition, NodeId source, NodeId target) const;
  bool is_closed_for_good(std::size_t transition, NodeId node) const;

  const Scalings& scalings() const { return scalings_; }

 private:
  /// An intervention's line-up, shuffled only as far as it is used.
  struct Line {
    std::vector<NodeId> nodes;
    std::vector<std::uint32_t> swaps;  // to undo the shuffle
    std::uint32_t used = 0;
    NodeId turns_taken = 0;
    std::vector<NodeId> passed;  // used, but not susceptible at their turn; in order if ranked
    std::uint32_t refused = 0;   // so many of those are known not to be susceptible
    double refused_at = 0;
  };
  struct Turn {
    double time;
    std::size_t intervention;

    auto operator<=>(const Turn&) const = default;
  };

  /// Makes the switch that is due at this time, if any, and returns whether there was one.
  bool switch_at(double time);

  NodeId next_in_line(std::size_t index);
  NodeId next_susceptible(std::size_t index, double time, const RunState& states);
  void book_turn(std::size_t index);

  const Plan& plan_;
  bool nodes_return_;  // to being susceptible
  std::vector<double> switches_;
  std::size_t switches_done_ = 0;
  std::vector<Line> lines_;
  std::vector<Turn> turns_;                // a heap, the earliest first
  std::vector<std::uint16_t> isolations_;  // how many hold each node
  std::vector<bool> isolated_for_good_;
  Scalings scalings_;
  Scalings lasting_;  // those of them that never end
  Random random_{0, ""};
};

}  // namespace netspread
