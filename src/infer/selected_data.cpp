#include "infer/selected_data.hpp"

#include "base/text.hpp"
#include "infer/stay_law.hpp"
#include "network/components.hpp"

namespace netspread {
namespace {

using MoveKind = std::pair<State, State>;

struct SeenStay {
  NodeId node;
  State state;
  double length;
};

std::vector<SeenStay> stays_in(const EventList& list, const Plan& plan, std::set<MoveKind>& moves) {
  std::vector<SeenStay> stays;
  auto event = list.events.begin();
  for (NodeId node = 0; node < plan.network().node_count(); ++node) {
    State state = 0;
    double since = 0;
    for (; event != list.events.end() && event->node == node; ++event) {
      if (event->time > 0) moves.emplace(state, event->to);
      stays.push_back({node, std::exchange(state, event->to), event->time - since});
      since = event->time;
    }
    stays.push_back({node, state, *plan.until - since});
  }
  return stays;
}

/// For each kind of move that needs no neighbour, about minus the log of the chance that none is
/// made.
std::map<MoveKind, double> hazards_of_moves(const Process& process,
                                            std::span<const SeenStay> stays) {
  const StayLaws laws(process);
  std::map<MoveKind, double> hazards;
  for (const auto& [node, state, length] : stays) {
    const StayLaw& law = laws.of(node, state);
    for (const StayLaw::Way& way : law.ways) {
      if (length == 0 || (way.spontaneous == 0 && way.by_period == 0)) continue;
      const double ended = way.by_period > 0 ? 1 - law.outlasts(length) : 0;
      hazards[{state, way.to}] +=
          length * as_hazard(way.spontaneous, process.time) + step_hazard(ended * way.by_period);
    }
  }
  return hazards;
}

}  // namespace

void refuse_unlisted_moves(const OpenPlan& open, const EventList& list) {
  constexpr double least_chance = 0.02;
  std::set<MoveKind> seen;
  const std::vector<SeenStay> stays = stays_in(list, open.plan, seen);
  std::map<MoveKind, double> unseen = hazards_of_moves(open.plan.process, stays);
  std::erase_if(unseen, [&](const auto& kind) { return seen.contains(kind.first); });
  if (unseen.empty()) return;
  // The chance that there is none, over the prior, by a Latin hypercube.
  const std::size_t draws = stays.size() > 100'000 ? 32 : 256;
  std::vector<Tuple> columns;
  Random random(0, "unlisted moves");
  for (const Unknown& unknown : open.unknowns) {
    Tuple& values = columns.emplace_back();
    for (std::size_t draw = 0; draw < draws; ++draw)
      values.push_back(
          unknown.quantile((static_cast<double>(draw) + 0.5) / static_cast<double>(draws)));
    random.shuffle(values);
  }
  for (auto& kind : unseen) kind.second = 0;
  double tried = 0;
  Plan plan = open.plan;
  for (std::size_t draw = 0; draw < draws; ++draw) {
    Tuple values;
    for (const Tuple& column : columns) values.push_back(column[draw]);
    try {
      open.rebind(plan, values);
    } catch (const InputError&) {
      continue;  // They are cut from the prior.
    }
    ++tried;
    std::map<MoveKind, double> hazards = hazards_of_moves(plan.process, stays);
    for (auto& [kind, chances] : unseen) chances += std::exp(-hazards[kind]);
  }
  const std::vector<std::string>& names = plan.process.model.states;
  for (const auto& [kind, chances] : unseen) {
    if (chances >= least_chance * tried) continue;
    refuse(
        "{}: no node goes from {} to {}, though by the model some would. --events needs every "
        "change "
        "of state. If those moves went unseen, use --observed, with a row for each case's state at "
        "its onset and a row for the step before; if there were none, take the move out of the "
        "model",
        list.file, names[kind.first], names[kind.second]);
  }
}

void refuse_recruited_households(const Plan& plan, const Observations& data,
                                 const Control& control) {
  constexpr std::size_t many = 10;
  const Model& model = plan.process.model;
  const auto starts_by_chance = [&](const InitialConditions::Draw& draw) {
    return model.infected(draw.state) && draw.selector.chances;
  };
  if (std::ranges::none_of(plan.starts.draws, starts_by_chance) ||
      !plan.starts.fixed_in(model.infected_states).empty())
    return;
  const Components households = find_components(plan.network(), control);
  std::set<NodeId> observed, with_case;
  for (const Observation& row : data.rows) {
    observed.insert(households.of_node[row.node]);
    if (row.shows_case()) with_case.insert(households.of_node[row.node]);
  }
  if (observed.size() < many || with_case.size() < observed.size()) return;
  refuse(
      "{}: each of the {} households has a case, as if they were recruited through one, and "
      "chance: "
      "would take that for a high risk from outside. List each household's first case in a file, "
      "and "
      "give it as --infect file:PATH",
      data.file, readable(static_cast<double>(observed.size())));
}

}  // namespace netspread
