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

namespace netspread {

using State = std::uint8_t;
inline constexpr std::size_t max_states = 32;
inline constexpr std::size_t max_reactions = 256;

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
enum class Rule { reactions, linear_threshold, bitstring };

/// A model as a person writes it, in a file or as a preset. Only states and reactions are needed.
struct ModelText {
  std::vector<std::string> states;
  std::vector<std::string> reactions;
  std::vector<std::string> infected;
  std::vector<std::string> start;
  std::string immune;
  std::map<std::string, std::string> parameters;
  Rule rule = Rule::reactions;
};

/// `from + by -> to + by : value`, `from -> to : value` or `from -> to : after value`.
struct Reaction {
  State from = 0;
  State to = 0;
  std::optional<State> by;
  bool after = false;    // the value is a period, not a chance or rate
  std::string value;     // the name of a parameter, or a value written in place
  bool crossed = false;  // `by` is written first on one side, and second on the other
};

struct Model {
  std::string name;
  std::vector<std::string> states;  // nodes start in the first, unless chosen otherwise
  std::vector<Reaction> reactions;
  std::vector<State> start;     // where the first --infect puts nodes, the second, and so on
  std::optional<State> immune;  // where --immune puts them
  std::uint32_t infected_states = 0;
  std::map<std::string, std::string> defaults;  // a value, or the name of another parameter
  Rule rule = Rule::reactions;

  bool infected(State state) const { return ((infected_states >> state) & 1) != 0; }
  /// Whether it is a contact that takes a node from a healthy state to an infected one.
  bool infects(const Reaction& reaction) const {
    return reaction.by && !infected(reaction.from) && infected(reaction.to);
  }
  /// Whether a node in this state can infect others.
  bool infectious(State state) const;
  /// Refuses an unknown name.
  State state(std::string_view state_name, std::string_view where) const;
};

/// Checks the text and fills in what it leaves out. Messages start with `name`.
Model build_model(const ModelText& text, const std::string& name);

/// Says how a person's model was read, wherever another reading was open.
void note_readings(const ModelText& text, const Model& model, Warnings& warnings);

/// Whether a reaction's value is the name of a parameter.
bool is_name(std::string_view text);

}  // namespace netspread
