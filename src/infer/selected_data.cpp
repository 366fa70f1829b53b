#include "infer/selected_data.hpp"

#include <boost/math/special_functions/gamma.hpp>
#include "base/text.hpp"
#include "infer/seen_stays.hpp"
#include "infer/stay_law.hpp"
#include "network/components.hpp"

namespace netspread {
namespace {

/// For each kind of move that needs no neighbour, about minus the log of the chance that none is
/// made.
std::map<MoveKind, double> hazards_of_moves(const Process& process,
                                            std::span<const SeenStays::Stay> stays) {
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

/// Of its members that have rows.
struct SeenHousehold {
  double members = 0, cases = 0;
};

std::vector<SeenHousehold> households_in(const Observations& data, const Components& households) {
  std::map<NodeId, bool> is_case;
  for (const Observation& row : data.rows) is_case[row.node] |= row.shows_case();
  std::vector<SeenHousehold> seen(households.sizes.size());
  for (const auto& [node, ill] : is_case) {
    ++seen[households.of_node[node]].members;
    seen[households.of_node[node]].cases += ill ? 1 : 0;
  }
  std::erase_if(seen, [](const SeenHousehold& each) { return each.members == 0; });
  return seen;
}

/// At a risk p from outside, m people have no case at least (1 - p) / (m p) times as often as just
/// one. The share who are cases bounds p.
bool lacks_escapes(std::span<const SeenHousehold> seen) {
  double members = 0, cases = 0, escaped = 0, singles = 0;
  for (const SeenHousehold& each : seen) {
    members += each.members;
    cases += each.cases;
    escaped += each.cases == 0 ? 1 : 0;
    singles += each.cases == 1 ? 1 / each.members : 0;
  }
  const double least_expected = singles * (members - cases) / cases;
  return 10 * escaped <= static_cast<double>(seen.size()) &&
         boost::math::gamma_q(escaped + 1, least_expected) < 0.002;
}

}  // namespace

void refuse_unlisted_moves(const OpenPlan& open, const EventList& list) {
  constexpr double least_chance = 0.02;
  const SeenStays seen(list, open.plan);
  const std::vector<SeenStays::Stay>& stays = seen.stays;
  std::map<MoveKind, double> unseen = hazards_of_moves(open.plan.process, stays);
  std::erase_if(unseen, [&](const auto& kind) { return seen.moves.contains(kind.first); });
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
      plan.set_problem(open.at(values));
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
        "change of state. If those moves went unseen, use --observed and --unlisted healthy, with "
        "a row for each case's state at its onset and a row for the step before; if there were "
        "none, take the move out of the model",
        list.file, names[kind.first], names[kind.second]);
  }
}

void refuse_recruited_households(const Plan& plan, const Observations& data,
                                 const Control& control) {
  constexpr std::ptrdiff_t many = 10;
  const Model& model = plan.process.model;
  const auto starts_by_chance = [&](const InitialConditions::Draw& draw) {
    return model.infected(draw.state) && draw.selector.chances;
  };
  if (std::ranges::none_of(plan.starts.draws, starts_by_chance) ||
      !plan.starts.fixed_in(model.infected_states).empty())
    return;
  const Components& households = remembered_components(plan.network(), control);
  const std::vector<SeenHousehold> seen = households_in(data, households);
  const auto with_case =
      std::ranges::count_if(seen, [](const auto& each) { return each.cases > 0; });
  if (with_case < many || (with_case < std::ssize(seen) && !lacks_escapes(seen))) return;
  refuse(
      "{}: {} of the {} households have a case, as if they were recruited through one, and chance: "
      "would take that for a high risk from outside. List each household's first case in a file, "
      "and "
      "give it as --infect file:PATH",
      data.file, readable(static_cast<double>(with_case)),
      readable(static_cast<double>(seen.size())));
}

}  // namespace netspread
