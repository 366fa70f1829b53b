// The moves that a plan's interventions make in one run: whom they immunize or infect, and when.
#pragma once

#include "simulate/plan.hpp"

namespace netspread {

class Rollout {
 public:
  /// The run, as a roll-out sees it.
  struct Susceptibles {
    virtual ~Susceptibles() = default;
    virtual bool any() const = 0;
    virtual bool has(NodeId node) const = 0;
    virtual void move(NodeId node, State to) = 0;
  };

  explicit Rollout(const Plan& plan);

  /// Choices have a random stream of their own.
  void start(std::uint32_t run);
  /// Infinite if there is none.
  double next_move() const { return turns_.empty() ? HUGE_VAL : turns_.front().time; }
  void act(double time, Susceptibles& susceptibles);

  /// It keeps its own random stream.
  void inherit(const Rollout& parent) {
    lines_ = parent.lines_;
    turns_ = parent.turns_;
  }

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

  NodeId next_in_line(std::size_t index);
  NodeId next_susceptible(std::size_t index, double time, const Susceptibles& susceptibles);
  void book_turn(std::size_t index);

  const Plan& plan_;
  bool nodes_return_;  // to being susceptible
  std::vector<Line> lines_;
  std::vector<Turn> turns_;  // a heap, the earliest first
  Random random_{0, ""};
};

}  // namespace netspread
