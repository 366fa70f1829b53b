#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

/// The states that pull nodes out of the first state, and those on the way from there to them.
std::uint32_t infer_infected(const Model& model) {
  std::uint32_t infected = 0;
  for (const Reaction& reaction : model.reactions) {
    if (reaction.inducer && reaction.from == 0)
      infected |= only(*reaction.inducer) | model.states_of(reaction.to);
  }
  for (std::size_t round = 0; round < model.states.size(); ++round) {
    for (const Reaction& in : model.reactions) {
      for (const Reaction& out : model.reactions) {
        const bool between =
            contains(infected, in.from) && (infected & model.states_of(out.to)) != 0;
        if (between && contains(model.states_of(in.to), out.from) && out.from != 0 && !out.inducer)
          infected |= only(out.from);
      }
    }
  }
  return infected & ~1U;
}

/// Whether every contact infects, and every infected state is infectious or leads to one that is.
bool infected_states_are_plain(const Model& model) {
  StateSet leading = 0;
  for (const Reaction& reaction : model.reactions) {
    if (reaction.inducer && !model.infects(reaction)) return false;
    if (reaction.inducer) leading |= only(*reaction.inducer);
  }
  for (std::size_t round = 0; round < model.states.size(); ++round) {
    for (const Reaction& reaction : model.reactions) {
      if (!reaction.inducer && (leading & model.states_of(reaction.to)) != 0)
        leading |= only(reaction.from);
    }
  }
  return (model.infected_states & ~leading) == 0;
}

}  // namespace

bool is_name(std::string_view text) {
  const auto part = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
  return !text.empty() && std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
         std::all_of(text.begin(), text.end(), part);
}

StateSet Model::infectious_states() const {
  StateSet found = 0;
  for (const State each : states_below(states.size())) found |= infectious(each) ? only(each) : 0;
  return found;
}

bool Model::infectious(State state) const {
  if (!has_reactions()) return infected(state);
  return std::any_of(reactions.begin(), reactions.end(), [&](const Reaction& reaction) {
    return infects(reaction) && reaction.inducer == state;
  });
}

State Model::state(std::string_view state_name, std::string_view where) const {
  const auto found = std::find(states.begin(), states.end(), state_name);
  if (found == states.end()) {
    refuse("{}: {} is not a state; the model has {}", where, quote(state_name), join(states));
  }
  return static_cast<State>(found - states.begin());
}

State Model::destination(std::string_view destination_name, std::string_view where) const {
  const auto found = std::ranges::find(branches, destination_name, &Branch::name);
  if (found == branches.end()) return state(destination_name, where);
  return static_cast<State>(first_branch + (found - branches.begin()));
}

void close_branches(Model& model) {
  const auto is_closed = [&](const Branch::Way& way) { return model.states_of(way.to) != 0; };
  for (std::size_t round = 0; round < model.branches.size(); ++round) {
    for (Branch& branch : model.branches) {
      if (!std::ranges::all_of(branch.ways, is_closed)) continue;
      for (const Branch::Way& way : branch.ways) branch.states |= model.states_of(way.to);
    }
  }
  for (const Branch& branch : model.branches) {
    if (branch.states == 0)
      refuse("{}: the branch {} leads round in a circle; end each way in a state", model.name,
             branch.name);
  }
}

void check_states(const std::vector<std::string>& states, const std::string& name) {
  if (states.size() < 2 || states.size() > max_states) {
    refuse("{}: a model needs 2 to {} states, not {}", name, max_states, states.size());
  }
  // Result tables have a column for each state, beside these.
  constexpr std::array<std::string_view, 5> taken = {"run", "ever_infected", "peak", "peak_time",
                                                     "end_time"};
  for (const std::string& state : states) {
    if (!is_name(state) || state.size() > 64) {
      refuse("{}: {} can't name a state; use up to 64 letters, digits and _, a letter first", name,
             quote(state));
    }
    if (std::count(states.begin(), states.end(), state) > 1) {
      refuse("{}: the state {} is listed twice", name, quote(state));
    }
    if (std::find(taken.begin(), taken.end(), state) != taken.end()) {
      refuse("{}: {} is a column of the results; rename that state", name, quote(state));
    }
  }
}

void complete_model(Model& model) {
  if (model.infected_states == 0) model.infected_states = infer_infected(model);
  if (model.infected_states == 0 || model.infected(0)) {
    refuse(
        "{}: list the healthy state first, and name the others that count as infected, like "
        "infected = [\"I\"]",
        model.name);
  }
  for (const State start : model.start) {
    if (model.infected(start)) continue;
    refuse("{}: the start {} is not an infected state", model.name, quote(model.states[start]));
  }
  for (const bool infectious_only : {true, false}) {
    for (State state = 0; model.start.empty() && state < model.states.size(); ++state) {
      if (model.infected(state) && (model.infectious(state) || !infectious_only))
        model.start.push_back(state);
    }
  }
  if (model.immune && (*model.immune == 0 || model.infected(*model.immune))) {
    refuse("{}: the immune state can't be the first state or an infected one", model.name);
  }
}

void note_infected_states(const Model& model, Warnings& warnings) {
  if (infected_states_are_plain(model)) return;
  std::vector<std::string> infected;
  for (const State state : states_below(model.states.size())) {
    if (model.infected(state)) infected.push_back(model.states[state]);
  }
  warnings.add(
      "{}: the states taken as infected are {}; to choose them, add a line like "
      "infected = [\"{}\"]",
      model.name, join(infected), model.states[model.start[0]]);
}

void provide_immune_state(Model& model) {
  if (model.immune) return;
  const auto named = [&](std::string_view name) {
    return static_cast<State>(std::find(model.states.begin(), model.states.end(), name) -
                              model.states.begin());
  };
  const State r = named("R");
  const bool has_r = r < model.states.size();
  if (has_r && r != 0 && !model.infected(r)) {
    model.immune = r;
    return;
  }
  if (has_r || model.states.size() == max_states) {
    refuse("--immune: say in {} where immune nodes start, like immune = \"V\"", model.name);
  }
  model.states.emplace_back("R");
  model.immune = r;
}

}  // namespace netspread
