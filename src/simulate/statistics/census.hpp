#pragma once

#include "simulate/plan.hpp"
#include "simulate/state.hpp"

namespace netspread {

/// The running counts of some runs side by side, each in its lane: how many nodes are in each
/// quantity, and how many have entered it. The quantities are the plan's, and then the infected.
class Census {
 public:
  /// With everyone in the first state.
  Census(const Plan& plan, std::uint32_t width);

  std::size_t infected() const { return row_ - 1; }
  /// Each of these has a number for each lane.
  const std::uint32_t* present(std::size_t part, std::size_t quantity) const {
    return &present_[(part * row_ + quantity) * width_];
  }
  const std::uint64_t* entered(std::size_t part, std::size_t quantity) const {
    return &entered_[(part * row_ + quantity) * width_];
  }
  const std::uint64_t* infections_in(std::size_t layer) const {
    return &entered_[present_.size() + layer * width_];
  }

  void count_move(std::size_t part, State from, State to, std::uint32_t lane) {
    std::uint32_t* present = &present_[part * row_ * width_ + lane];
    std::uint64_t* entered = &entered_[part * row_ * width_ + lane];
    const std::uint32_t was_infected = (infected_states_ >> from) & 1,
                        is_infected = (infected_states_ >> to) & 1;
    --present[from * width_];
    ++present[to * width_];
    ++entered[to * width_];
    present[infected() * width_] += is_infected - was_infected;
    entered[infected() * width_] += is_infected & ~was_infected;
    if (totals_.empty()) return;
    for_each_total_crossed(
        from, to, [&](std::size_t quantity, bool enters) { count(part, quantity, enters, lane); });
  }
  /// `moves` has their number in each lane.
  void count_moves(std::size_t part, State from, State to, const std::uint32_t* moves);
  void count(std::size_t part, std::size_t quantity, bool enters, std::uint32_t lane,
             NodeId nodes = 1) {
    const std::size_t place = (part * row_ + quantity) * width_ + lane;
    present_[place] += enters ? nodes : -nodes;
    entered_[place] += enters ? nodes : 0;
  }

  void count_infection_in(std::size_t layer, std::uint32_t lane, std::uint32_t nodes = 1) {
    entered_[present_.size() + layer * width_ + lane] += nodes;
  }

  auto state() { return members(by_lane(present_), by_lane(entered_)); }

 private:
  template <typename Visit>
  void for_each_total_crossed(State from, State to, Visit visit) const {
    for (std::size_t total = 0; total < totals_.size(); ++total) {
      const StateSet states = totals_[total].states;
      if (contains(states, from) != contains(states, to))
        visit(first_total_ + total, contains(states, to));
    }
  }

  std::size_t width_;
  std::size_t row_;
  std::size_t first_total_;
  std::span<const Total> totals_;
  StateSet infected_states_;
  std::vector<std::uint32_t> present_;  // [part][quantity][lane]
  std::vector<std::uint64_t> entered_;  // likewise, and then the infections by [layer][lane]
};

}  // namespace netspread
