#include "model/process.hpp"

#include <algorithm>
#include <bit>

#include "base/text.hpp"

namespace netspread {
namespace {

constexpr double one_but_for_rounding = 1 + 1e-12;
constexpr std::string_view use_rates =
    "in discrete time values are chances per step; for rates, use --time continuous";

/// For each state, the set of states that one reaction can lead to from there.
std::vector<std::uint32_t> next_states(const Process& process) {
  std::vector<std::uint32_t> next(process.state_count());
  for (const Contact& contact : process.contacts) next[contact.from] |= 1U << contact.to;
  for (const Stay& stay : process.stays) next[stay.from] |= 1U << stay.to;
  for (const Exit& exit : process.exits) {
    if (exit.value.max() > 0) next[exit.from] |= 1U << exit.to;
  }
  return next;
}

void check_contact(const Contact& contact, const Network& network) {
  const double highest = contact.beta * contact.infectivity.max() * contact.susceptibility.max();
  if (contact.arc_betas.empty()) {
    if (highest <= one_but_for_rounding) return;
    if (contact.infectivity.max() == 1 && contact.susceptibility.max() == 1 &&
        contact.infectivity.uniform() && contact.susceptibility.uniform()) {
      refuse("{} is {}, which is above 1: {}", contact.parameter, contact.beta, use_rates);
    }
  }
  for (NodeId source = 0; source < network.node_count(); ++source) {
    for (ArcId arc = network.out.offsets[source]; arc < network.out.offsets[source + 1]; ++arc) {
      const NodeId target = network.out.ends[arc];
      const double chance = contact.strength(source, target, arc);
      if (chance <= one_but_for_rounding) continue;
      refuse(
          "the chance from node {} to node {} is {:g}, which is above 1 ({} {:g} x infectivity "
          "{:g} x susceptibility {:g}): {}",
          quote(network.labels[source]), quote(network.labels[target]), chance, contact.parameter,
          contact.arc_betas.empty() ? contact.beta : contact.arc_betas[arc],
          contact.infectivity[source], contact.susceptibility[target], use_rates);
    }
  }
}

void check_exits(const Process& process, State state) {
  std::vector<const Exit*> exits;
  double highest = 0;
  for (const Exit& exit : process.exits) {
    if (exit.from != state) continue;
    exits.push_back(&exit);
    highest += exit.value.max();
  }
  if (highest <= one_but_for_rounding) return;
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    double total = 0;
    for (const Exit* exit : exits) total += exit->value[node];
    if (total <= one_but_for_rounding) continue;
    std::vector<std::string> terms;
    terms.reserve(exits.size());
    for (const Exit* exit : exits) {
      terms.push_back(fmt::format("{} {:g}", exit->parameter, exit->value[node]));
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
  for (const Contact& contact : process.contacts) {
    check(contact.parameter,
          contact.beta * contact.infectivity.max() * contact.susceptibility.max());
  }
  for (const Exit& exit : process.exits) check(exit.parameter, exit.value.max());
}

}  // namespace

bool Process::can_go_on_for_ever() const {
  std::vector<std::uint32_t> reach = next_states(*this);
  for (std::size_t via = 0; via < reach.size(); ++via) {
    for (std::uint32_t& reached : reach) {
      if (((reached >> via) & 1) != 0) reached |= reach[via];
    }
  }
  for (std::size_t state = 0; state < reach.size(); ++state) {
    if (((reach[state] >> state) & 1) != 0) return true;
  }
  return false;
}

bool Process::contested(State from) const {
  std::uint32_t destinations = 0;
  for (const Contact& contact : contacts) {
    if (contact.from == from) destinations |= 1U << contact.to;
  }
  return std::popcount(destinations) > 1;
}

bool Process::can_enter(State state) const {
  const std::vector<std::uint32_t> next = next_states(*this);
  return std::any_of(next.begin(), next.end(),
                     [&](std::uint32_t states) { return ((states >> state) & 1) != 0; });
}

bool Process::can_leave(State state) const {
  return next_states(*this)[state] != 0;
}

void Process::check_chances() const {
  if (time == Time::continuous) return check_rates(*this);
  for (const Contact& contact : contacts) check_contact(contact, *network);
  for (const State state : states_below(state_count())) check_exits(*this, state);
}

}  // namespace netspread
