// A compartment model as data: states, and reactions that move a node between them.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "model/value.hpp"

namespace netspread {

using State = std::uint8_t;
inline constexpr std::size_t max_states = 32;
inline constexpr std::size_t max_reactions = 256;

inline constexpr std::size_t max_totals = 32;
inline constexpr std::size_t max_branches = 64;
/// Where a State is a destination, those from this one on stand for Model::branches.
inline constexpr State first_branch = 64;

constexpr bool is_branch(State destination) {
  return destination >= first_branch;
}

/// The states 0 to count - 1, to loop over.
inline std::span<const State> states_below(std::size_t count) {
  static constexpr auto all = [] {
    std::array<State, 256> states{};
    for (std::size_t i = 0; i < states.size(); ++i) states[i] = static_cast<State>(i);
    return states;
  }();
  return {all.data(), count};
}

/// A bit for each state.
using StateSet = std::uint32_t;

constexpr StateSet only(State state) {
  return StateSet{1} << state;
}

constexpr bool contains(StateSet set, State state) {
  return (set & only(state)) != 0;
}

/// What moves nodes. Two presets follow a rule of their own, and have no reactions.
enum class Dynamics { reactions, linear_threshold, bitstring };

/// `from + by -> to + by : value`, `from -> to : value` or `from -> to : after value`.
struct Reaction {
  State from = 0;
  State to = 0;
  std::optional<State> inducer;
  bool after = false;    // the value is a period, not a chance or rate
  Value value;           // a parameter, or a value written in place
  bool crossed = false;  // `inducer` is written first on one side, and second on the other
};

/// A destination that at once sends a node on, by one of its ways.
struct Branch {
  struct Way {
    State to;  // perhaps another branch
    Value probability;
  };
  std::string name;
  std::vector<Way> ways;
  StateSet states = 0;  // in which it can end
};

/// A sum of states.
struct Total {
  std::string name;
  StateSet states = 0;
};

struct Model {
  std::string name;
  std::vector<std::string> states;  // nodes start in the first, unless chosen otherwise
  std::vector<Reaction> reactions;
  std::vector<State> start;     // where the first --infect puts nodes, the second, and so on
  std::optional<State> immune;  // where --immune puts them
  std::uint32_t infected_states = 0;
  std::map<std::string, Value> defaults;
  Dynamics dynamics = Dynamics::reactions;

  std::vector<Branch> branches;
  std::vector<Total> totals;
  std::vector<Value> other_values;  // of policies and starts, which may name parameters too

  /// The states that a destination leads to.
  StateSet states_of(State to) const {
    return is_branch(to) ? branches[to - first_branch].states : only(to);
  }
  bool has_reactions() const { return dynamics == Dynamics::reactions; }
  /// A branch counts if any of its states does.
  bool infected(State state) const { return (infected_states & states_of(state)) != 0; }
  /// Whether it is a contact that takes a node from a healthy state to an infected one.
  bool infects(const Reaction& reaction) const {
    return reaction.inducer && !infected(reaction.from) && infected(reaction.to);
  }
  /// Whether a node in this state can infect others.
  bool infectious(State state) const;
  StateSet infectious_states() const;
  /// Refuses an unknown name.
  State state(std::string_view state_name, std::string_view where) const;
  /// A state or a branch.
  State destination(std::string_view destination_name, std::string_view where) const;
};

/// Refuses names that can't be those of states. Messages start with the model's `name`.
void check_states(const std::vector<std::string>& states, const std::string& name);

/// Finds the states in which each branch can end. Refuses branches that go round in a circle.
void close_branches(Model& model);

/// Works out the infected states and the start, unless the model has them, and checks all three
/// kinds of special state.
void complete_model(Model& model);

/// Notes the infected states that complete_model() found, if another reading was open.
void note_infected_states(const Model& model, Warnings& warnings);

/// Immune nodes start in R. A model without a healthy R gets a state for them that nobody leaves.
void provide_immune_state(Model& model);

/// Whether it could name a state or a parameter.
bool is_name(std::string_view text);

}  // namespace netspread
