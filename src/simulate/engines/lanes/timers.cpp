#include "simulate/engines/lanes/timers.hpp"
#include <cmath>

namespace netspread::lanes {

double Timers::leaving(NodeId place) const {
  double total = 0;
  for (const SpontaneousTransition* exit : exits_) total += exit->value[layout_.node_at[place]];
  return total;
}

Timers::Timers(State timed_state, std::vector<const SpontaneousTransition*> exits,
               std::vector<Moves*> lists, const Layout& layout, double until)
    : from(timed_state),
      exits_(std::move(exits)),
      lists_(std::move(lists)),
      layout_(layout),
      until_(until),
      firsts_(slots) {}

void Timers::clear() {
  now_ = 0;
  next_ = HUGE_VAL;
  filled_ = {};
  timers_.clear();
  free_ = none;
  distant_.clear();
}

void Timers::file(std::uint32_t step, std::uint64_t target) {
  if (step - now_ >= slots) {
    distant_.emplace_back(step, target);
    std::ranges::push_heap(distant_, std::greater());
    return;
  }
  if (free_ == none) {
    free_ = static_cast<std::uint32_t>(timers_.size());
    timers_.push_back({0, none});
  }
  const std::uint32_t slot = step % slots, index = std::exchange(free_, timers_[free_].next);
  const std::uint64_t bit = std::uint64_t{1} << (slot % 64);
  timers_[index] = {target, (filled_[slot / 64] & bit) != 0 ? firsts_[slot] : none};
  firsts_[slot] = index;
  filled_[slot / 64] |= bit;
}

void Timers::wind(NodeId place, const Word& lanes, std::uint32_t step, Random& random) {
  if (const double chance = leaving(place); std::exchange(chance_, chance) != chance)
    mean_ = -1 / std::log1p(-chance);
  lanes.for_each_lane([&](std::uint32_t lane) {
    const auto due = static_cast<std::uint32_t>(
        std::min<double>(step + mean_ * random.exponential(), UINT32_MAX));
    if (due >= until_) return;
    file(due, std::uint64_t{place} << 8 | lane);
    next_ = std::min<double>(next_, due);
  });
}

void Timers::file_distant() {
  for (; !distant_.empty() && distant_.front().first - now_ < slots; distant_.pop_back()) {
    std::ranges::pop_heap(distant_, std::greater());
    file(distant_.back().first, distant_.back().second);
  }
}

void Timers::ring(std::uint32_t step, Word* words, Random& random) {
  if (next_ > step) return;
  now_ = step;
  file_distant();
  const std::uint32_t slot = step % slots;
  ringing_.clear();
  for (std::uint32_t index = firsts_[slot]; index != none;) {
    ringing_.push_back(timers_[index].target);
    index = std::exchange(timers_[index].next, std::exchange(free_, index));
  }
  filled_[slot / 64] &= ~(std::uint64_t{1} << (slot % 64));
  next_ = first_filed();
  if (ringing_.size() > 1) std::ranges::sort(ringing_);
  for (const std::uint64_t target : ringing_) {
    const auto place = static_cast<NodeId>(target >> 8);
    const std::uint32_t lane = target % lane_count;
    if (!words[place].has(lane)) continue;  // Its run was stopped.
    words[place].flip(lane);
    std::size_t exit = 0;
    double draw = exits_.size() == 1 ? 0 : random.uniform() * leaving(place);
    while (exit + 1 < exits_.size() && (draw -= exits_[exit]->value[layout_.node_at[place]]) >= 0)
      ++exit;
    lists_[exit]->add_lane(place, lane);
  }
}

double Timers::first_filed() const {
  for (std::uint64_t step = now_; step < std::uint64_t{now_} + slots; step += 64 - step % 64) {
    if (const std::uint64_t bits = filled_[step % slots / 64] >> (step % 64); bits != 0)
      return static_cast<double>(step + std::countr_zero(bits));
  }
  return distant_.empty() ? HUGE_VAL : distant_.front().first;
}

}  // namespace netspread::lanes
