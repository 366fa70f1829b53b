#include "options/model_text.hpp"
#include <algorithm>
#include "options/values.hpp"

namespace netspread {
namespace {

std::vector<State> read_side(std::string_view text, const Model& model, const std::string& where) {
  std::vector<State> states;
  for (const std::string& name : split(text, '+')) states.push_back(model.destination(name, where));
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
  if (std::ranges::any_of(before, is_branch))
    refuse("{}: a branch takes no time, so no node is ever in one; write it after the arrow",
           where);
  if (reaction.from == reaction.to) refuse("{}: it changes nothing", where);
  if (contains(model.states_of(reaction.to), reaction.from)) {
    refuse("{}: the branch leads back to {}; leave that way out, and lower the reaction's value",
           where, model.states[reaction.from]);
  }
  if (reaction.inducer && reaction.after)
    refuse("{}: a contact can't come 'after' a period", where);
  return reaction;
}

void check_new_name(const std::string& name, std::string_view kind, const Model& model) {
  if (!is_name(name) || name.size() > 64) {
    refuse("{}: {} can't name a {}; use up to 64 letters, digits and _, a letter first", model.name,
           quote(name), kind);
  }
  if (std::ranges::count(model.states, name) +
          std::ranges::count(model.branches, name, &Branch::name) >
      0) {
    refuse("{}: {} names a state or branch already; rename the {}", model.name, quote(name), kind);
  }
}

void read_branches(const ModelText& text, Model& model) {
  if (text.branches.size() > max_branches)
    refuse("{}: a model may have at most {} branches", model.name, max_branches);
  for (const auto& entry : text.branches) {
    check_new_name(entry.first, "branch", model);
    model.branches.push_back({entry.first});
  }
  for (std::size_t index = 0; index < text.branches.size(); ++index) {
    const auto& [name, ways] = text.branches[index];
    const std::string where = fmt::format("{}, branch {}", model.name, name);
    if (ways.empty()) refuse("{}: give its ways, like {} = {{ A = 0.4, I = 0.6 }}", where, name);
    for (const auto& [to, chance] : ways)
      model.branches[index].ways.push_back(
          {model.destination(to, where), read_value_or_name(chance, where)});
  }
  close_branches(model);
}

void read_totals(const ModelText& text, Model& model) {
  if (text.totals.size() > max_totals)
    refuse("{}: a model may have at most {} totals", model.name, max_totals);
  for (const auto& [name, states] : text.totals) {
    check_new_name(name, "total", model);
    const std::string where = fmt::format("{}, total {}", model.name, name);
    if (states.empty()) refuse("{}: list its states", where);
    Total& total = model.totals.emplace_back(Total{name});
    for (const std::string& state : states) total.states |= only(model.state(state, where));
  }
}

void refuse_unused_branches(const Model& model) {
  std::set<State> used;
  for (const Reaction& reaction : model.reactions) used.insert(reaction.to);
  for (const Branch& branch : model.branches) {
    for (const Branch::Way& way : branch.ways) used.insert(way.to);
  }
  for (const Branch& branch : model.branches) {
    if (!used.contains(model.destination(branch.name, "")))
      refuse("{}: no reaction leads to the branch {}", model.name, branch.name);
  }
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
  read_branches(text, model);
  read_totals(text, model);
  for (const std::string& written : text.reactions) {
    const Reaction& reaction = model.reactions.emplace_back(read_reaction(written, model));
    if (!reaction.crossed) continue;
    warnings.add("{}: {} was read as moving a node from {} to {}, while its neighbour stays in {}",
                 name, quote(written), model.states[reaction.from],
                 is_branch(reaction.to) ? model.branches[reaction.to - first_branch].name
                                        : model.states[reaction.to],
                 model.states[*reaction.inducer]);
  }
  for (const std::string& state : text.infected)
    model.infected_states |= only(model.state(state, name + ", infected"));
  for (const std::string& state : text.start)
    model.start.push_back(model.state(state, name + ", start"));
  if (!text.immune.empty()) model.immune = model.state(text.immune, name + ", immune");
  refuse_unused_branches(model);
  complete_model(model);
  if (text.infected.empty()) note_infected_states(model, warnings);
  return model;
}

}  // namespace netspread
