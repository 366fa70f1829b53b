#include "infer/histories/evidence.hpp"

#include "base/text.hpp"
#include "model/state_graph.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {
namespace {

StateSet start_states_of(NodeId node, const InitialConditions& starts) {
  StateSet states = only(starts.fixed[node]);
  for (const InitialConditions::Draw& draw : starts.draws)
    states |= std::ranges::binary_search(draw.selector.candidates, node) ? only(draw.state) : 0;
  return states;
}

std::string state_names(StateSet states, const Model& model) {
  std::vector<std::string> names;
  for (const State state : states_below(model.states.size())) {
    if (contains(states, state)) names.push_back(model.states[state]);
  }
  return join(names, " or ");
}

}  // namespace

Evidence::Evidence(const Plan& plan, const Observations& data, double horizon)
    : file(data.file), until(horizon), is_movable(plan.network().node_count()) {
  const StateGraph graph(plan.process);
  StateSet lasting = 0;
  const std::vector<StateTransitions> transitions = transitions_by_state(plan.process);
  for (const State state : states_below(transitions.size()))
    lasting |= transitions[state].leaves() ? 0 : only(state);
  auto seen = data.rows.begin();
  for (NodeId node = 0; node < is_movable.size(); ++node) {
    firsts_.push_back(rows_.size());
    StateSet possible = start_states_of(node, plan.starts);
    double time = 0;
    for (; seen != data.rows.end() && seen->node == node; ++seen) {
      if (std::exchange(time, seen->time) < seen->time) possible = graph.reached(possible);
      if (time > until) possible &= lasting;
      if ((possible & seen->allowed()) == 0) {
        refuse(
            "{}, line {}: node {} can only be in {} then, by the model, the starts and its earlier "
            "rows; correct the row{}",
            file, seen->line, quote(plan.network().labels[node]),
            state_names(possible, plan.process.model),
            seen->is_test ? ", or allow for false results with --test" : "");
      }
      possible &= seen->allowed();
      rows_.push_back({*seen, possible, graph.reached(possible)});
      rows_.back().time = std::min(time, until);
    }
    is_movable[node] = time < until || possible != only(0);
    if (is_movable[node]) movable.push_back(node);
  }
  firsts_.push_back(rows_.size());
  list_neighbours(plan.network());
}

void Evidence::list_neighbours(const Network& network) {
  std::vector<NodeId> both;
  for (NodeId node = 0; node < network.node_count(); ++node) {
    both.clear();
    if (is_movable[node])
      std::ranges::set_union(network.out[node], network.in()[node], std::back_inserter(both));
    std::ranges::copy_if(both, std::back_inserter(neighbours.ends),
                         [&](NodeId other) { return is_movable[other]; });
    neighbours.offsets.push_back(static_cast<ArcId>(neighbours.ends.size()));
  }
}

const Evidence::Row* Evidence::requirement(NodeId node) const {
  for (const Row& row : of(node)) {
    if (!contains(row.possible, 0)) return &row;
  }
  return nullptr;
}

std::vector<NodeId> hops_from(NodeId node, const Adjacency& neighbours) {
  std::vector<NodeId> hops(neighbours.node_count(), no_node), queue = {node};
  hops[node] = 0;
  for (std::size_t next = 0; next < queue.size(); ++next) {
    for (const NodeId other : neighbours[queue[next]]) {
      if (hops[other] != no_node) continue;
      hops[other] = hops[queue[next]] + 1;
      queue.push_back(other);
    }
  }
  return hops;
}

}  // namespace netspread
