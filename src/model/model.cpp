#include "model/model.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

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

std::vector<State> read_side(std::string_view text, const Model& model, const std::string& where) {
  std::vector<State> states;
  for (const std::string& name : split(text, '+')) states.push_back(model.state(name, where));
  return states;
}

/// The state that stands on both sides is the neighbour, in whichever order they are written.
void assign_roles(Reaction& reaction, const std::vector<State>& before,
                  const std::vector<State>& after, const std::string& where) {
  if (before[0] != before[1] && before[0] == after[1] && before[1] == after[0]) {
    refuse("{}: it would move both nodes at once, but a contact moves only one", where);
  }
  for (const auto& [i, j] : {std::pair(1, 1), {0, 0}, {1, 0}, {0, 1}}) {
    if (before[i] != after[j]) continue;
    reaction.by = before[i];
    reaction.from = before[1 - i];
    reaction.to = after[1 - j];
    reaction.crossed = i != j;
    return;
  }
  refuse("{}: a contact moves one node, so one state must stand on both sides", where);
}

Reaction read_reaction(std::string_view text, const Model& model) {
  const std::string where = fmt::format("{}, reaction {}", model.name, quote(text));
  const std::size_t arrow = text.find("->");
  const std::size_t colon = text.find(':');
  const auto malformed = [&] {
    refuse("{}: write it like 'S + I -> I + I : beta' or 'I -> R : gamma'", where);
  };
  if (colon == std::string_view::npos || arrow > colon) malformed();
  const auto before = read_side(text.substr(0, arrow), model, where);
  const auto after = read_side(text.substr(arrow + 2, colon - arrow - 2), model, where);
  std::string_view value = trim(text.substr(colon + 1));
  if (before.size() != after.size() || before.empty() || before.size() > 2 || value.empty()) {
    malformed();
  }
  Reaction reaction{.from = before[0], .to = after[0], .after = value.starts_with("after ")};
  reaction.value = trim(value.substr(reaction.after ? 6 : 0));
  if (before.size() == 2) assign_roles(reaction, before, after, where);
  if (reaction.from == reaction.to) refuse("{}: it changes nothing", where);
  if (reaction.by && reaction.after) refuse("{}: a contact can't come 'after' a period", where);
  return reaction;
}

/// The states that pull nodes out of the first state, and those on the way from there to them.
std::uint32_t infer_infected(const Model& model) {
  std::uint32_t infected = 0;
  for (const Reaction& reaction : model.reactions) {
    if (reaction.by && reaction.from == 0) infected |= 1U << *reaction.by | 1U << reaction.to;
  }
  for (std::size_t round = 0; round < model.states.size(); ++round) {
    for (const Reaction& in : model.reactions) {
      for (const Reaction& out : model.reactions) {
        const bool between = ((infected >> in.from) & (infected >> out.to) & 1) != 0;
        if (between && in.to == out.from && in.to != 0 && !out.by) infected |= 1U << in.to;
      }
    }
  }
  return infected & ~1U;
}

void assign_special_states(Model& model, const ModelText& text) {
  for (const std::string& name : text.infected) {
    model.infected_states |= 1U << model.state(name, model.name + ", infected");
  }
  if (text.infected.empty()) model.infected_states = infer_infected(model);
  if (model.infected_states == 0 || model.infected(0)) {
    refuse(
        "{}: list the healthy state first, and name the others that count as infected, like "
        "infected = [\"I\"]",
        model.name);
  }
  for (const std::string& name : text.start) {
    model.start.push_back(model.state(name, model.name + ", start"));
    if (!model.infected(model.start.back())) {
      refuse("{}: the start {} is not an infected state", model.name, quote(name));
    }
  }
  for (const bool infectious_only : {true, false}) {
    for (State state = 0; model.start.empty() && state < model.states.size(); ++state) {
      if (model.infected(state) && (model.infectious(state) || !infectious_only)) {
        model.start.push_back(state);
      }
    }
  }
  if (text.immune.empty()) return;
  model.immune = model.state(text.immune, model.name + ", immune");
  if (*model.immune == 0 || model.infected(*model.immune)) {
    refuse("{}: the immune state can't be the first state or an infected one", model.name);
  }
}

/// Whether every contact infects, and every infected state is infectious or leads to one that is.
bool infected_states_are_plain(const Model& model) {
  StateSet leading = 0;
  for (const Reaction& reaction : model.reactions) {
    if (reaction.by && !model.infects(reaction)) return false;
    if (reaction.by) leading |= only(*reaction.by);
  }
  for (std::size_t round = 0; round < model.states.size(); ++round) {
    for (const Reaction& reaction : model.reactions) {
      if (!reaction.by && contains(leading, reaction.to)) leading |= only(reaction.from);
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

bool Model::infectious(State state) const {
  if (rule != Rule::reactions) return infected(state);
  return std::any_of(reactions.begin(), reactions.end(), [&](const Reaction& reaction) {
    return infects(reaction) && reaction.by == state;
  });
}

State Model::state(std::string_view state_name, std::string_view where) const {
  const auto found = std::find(states.begin(), states.end(), state_name);
  if (found == states.end()) {
    refuse("{}: {} is not a state; the model has {}", where, quote(state_name), join(states));
  }
  return static_cast<State>(found - states.begin());
}

Model build_model(const ModelText& text, const std::string& name) {
  check_states(text.states, name);
  if ((text.reactions.empty() && text.rule == Rule::reactions) ||
      text.reactions.size() > max_reactions) {
    refuse("{}: a model needs 1 to {} reactions, not {}", name, max_reactions,
           text.reactions.size());
  }
  Model model{.name = name, .states = text.states, .defaults = text.parameters, .rule = text.rule};
  for (const std::string& reaction : text.reactions) {
    model.reactions.push_back(read_reaction(reaction, model));
  }
  assign_special_states(model, text);
  return model;
}

void note_readings(const ModelText& text, const Model& model, Warnings& warnings) {
  for (std::size_t i = 0; i < model.reactions.size(); ++i) {
    const Reaction& reaction = model.reactions[i];
    if (!reaction.crossed) continue;
    warnings.add("{}: {} was read as moving a node from {} to {}, while its neighbour stays in {}",
                 model.name, quote(text.reactions[i]), model.states[reaction.from],
                 model.states[reaction.to], model.states[*reaction.by]);
  }
  if (!text.infected.empty() || infected_states_are_plain(model)) return;
  std::vector<std::string> infected;
  for (const State state : states_below(model.states.size())) {
    if (model.infected(state)) infected.push_back(model.states[state]);
  }
  warnings.add(
      "{}: the states taken as infected are {}; to choose them, add a line like "
      "infected = [\"{}\"]",
      model.name, join(infected), model.states[model.start[0]]);
}

}  // namespace netspread
