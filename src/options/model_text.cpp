#include "options/model_text.hpp"
#include "options/values.hpp"

namespace netspread {
namespace {

Value read_value_or_name(std::string_view text, std::string source) {
  Value value = read_value(text, std::move(source));
  if (is_name(text)) value.form = Value::Parameter();
  return value;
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
    reaction.inducer = before[i];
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
  reaction.value = read_value_or_name(trim(value.substr(reaction.after ? 6 : 0)), model.name);
  if (before.size() == 2) assign_roles(reaction, before, after, where);
  if (reaction.from == reaction.to) refuse("{}: it changes nothing", where);
  if (reaction.inducer && reaction.after)
    refuse("{}: a contact can't come 'after' a period", where);
  return reaction;
}

}  // namespace

Model build_model(const ModelText& text, const std::string& name, Warnings& warnings) {
  check_states(text.states, name);
  if ((text.reactions.empty() && text.dynamics == Dynamics::reactions) ||
      text.reactions.size() > max_reactions) {
    refuse("{}: a model needs 1 to {} reactions, not {}", name, max_reactions,
           text.reactions.size());
  }
  Model model{.name = name, .states = text.states, .dynamics = text.dynamics};
  for (const auto& [parameter, value] : text.parameters) {
    model.defaults[parameter] = read_value_or_name(value, "parameter " + parameter);
  }
  for (const std::string& written : text.reactions) {
    const Reaction& reaction = model.reactions.emplace_back(read_reaction(written, model));
    if (!reaction.crossed) continue;
    warnings.add("{}: {} was read as moving a node from {} to {}, while its neighbour stays in {}",
                 name, quote(written), model.states[reaction.from], model.states[reaction.to],
                 model.states[*reaction.inducer]);
  }
  for (const std::string& state : text.infected)
    model.infected_states |= only(model.state(state, name + ", infected"));
  for (const std::string& state : text.start)
    model.start.push_back(model.state(state, name + ", start"));
  if (!text.immune.empty()) model.immune = model.state(text.immune, name + ", immune");
  complete_model(model);
  if (text.infected.empty()) note_infected_states(model, warnings);
  return model;
}

}  // namespace netspread
