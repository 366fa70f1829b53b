#include "infer/histories/first_history.hpp"

#include <deque>

#include "base/text.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {
namespace {

class FirstHistory : HistorySetting {
 public:
  explicit FirstHistory(const HistorySetting& setting)
      : HistorySetting(setting),
        untouched_(history.draw_of.size(), rates.state_count),
        is_queued_(history.draw_of.size()) {
    untouched_.drawn.resize(plan.starts.draws.size());
    hints_ = untouched_.drawn;
  }

  void find() {
    constexpr int most_attempts = 40;
    sampler.orphan_weight = 1e-30;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
      sampler.is_eager = attempt >= 2;  // A natural pace makes the better start, if it gets there.
      spread_from_starts();
      const std::vector<NodeId> left = unsettled();
      if (left.empty() || attempt + 1 == most_attempts) break;
      hints_ = history.drawn;
      if (attempt % 10 == 9 || !move_start_towards(pick(left), attempt % 10))
        hints_ = untouched_.drawn;
    }
    sampler.is_eager = false;
    for (const NodeId node : unsettled()) {
      if (insist(node, std::nullopt)) continue;
      refuse(
          "{}, line {}: no course of node {} agrees with the times of its rows; check them against "
          "the model's periods",
          evidence.file, evidence.of(node).empty() ? 0 : evidence.of(node).back().line,
          quote(plan.network().labels[node]));
    }
  }

 private:
  NodeId pick(const std::vector<NodeId>& nodes) {
    return nodes[random.below(static_cast<std::uint32_t>(nodes.size()))];
  }

  std::vector<NodeId> unsettled() const {
    std::vector<NodeId> nodes;
    std::ranges::copy_if(evidence.movable, std::back_inserter(nodes),
                         [&](NodeId node) { return !is_settled_[node]; });
    return nodes;
  }

  /// Candidate times are random, so one failure proves nothing.
  bool insist(NodeId node, std::optional<State> start, int tries = 200) {
    while (tries-- > 0) {
      if (sampler.redraw(node, start)) return true;
    }
    return false;
  }

  /// Gives a node a course that makes no orphan of it.
  bool settle(NodeId node, std::optional<State> start = std::nullopt) {
    control.check();
    const std::vector<Visit> before(history.of(node).begin(), history.of(node).end());
    for (int tries = 0; tries < 4; ++tries) {
      if (!insist(node, start, 4)) return false;
      if (!history.has_orphan(node)) {
        is_settled_[node] = true;
        return true;
      }
      history.replace(node, before, rates);
    }
    return false;
  }

  void spread_from(NodeId origin) {
    for (std::deque<NodeId> queue = {origin}; !queue.empty(); queue.pop_front()) {
      const NodeId node = queue.front();
      is_queued_[node] = false;
      if ((node != origin && !settle(node)) || !history.has_moved(node)) continue;
      for (const NodeId other : evidence.neighbours[node]) {
        if (is_queued_[other] || history.has_moved(other) ||
            (is_settled_[other] && !sampler.is_eager))
          continue;
        is_queued_[other] = true;
        queue.push_back(other);
      }
    }
  }

  bool take_start(std::size_t draw, NodeId node) {
    if (!evidence.is_movable[node] || history.draw_of[node] != History::uncounted) return false;
    if (!settle(node, plan.starts.draws[draw].state)) return false;
    history.draw_of[node] = static_cast<std::uint8_t>(draw);
    history.drawn[draw].push_back(node);
    if (plan.process.model.infected(plan.starts.draws[draw].state)) spread_from(node);
    return true;
  }

  /// Cases that nothing has reached come first, or else each cluster would need luck.
  void take_starts(std::size_t draw) {
    const NodeSelector& selector = plan.starts.draws[draw].selector;
    const bool infects = plan.process.model.infected(plan.starts.draws[draw].state);
    const std::size_t free_picks = infects ? random.below(2) : selector.count;
    std::vector<NodeId> order = selector.candidates;
    random.shuffle(order);
    const auto take_from = [&](const std::vector<NodeId>& nodes, std::size_t count,
                               bool only_cases) {
      for (auto node = nodes.begin(); node != nodes.end() && history.drawn[draw].size() < count;
           ++node) {
        if (!only_cases || (!is_settled_[*node] && evidence.requirement(*node) != nullptr))
          take_start(draw, *node);
      }
    };
    take_from(hints_[draw], selector.count, false);
    take_from(order, free_picks, false);
    take_from(order, selector.count, true);
    take_from(order, selector.count, false);
    if (history.drawn[draw].size() == selector.count) return;
    refuse("{}: by {}, only {} can have started so; change the choice, as to chance:0.01",
           selector.where, evidence.file, counted(history.drawn[draw].size(), "node"));
  }

  void spread_from_starts() {
    history.copy(untouched_, evidence.movable);
    is_settled_.assign(is_queued_.size(), false);
    const std::vector<NodeId> named = plan.starts.fixed_in(~only(0));
    for (const NodeId node : named) settle(node);
    for (std::size_t draw = 0; draw < hints_.size(); ++draw) {
      if (!plan.starts.draws[draw].selector.chances) take_starts(draw);
    }
    for (const NodeId node : named) spread_from(node);
    for (int pass = 0; pass < (sampler.is_eager ? 4 : 1); ++pass) {
      std::vector<NodeId> order = sampler.is_eager && pass > 0 ? evidence.movable : unsettled();
      random.shuffle(order);
      for (const NodeId node : order) {
        if (history.draw_of[node] == History::uncounted && (pass > 0 || !is_settled_[node]) &&
            settle(node))
          spread_from(node);
      }
      if (unsettled().empty()) return;
    }
  }

  /// Moves the nearest start a part of the way, which shrinks with the tries.
  bool move_start_towards(NodeId stranded, int tries) {
    const std::vector<NodeId> hops = hops_from(stranded, evidence.neighbours);
    NodeId* nearest = nullptr;
    const std::vector<NodeId>* candidates = nullptr;
    for (std::size_t draw = 0; draw < hints_.size(); ++draw) {
      for (NodeId& start : hints_[draw]) {
        if (!plan.process.model.infected(plan.starts.draws[draw].state)) continue;
        if (hops[start] >= (nearest == nullptr ? no_node : hops[*nearest])) continue;
        nearest = &start;
        candidates = &plan.starts.draws[draw].selector.candidates;
      }
    }
    if (nearest == nullptr) return false;
    NodeId node = *nearest;
    for (NodeId left = 1 + random.below(1 + hops[node] / (1 + tries)); left > 0 && node != stranded;
         --left) {
      std::vector<NodeId> closer;
      std::ranges::copy_if(evidence.neighbours[node], std::back_inserter(closer),
                           [&](NodeId other) { return hops[other] < hops[node]; });
      node = pick(closer);
      if (std::ranges::binary_search(*candidates, node)) *nearest = node;
    }
    return true;
  }

  History untouched_;
  std::vector<bool> is_queued_, is_settled_;
  std::vector<std::vector<NodeId>> hints_;  // where to try the starts
};

}  // namespace

void find_first_history(const HistorySetting& setting) {
  FirstHistory(setting).find();
}

}  // namespace netspread
