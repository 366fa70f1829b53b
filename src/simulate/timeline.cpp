#include "simulate/timeline.hpp"

#include <algorithm>
#include <functional>

namespace netspread {

Timeline::Timeline(const Plan& plan) : plan_(plan), switches_(switch_times(plan.interventions)) {
  switches_.push_back(HUGE_VAL);
  for (const Intervention& each : plan.interventions) {
    lines_.push_back({each.lineup});
    if (each.kind == Intervention::Kind::isolate) isolations_.resize(plan.network().node_count());
  }
}

void Timeline::start(std::uint32_t run) {
  if (lines_.empty()) return;
  random_ = Random(plan_.seed, "interventions", run);
  switches_done_ = 0;
  scalings_.set_time(plan_.interventions, -1);
  turns_.clear();
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    Line& line = lines_[index];
    const Intervention::Kind kind = plan_.interventions[index].kind;
    if (kind == Intervention::Kind::isolate) {
      for (std::uint32_t i = 0; i < line.used; ++i) isolations_[line.nodes[i]] = 0;
    }
    for (; !line.swaps.empty(); line.swaps.pop_back()) {
      std::swap(line.nodes[line.swaps.size() - 1], line.nodes[line.swaps.back()]);
    }
    line.used = line.turns_taken = 0;
    if (kind == Intervention::Kind::move) book_turn(index);
  }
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

void Timeline::book_turn(std::size_t index) {
  const Intervention& each = plan_.interventions[index];
  const Line& line = lines_[index];
  if (line.turns_taken == each.count || line.used == line.nodes.size()) return;
  const double time = each.from + (each.to - each.from) * line.turns_taken / each.count;
  turns_.push_back({plan_.process.time == Time::discrete ? std::floor(time) : time, index});
  std::push_heap(turns_.begin(), turns_.end(), std::greater());
}

bool Timeline::switch_at(double time) {
  if (next_switch() > time) return false;
  ++switches_done_;
  scalings_.set_time(plan_.interventions, time);
  for (std::size_t index = 0; index < lines_.size(); ++index) {
    const Intervention& each = plan_.interventions[index];
    if (each.kind != Intervention::Kind::isolate) continue;
    if (time == each.from) {
      for (NodeId i = 0; i < each.count; ++i) ++isolations_[next_in_line(index)];
    } else if (time == each.to) {
      for (NodeId i = 0; i < each.count; ++i) --isolations_[lines_[index].nodes[i]];
    }
  }
  return true;
}

std::optional<Timeline::Move> Timeline::take_move(double time, const RunState& states) {
  while (next_move() <= time) {
    std::pop_heap(turns_.begin(), turns_.end(), std::greater());
    const std::size_t index = turns_.back().intervention;
    turns_.pop_back();
    const Intervention& each = plan_.interventions[index];
    Line& line = lines_[index];
    NodeId node = next_in_line(index);
    while (states[node] != 0 && !each.named && line.used < line.nodes.size()) {
      node = next_in_line(index);
    }
    ++line.turns_taken;
    book_turn(index);
    if (states[node] == 0) return Move{node, each.state};
  }
  return std::nullopt;
}

}  // namespace netspread
