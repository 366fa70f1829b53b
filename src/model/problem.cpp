#include "model/problem.hpp"

namespace netspread {

StateGraph Problem::state_graph() const {
  StateGraph graph(process);
  for (const Policy& policy : policies.list) {
    for (const auto [from, to] : policy.moves) graph.allow(from, to);
  }

  return graph;
}

bool Problem::can_go_on_for_ever() const {
  StateGraph graph(process);
  for (const Policy& policy : policies.list) {
    for (const auto [from, to] : policy.moves) {
      if (policy.is_endless()) graph.allow(from, to);
    }
  }
  return graph.has_circle();
}

}  // namespace netspread
