#include "simulate/statistics/census.hpp"

namespace netspread {

Census::Census(const Plan& plan, std::uint32_t width)
    : width_(width),
      row_(plan.quantity_count() + 1),
      first_total_(plan.state_count()),
      totals_(plan.process.model.totals),
      infected_states_(plan.process.model.infected_states),
      present_(plan.part_count() * row_ * width),
      entered_(present_.size() + plan.network().layers.size() * width) {
  for (std::size_t part = 0; part < plan.part_count(); ++part) {
    const NodeId size = part == 0 ? plan.network().node_count() : plan.groups.sizes[part - 1];
    const auto fill = [&](std::size_t quantity) {
      std::fill_n(&present_[(part * row_ + quantity) * width_], width_, size);
    };
    fill(0);
    for (std::size_t total = 0; total < totals_.size(); ++total) {
      if (contains(totals_[total].states, 0)) fill(first_total_ + total);
    }
  }
}

void Census::count_moves(std::size_t part, State from, State to, const std::uint32_t* moves) {
  const auto cross = [&, width = width_](std::size_t quantity, bool enters) {
    std::uint32_t* __restrict present = &present_[(part * row_ + quantity) * width];
    std::uint64_t* __restrict entered = &entered_[(part * row_ + quantity) * width];
    for (std::size_t lane = 0; lane < width; ++lane)
      present[lane] += enters ? moves[lane] : -moves[lane];
    for (std::size_t lane = 0; enters && lane < width; ++lane) entered[lane] += moves[lane];
  };
  cross(from, false);
  cross(to, true);
  if (contains(infected_states_, from) != contains(infected_states_, to))
    cross(infected(), contains(infected_states_, to));
  for_each_total_crossed(from, to, cross);
}

}  // namespace netspread
