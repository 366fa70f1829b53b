#include "infer/histories/node_tally.hpp"

namespace netspread {

void NodeTally::add(const History& history, std::span<const NodeId> movable, const Model& model) {
  ++histories_;
  for (std::size_t place = 0; place < movable.size(); ++place) {
    std::uint32_t* own = &counts_[place * width_];
    bool infected = false;
    for (const State state : states_below(width_ - first_state)) {
      const Visit& visit = history.at(movable[place], state);
      if (visit.enter == HUGE_VAL) continue;
      infected |= model.infected(state);
      own[source] += visit.enter == 0 && model.infected(state) ? 1 : 0;
      own[first_state + state] += visit.leave == HUGE_VAL ? 1 : 0;
    }
    own[ever_infected] += infected ? 1 : 0;
  }
}

void NodeTally::merge(const NodeTally& other) {
  std::ranges::transform(counts_, other.counts_, counts_.begin(), std::plus());
  histories_ += other.histories_;
}

NodeAgreement::NodeAgreement(std::span<const NodeTally> halves, std::size_t first,
                             std::size_t end) {
  const auto count = static_cast<double>(halves.size());
  double of_one_draw = 0, of_the_mean = 0;  // variances
  for (std::size_t place = 0; place < halves[0].size(); ++place) {
    for (std::size_t figure = first; figure < end; ++figure) {
      double mean = 0, variance = 0;
      for (const NodeTally& half : halves) mean += half.share(place, figure) / count;
      for (const NodeTally& half : halves)
        variance += std::pow(half.share(place, figure) - mean, 2) / (count - 1) / count;
      total += mean;
      of_one_draw += mean * (1 - mean);
      of_the_mean += variance;
      worst_error = std::max(worst_error, std::sqrt(variance));
    }
  }
  // What is all but certain needs few draws.
  if (of_the_mean > 0) ess = std::max(of_one_draw, 0.25) / of_the_mean;
}

}  // namespace netspread
