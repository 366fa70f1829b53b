#include "simulate/run/rollout.hpp"
#include <algorithm>
#include <cmath>
#include "simulate/statistics/tally.hpp"

namespace netspread {

Rollout::Rollout(const Plan& plan)
    : plan_(plan), nodes_return_(!plan.interventions.empty() && plan.process.can_enter(0)) {
  for (const Intervention& each : plan.interventions) lines_.push_back({each.lineup});
}

void Rollout::start(std::uint32_t run) {
  random_ = Random(plan_.seed, "interventions", run);
  turns_.clear();
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    Line& line = lines_[index];
    for (; !line.swaps.empty(); line.swaps.pop_back())
      std::swap(line.nodes[line.swaps.size() - 1], line.nodes[line.swaps.back()]);
    line.passed.clear();
    line.used = line.turns_taken = line.refused = 0;
    line.refused_at = 0;
    if (plan_.interventions[index].kind == Intervention::Kind::move) book_turn(index);
  }
}

NodeId Rollout::next_in_line(std::size_t index) {
  Line& line = lines_[index];
  if (plan_.interventions[index].shuffled) {
    const auto left = static_cast<std::uint32_t>(line.nodes.size() - line.used);
    line.swaps.push_back(line.used + random_.below(left));
    std::swap(line.nodes[line.used], line.nodes[line.swaps.back()]);
  }
  return line.nodes[line.used++];
}

/// The best or a random one of those who are susceptible now, and whom this line has not moved.
NodeId Rollout::next_susceptible(std::size_t index, double time, const Susceptibles& susceptibles) {
  Line& line = lines_[index];
  const bool shuffled = plan_.interventions[index].shuffled;
  if (nodes_return_ && !susceptibles.any()) return no_node;
  if (nodes_return_ && std::exchange(line.refused_at, time) != time) line.refused = 0;
  for (;; ++line.refused) {
    const auto waiting = static_cast<std::uint32_t>(line.passed.size() - line.refused);
    const auto left = static_cast<std::uint32_t>(waiting + line.nodes.size() - line.used);
    if (left == 0) return no_node;
    const std::uint32_t place = shuffled && waiting > 0 ? random_.below(left) : 0;
    if (place >= waiting) line.passed.push_back(next_in_line(index));
    const auto turn = line.passed.begin() + line.refused;
    std::iter_swap(turn, turn + std::min(place, waiting));
    const NodeId node = *turn;
    if (!susceptibles.has(node)) continue;
    if (shuffled) std::iter_swap(turn, line.passed.end() - 1);
    line.passed.erase(shuffled ? line.passed.end() - 1 : turn);
    return node;
  }
}

void Rollout::book_turn(std::size_t index) {
  const Intervention& each = plan_.interventions[index];
  const Line& line = lines_[index];
  const bool anyone_left = line.used < line.nodes.size() || (nodes_return_ && !line.passed.empty());
  if (line.turns_taken == each.count || !anyone_left) return;
  const double time = each.from + (each.to - each.from) * line.turns_taken / each.count;
  turns_.push_back({plan_.process.time == Time::discrete ? std::floor(time) : time, index});
  std::push_heap(turns_.begin(), turns_.end(), std::greater());
}

void Rollout::act(double time, Susceptibles& susceptibles) {
  while (next_move() <= time) {
    std::pop_heap(turns_.begin(), turns_.end(), std::greater());
    const std::size_t index = turns_.back().intervention;
    turns_.pop_back();
    const Intervention& each = plan_.interventions[index];
    const NodeId node =
        each.named ? next_in_line(index) : next_susceptible(index, time, susceptibles);
    ++lines_[index].turns_taken;
    book_turn(index);
    if (node != no_node && susceptibles.has(node)) susceptibles.move(node, each.state);
  }
}

}  // namespace netspread
