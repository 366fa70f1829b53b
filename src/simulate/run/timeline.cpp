#include "simulate/run/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include "simulate/run/run.hpp"

namespace netspread {

Timeline::Timeline(const Plan& plan)
    : plan_(plan),
      nodes_return_(plan.process.can_enter(0)),
      switches_(switch_times(plan.interventions)) {
  switches_.push_back(HUGE_VAL);
  for (const Intervention& each : plan.interventions) {
    lines_.push_back({each.lineup});
    if (each.kind == Intervention::Kind::isolate) isolations_.resize(plan.network().node_count());
  }
  isolated_for_good_.resize(isolations_.size());
}

bool Timeline::start(Run& run) {
  random_ = Random(plan_.seed, "interventions", run.number());
  switches_done_ = 0;
  scalings_ = lasting_ = {};
  turns_.clear();
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    Line& line = lines_[index];
    const Intervention::Kind kind = plan_.interventions[index].kind;
    if (kind == Intervention::Kind::isolate) {
      for (const NodeId node : std::span(line.nodes).first(line.used)) {
        isolations_[node] = 0;
        isolated_for_good_[node] = false;
      }
    }
    for (; !line.swaps.empty(); line.swaps.pop_back()) {
      std::swap(line.nodes[line.swaps.size() - 1], line.nodes[line.swaps.back()]);
    }
    line.passed.clear();
    line.used = line.turns_taken = line.refused = 0;
    line.refused_at = 0;
    if (kind == Intervention::Kind::move) book_turn(index);
  }
  switch_at(0);
  due = std::min(next_switch(), next_move());
  return false;
}

NodeId Timeline::next_in_line(std::size_t index) {
  Line& line = lines_[index];
  if (plan_.interventions[index].shuffled) {
    const auto left = static_cast<std::uint32_t>(line.nodes.size() - line.used);
    line.swaps.push_back(line.used + random_.below(left));
    std::swap(line.nodes[line.used], line.nodes[line.swaps.back()]);
  }
  return line.nodes[line.used++];
}

/// The best or a random one of those who are susceptible now, and whom this line has not moved.
NodeId Timeline::next_susceptible(std::size_t index, double time, const RunState& states) {
  Line& line = lines_[index];
  const bool shuffled = plan_.interventions[index].shuffled;
  if (nodes_return_ && states.counts()[0] == 0) return no_node;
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
    if (states[node] != 0) continue;
    if (shuffled) std::iter_swap(turn, line.passed.end() - 1);
    line.passed.erase(shuffled ? line.passed.end() - 1 : turn);
    return node;
  }
}

void Timeline::book_turn(std::size_t index) {
  const Intervention& each = plan_.interventions[index];
  const Line& line = lines_[index];
  const bool anyone_left = line.used < line.nodes.size() || (nodes_return_ && !line.passed.empty());
  if (line.turns_taken == each.count || !anyone_left) return;
  const double time = each.from + (each.to - each.from) * line.turns_taken / each.count;
  turns_.push_back({plan_.process.time == Time::discrete ? std::floor(time) : time, index});
  std::push_heap(turns_.begin(), turns_.end(), std::greater());
}

bool Timeline::switch_at(double time) {
  if (next_switch() > time) return false;
  ++switches_done_;
  scalings_.set_time(plan_.interventions, time);
  lasting_ = scalings_.lasting();
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    const Intervention& each = plan_.interventions[index];
    if (each.kind != Intervention::Kind::isolate) continue;
    if (time == each.from) {
      for (NodeId i = 0; i < each.count; ++i) {
        const NodeId node = next_in_line(index);
        ++isolations_[node];
        if (std::isinf(each.to)) isolated_for_good_[node] = true;
      }
    } else if (time == each.to) {
      for (NodeId i = 0; i < each.count; ++i) --isolations_[lines_[index].nodes[i]];
    }
  }
  return true;
}

bool Timeline::is_closed_for_good(std::size_t transition, NodeId source, NodeId target) const {
  if (!isolations_.empty() && (isolated_for_good_[source] || isolated_for_good_[target]))
    return true;
  return lasting_.of_induced(transition, source, target) == 0;
}

bool Timeline::is_closed_for_good(std::size_t transition, NodeId node) const {
  return lasting_.of_spontaneous(transition, node) == 0;
}

void Timeline::act(double time, Run& run, Actions& actions) {
  const RunState& states = run.states;
  if (switch_at(time)) actions.rates_changed();
  while (next_move() <= time) {
    std::pop_heap(turns_.begin(), turns_.end(), std::greater());
    const std::size_t index = turns_.back().intervention;
    turns_.pop_back();
    const Intervention& each = plan_.interventions[index];
    const NodeId node = each.named ? next_in_line(index) : next_susceptible(index, time, states);
    ++lines_[index].turns_taken;
    book_turn(index);
    if (node != no_node && states[node] == 0) actions.move(node, each.state);
  }
  due = std::min(next_switch(), next_move());
}

}  // namespace netspread
