// Had a case been immune, at most its subtree would have been spared: some of those would have been
// infected by other paths. So after each few choices the outbreaks are simulated again.
#include "decide/transmission_trees.hpp"

#include <queue>

#include "decide/strategies.hpp"
#include "simulate/simulator.hpp"

namespace netspread {
namespace {

/// The cases of some runs, each after its infector.
class TransmissionForest {
 public:
  explicit TransmissionForest(NodeId nodes) : scores_(nodes), latest_(nodes, none) {}

  std::size_t size() const { return cases_.size(); }

  void add_run(const std::vector<Move>& log, const Model& model) {
    const std::size_t first = cases_.size();
    for (const Move& move : log) {
      if (model.infected(move.from) || !model.infected(move.to)) continue;
      const std::uint32_t source = move.source == no_node ? none : latest_[move.source];
      const std::uint32_t parent = source != none && source >= first ? source : none;
      const auto own = static_cast<std::uint32_t>(cases_.size());
      cases_.push_back({move.node, parent, std::exchange(latest_[move.node], own)});
      if (parent != none) cases_[own].sibling = std::exchange(cases_[parent].child, own);
    }
    for (std::size_t i = cases_.size(); i-- > first;) {
      if (cases_[i].parent == none) continue;  // Another node would have started in its place.
      cases_[cases_[i].parent].subtree += cases_[i].subtree;
      scores_[cases_[i].node] += cases_[i].subtree;
    }
  }

  /// The cases that would be spared if this node were immune too.
  std::int64_t score(NodeId node) const { return scores_[node]; }

  void immunize(NodeId node) {
    for (std::uint32_t i = latest_[node]; i != none; i = cases_[i].earlier) {
      const std::int32_t spared = cases_[i].subtree;
      if (spared == 0 || cases_[i].parent == none) continue;
      for (std::uint32_t up = cases_[i].parent; up != none; up = cases_[up].parent)
        lower(up, spared);
      clear_subtree(i);
    }
  }

 private:
  static constexpr std::uint32_t none = UINT32_MAX;
  struct Case {
    NodeId node;
    std::uint32_t parent;
    std::uint32_t earlier;  // of the same node
    std::uint32_t child = none, sibling = none;
    std::int32_t subtree = 1;
  };

  void lower(std::uint32_t index, std::int32_t by) {
    Case& each = cases_[index];
    each.subtree -= by;
    if (each.parent != none) scores_[each.node] -= by;
  }

  void clear_subtree(std::uint32_t root) {
    for (std::vector<std::uint32_t> stack = {root}; !stack.empty();) {
      const std::uint32_t index = stack.back();
      stack.pop_back();
      lower(index, cases_[index].subtree);
      for (std::uint32_t child = cases_[index].child; child != none;
           child = cases_[child].sibling) {
        if (cases_[child].subtree > 0) stack.push_back(child);
      }
    }
  }

  std::vector<Case> cases_;
  std::vector<std::int64_t> scores_;
  std::vector<std::uint32_t> latest_;  // case of each node
};

/// Makes ever more runs, until they have enough cases. Throws InputError if they overflow the log.
TransmissionForest grow_forest(Plan plan, Control& control) {
  constexpr std::size_t enough_runs = 2048;
  const Network& network = plan.network();
  const std::size_t enough_cases =
      std::clamp<std::size_t>(100 * std::size_t{network.node_count()}, 10'000, 150'000);
  TransmissionForest forest(network.node_count());
  const std::size_t most_at_once =
      max_logged_events / 2 / plan.state_count() / network.node_count() + 1;
  plan.detail = Detail::outcomes;
  for (std::size_t runs = 0, batches = 0;
       runs < enough_runs && forest.size() < enough_cases && batches < 8; ++batches) {
    const std::size_t wanted = runs * (enough_cases - forest.size()) / (forest.size() + 1) + 1;
    plan.runs = plan.logged_runs = static_cast<std::uint32_t>(
        std::min(runs == 0 ? 4 : std::min(7 * runs, wanted), most_at_once));
    ++plan.seed;
    for (const std::vector<Move>& log : simulate(plan, nullptr, control).outcomes.logs)
      forest.add_run(log, plan.process.model);
    runs += plan.runs;
  }
  return forest;
}

/// Scores only fall, so one that is still as it was queued is the highest. Degree breaks ties.
void take_highest(TransmissionForest& forest, const Plan& plan, std::size_t total,
                  std::vector<NodeId>& chosen) {
  std::vector<std::tuple<std::int64_t, NodeId, NodeId>> entries;
  for (const NodeId node : open_nodes(plan))
    entries.emplace_back(forest.score(node), plan.network().out.degree(node), node);
  std::priority_queue queue(entries.begin(), entries.end());
  while (chosen.size() < total) {
    const auto [score, degree, node] = queue.top();
    queue.pop();
    if (score != forest.score(node)) {
      queue.emplace(forest.score(node), degree, node);
      continue;
    }
    chosen.push_back(node);
    forest.immunize(node);
  }
}

}  // namespace

std::optional<std::vector<NodeId>> cut_transmission_trees(const Plan& plan,
                                                          std::vector<NodeId> first, NodeId budget,
                                                          Control& control) {
  constexpr std::size_t most_renewals = 16;
  std::vector<NodeId> chosen = std::move(first);
  const std::size_t at_a_time = (budget - chosen.size() + most_renewals - 1) / most_renewals;
  Plan guarded = plan;
  control.begin("Following outbreaks", static_cast<double>(budget - chosen.size()));
  for (Control quiet(&control); chosen.size() < budget;
       control.advance(static_cast<double>(at_a_time))) {
    try {
      guarded.starts = with_nodes(plan.starts, chosen, *plan.process.model.immune);
      guarded.seed = Random(plan.seed, "transmission trees", chosen.size()).next();
      TransmissionForest forest = grow_forest(guarded, quiet);
      take_highest(forest, guarded, std::min<std::size_t>(chosen.size() + at_a_time, budget),
                   chosen);
    } catch (const InputError&) {
      return std::nullopt;
    }
  }
  return chosen;
}

}  // namespace netspread
