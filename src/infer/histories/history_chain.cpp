#include "infer/histories/history_chain.hpp"

#include "simulate/statistics/tally.hpp"

namespace netspread {

HistoryChain::HistoryChain(const Plan& plan, const Evidence& evidence, const Random& stream,
                           const Control& control)
    : random(stream),
      plan_(plan),
      evidence_(evidence),
      control_(control),
      rates_(plan, evidence),
      history_(plan.network().node_count(), plan.state_count()),
      last_valid_(history_),
      sampler_(history_, rates_, evidence, random) {
  if (SubtreeStretcher::serves(plan)) stretcher_.emplace(history_, rates_, evidence, random);
  for (const InitialConditions::Draw& draw : plan.starts.draws) {
    std::ranges::copy_if(draw.selector.candidates, std::back_inserter(candidates_.emplace_back()),
                         [&](NodeId node) { return evidence.is_movable[node]; });
  }
}

void HistoryChain::rebind() {
  rates_ = HistoryRates(plan_, evidence_);
  for (const NodeId node : evidence_.movable) history_.weigh_moves(node, rates_);
}

NodeId HistoryChain::find_orphan() const {
  const auto found = std::ranges::find_if(evidence_.movable,
                                          [&](NodeId node) { return history_.has_orphan(node); });
  return found == evidence_.movable.end() ? no_node : *found;
}

double HistoryChain::highest_orphan_weight() const {
  return 0.05 * std::min(rates_.mean_hazard > 0 ? rates_.mean_hazard : 1, 1 / rates_.course);
}

/// Orphans also let the positive results that the first history missed draw the outbreak to them.
NodeId HistoryChain::start() {
  find_first_history({plan_, evidence_, rates_, history_, sampler_, random, control_});
  const bool was_valid = find_orphan() == no_node;
  const bool has_soft_rows = std::ranges::any_of(evidence_.movable, [&](NodeId node) {
    return std::ranges::any_of(evidence_.of(node), [](const Evidence::Row& row) {
      return row.if_not > 0 && row.if_in > 0;
    });
  });
  last_valid_.copy(history_, evidence_.movable);
  sampler_.orphan_weight = highest_orphan_weight();
  for (int done = 0;
       done < (was_valid ? 150 : 400) && ((has_soft_rows && done < 30) || find_orphan() != no_node);
       ++done) {
    sweep();
    sampler_.orphan_weight *= done % 100 == 99 ? std::pow(0.9, -99) : 0.9;
  }
  if (was_valid && find_orphan() != no_node) history_.copy(last_valid_, evidence_.movable);
  sampler_.orphan_weight =
      highest_orphan_weight() / static_cast<double>(1 + evidence_.movable.size());
  return find_orphan();
}

/// A sweep is reversible, so to give up on a long stretch with orphans is a Metropolis rejection.
void HistoryChain::step() {
  constexpr int most_sweeps = 8;
  if (stretcher_) stretcher_->run();
  last_valid_.copy(history_, evidence_.movable);
  ++steps_;
  for (int done = 0; done < most_sweeps; ++done) {
    sweep();
    ++sweeps_;
    if (find_orphan() == no_node) return;
  }
  history_.copy(last_valid_, evidence_.movable);
}

void HistoryChain::tune() {
  constexpr double wanted_waste = 0.1;
  const double change = (wanted_waste * steps_ + 0.5) / (sweeps_ - steps_ + 0.5);
  sampler_.orphan_weight = std::clamp(sampler_.orphan_weight * std::clamp(change, 0.02, 3.0),
                                      1e-12 * highest_orphan_weight(), highest_orphan_weight());
  steps_ = sweeps_ = 0;
}

void HistoryChain::sweep() {
  const std::vector<NodeId>& nodes = evidence_.movable;
  const bool forward = random.bernoulli(0.5);
  if (!forward) swap_starts();
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i % 64 == 0) control_.check();
    const NodeId node = nodes[forward ? i : nodes.size() - 1 - i];
    const std::uint8_t draw = history_.draw_of[node];
    sampler_.redraw(node, draw == History::uncounted
                              ? std::nullopt
                              : std::optional(plan_.starts.draws[draw].state));
  }
  if (forward) swap_starts();
}

void HistoryChain::swap_starts() {
  std::size_t starts = 0;
  for (const std::vector<NodeId>& nodes : history_.drawn) starts += nodes.size();
  const std::size_t swaps = starts == 0 ? 0 : 2 + starts + evidence_.movable.size() / 4;
  for (std::size_t done = 0; done < swaps; ++done) {
    if (done % 64 == 63) control_.check();
    const std::size_t draw = random.below(static_cast<std::uint32_t>(history_.drawn.size()));
    if (history_.drawn[draw].empty()) continue;
    const bool has_others = history_.drawn[draw].size() < starts;
    if (has_others && random.bernoulli(0.3)) {
      swap_roles(draw, random.below(static_cast<std::uint32_t>(history_.drawn.size())));
    } else {
      swap_start(draw);
    }
  }
}

/// Any candidate, or one that a short random walk reaches. `odds` are those of the way back.
NodeId HistoryChain::propose_start(NodeId start, std::size_t draw, double& odds) {
  const Adjacency& neighbours = evidence_.neighbours;
  const std::uint32_t hops = std::array{0U, 1U, 1U, 1U, 2U}[random.below(5)];
  if (hops == 0)
    return candidates_[draw][random.below(static_cast<std::uint32_t>(candidates_[draw].size()))];
  if (neighbours.degree(start) == 0) return start;
  NodeId node = start;
  for (std::uint32_t hop = 0; hop < hops; ++hop)
    node = neighbours[node][random.below(neighbours.degree(node))];
  odds = static_cast<double>(neighbours.degree(start)) / neighbours.degree(node);
  return std::ranges::binary_search(candidates_[draw], node) ? node : start;
}

/// A later draw picks among those of its candidates that the earlier ones left. This is for those
/// before `end`.
double HistoryChain::prior_odds(std::size_t draw, NodeId old_start, NodeId new_start,
                                std::size_t end) const {
  double odds = 1;
  for (std::size_t later = draw + 1; later < end; ++later) {
    const NodeSelector& selector = plan_.starts.draws[later].selector;
    const auto has = [&](NodeId node) {
      return std::ranges::binary_search(selector.candidates, node);
    };
    if (selector.chances || has(old_start) == has(new_start)) continue;
    auto left = static_cast<double>(selector.candidates.size());
    for (std::size_t earlier = 0; earlier < later; ++earlier)
      left -= static_cast<double>(std::ranges::count_if(history_.drawn[earlier], has));
    odds *=
        has(old_start) ? (left + 1 - selector.count) / (left + 1) : left / (left - selector.count);
  }
  return odds;
}

/// Draws the newcomer as a start, and then the old start as none. The way back passes through the
/// same history with both, so the odds are those of the four total weights.
void HistoryChain::swap_start(std::size_t draw) {
  std::vector<NodeId>& starts = history_.drawn[draw];
  NodeId& start = starts[random.below(static_cast<std::uint32_t>(starts.size()))];
  const State state = plan_.starts.draws[draw].state;
  double odds = 1;
  const NodeId newcomer = propose_start(start, draw, odds);
  if (history_.draw_of[newcomer] != History::uncounted) return;
  spare_.assign(history_.of(newcomer).begin(), history_.of(newcomer).end());
  history_.detach(newcomer, rates_);
  sampler_.weigh(newcomer, true);
  odds *= prior_odds(draw, start, newcomer, history_.drawn.size()) * sampler_.weight_from(state) /
          sampler_.weight_by_chance();
  if (odds > 0) sampler_.draw_from(state);
  history_.attach(newcomer, rates_);
  if (!(odds > 0)) return;
  history_.detach(start, rates_);
  sampler_.weigh(start, true);
  const bool accepted =
      random.uniform() < odds * sampler_.weight_by_chance() / sampler_.weight_from(state);
  if (accepted) sampler_.draw_by_chance();
  history_.attach(start, rates_);
  if (!accepted) return history_.replace(newcomer, spare_, rates_);
  std::swap(history_.draw_of[start], history_.draw_of[newcomer]);
  start = newcomer;
}

/// The same for two nodes of different draws, such as the source and one of the immune. If the data
/// leave a node only those two roles, no other step takes it from one to the other.
void HistoryChain::swap_roles(std::size_t first, std::size_t second) {
  if (first == second || history_.drawn[second].empty()) return;
  const auto any_of = [&](std::vector<NodeId>& nodes) -> NodeId& {
    return nodes[random.below(static_cast<std::uint32_t>(nodes.size()))];
  };
  NodeId &one = any_of(history_.drawn[first]), &other = any_of(history_.drawn[second]);
  if (!std::ranges::binary_search(candidates_[second], one) ||
      !std::ranges::binary_search(candidates_[first], other))
    return;
  const State ones = plan_.starts.draws[first].state, others = plan_.starts.draws[second].state;
  double odds = first < second ? prior_odds(first, one, other, second)
                               : prior_odds(second, other, one, first);
  spare_.assign(history_.of(one).begin(), history_.of(one).end());
  history_.detach(one, rates_);
  sampler_.weigh(one, true);
  odds *= sampler_.weight_from(others) / sampler_.weight_from(ones);
  if (odds > 0) sampler_.draw_from(others);
  history_.attach(one, rates_);
  if (!(odds > 0)) return;
  history_.detach(other, rates_);
  sampler_.weigh(other, true);
  const bool accepted =
      random.uniform() < odds * sampler_.weight_from(ones) / sampler_.weight_from(others);
  if (accepted) sampler_.draw_from(ones);
  history_.attach(other, rates_);
  if (!accepted) return history_.replace(one, spare_, rates_);
  std::swap(history_.draw_of[one], history_.draw_of[other]);
  std::swap(one, other);
}

}  // namespace netspread
