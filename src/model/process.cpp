#include "model/process.hpp"

#include <algorithm>
#include <bit>

#include "base/text.hpp"
#include "model/state_graph.hpp"

namespace netspread {
namespace {

constexpr double one_but_for_rounding = 1 + 1e-12;
constexpr std::string_view use_rates =
    "in discrete time values are chances per step; for rates, use --time continuous";

void check_induced(const InducedTransition& transition) {
  const Network& network = *transition.network;
  if (transition.arc_betas.empty()) {
    if (transition.node_bound() <= one_but_for_rounding) return;
    if (transition.infectivity.max() == 1 && transition.susceptibility.max() == 1 &&
        transition.infectivity.uniform() && transition.susceptibility.uniform()) {
      refuse("{} is {}, which is above 1: {}", transition.parameter, transition.beta, use_rates);
    }
  }
  network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    const double chance = transition.strength(source, target, arc);
    if (chance <= one_but_for_rounding) return;
    refuse(
        "the chance from node {} to node {} is {:g}, which is above 1 ({} {:g} x infectivity "
        "{:g} x susceptibility {:g}): {}",
        quote(network.labels[source]), quote(network.labels[target]), chance, transition.parameter,
        transition.arc_betas.empty() ? transition.beta : transition.arc_betas[arc],
        transition.infectivity[source], transition.susceptibility[target], use_rates);
  });
}

void check_spontaneous(const Process& process, State state) {
  std::vector<const SpontaneousTransition*> spontaneous;
  double highest = 0;
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (transition.from != state) continue;
    spontaneous.push_back(&transition);
    highest += transition.value.max();
  }
  if (highest <= one_but_for_rounding) return;
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    double total = 0;
    for (const SpontaneousTransition* transition : spontaneous) total += transition->value[node];
    if (total <= one_but_for_rounding) continue;
    std::vector<std::string> terms;
    terms.reserve(spontaneous.size());
    for (const SpontaneousTransition* transition : spontaneous) {
      terms.push_back(fmt::format("{} {:g}", transition->parameter, transition->value[node]));
    }
    refuse("the chance that node {} leaves {} is above 1 ({}): {}",
           quote(process.network->labels[node]), process.model.states[state], join(terms, " + "),
           use_rates);
  }
}

void check_rates(const Process& process) {
  const auto check = [](const std::string& parameter, double highest) {
    if (highest == 0 || (highest >= 1e-100 && highest <= 1e300)) return;
    refuse(
        "{} gives a rate of {:g}, but rates must be 0 or from 1e-100 to 1e300; use another unit of "
        "time",
        parameter, highest);
  };
  for (const InducedTransition& transition : process.induced) {
    check(transition.parameter,
          transition.layers.empty() ? transition.node_bound() : transition.bound());
  }
  for (const SpontaneousTransition& transition : process.spontaneous)
    check(transition.parameter, transition.value.max());
}

}  // namespace

bool Process::can_go_on_for_ever() const {
  return StateGraph(*this).has_circle();
}

bool Process::has_competing(State from) const {
  std::set<State> destinations;
  for (const InducedTransition& transition : induced) {
    if (transition.from == from) destinations.insert(transition.to);
  }
  return destinations.size() > 1;
}

bool Process::can_enter(State state) const {
  return contains(StateGraph(*this).entered(), state);
}

void Process::check_probabilities() const {
  if (time == Time::continuous) return check_rates(*this);
  const auto by_layer =
      network->layers.empty() ? std::vector<InducedTransition>() : split_by_layer(*this);
  for (const InducedTransition& transition : network->layers.empty() ? induced : by_layer)
    check_induced(transition);
  for (const State state : states_below(state_count())) check_spontaneous(*this, state);
}

bool Process::is_sis() const {
  if (induced.size() != 1 || spontaneous.size() != 1 || !sojourns.empty()) {
    return false;
  }
  const InducedTransition& transition = induced[0];
  return transition.from == 0 && transition.inducer == transition.to &&
         spontaneous[0].from == transition.to && spontaneous[0].to == 0;
}

double Process::leaving(NodeId node, State state) const {
  double total = 0;
  for (const SpontaneousTransition& transition : spontaneous)
    total += transition.from == state ? transition.value[node] : 0;
  return total;
}

std::vector<InducedTransition> split_by_layer(const Process& process) {
  if (process.network->layers.empty()) return process.induced;
  std::vector<InducedTransition> split;
  for (const InducedTransition& whole : process.induced) {
    for (std::uint32_t layer = 0; layer < whole.layers.size(); ++layer) {
      split.push_back({whole.of_layer(layer), whole.from, whole.inducer, whole.to, whole.parameter,
                       whole.follows, whole.dependences, whole.origin, layer});
    }
  }
  return split;
}

std::vector<StateTransitions> transitions_by_state(const Process& process) {
  std::vector<StateTransitions> states(process.state_count());
  for (const InducedTransition& transition : process.induced) {
    states[transition.inducer].induces.push_back(
        static_cast<std::uint8_t>(process.index_of(transition)));
    states[transition.from].can_be_induced = true;
    states[transition.from].has_competing = process.has_competing(transition.from);
  }
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (transition.value.max() > 0) states[transition.from].spontaneous.push_back(&transition);
  }
  for (const Sojourn& sojourn : process.sojourns) states[sojourn.from].sojourn = &sojourn;
  return states;
}

}  // namespace netspread
