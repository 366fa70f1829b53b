#include "infer/final_size.hpp"

#include <bit>
#include <map>

#include "base/text.hpp"
#include "infer/stay_law.hpp"
#include "model/state_graph.hpp"
#include "network/components.hpp"
#include "theory/period_law.hpp"

namespace netspread {
namespace {

struct Household {
  std::vector<NodeId> members;  // the cases, then those not observed, then those who escaped
  std::size_t cases = 0, possible = 0;  // how many are cases, and how many may be
};

/// Whether contacts only infect those in the first state, in one way, and each starts by itself.
bool has_independent_households(const Plan& plan) {
  const Process& process = plan.process;
  const std::vector<StateTransitions> states = transitions_by_state(process);
  const auto only_infects = [](const InducedTransition& each) { return each.from == 0; };
  const auto is_chance = [&](const InitialConditions::Draw& draw) {
    return draw.selector.chances && process.model.infected(draw.state);
  };
  const auto is_plain = [&](State start) {
    return process.model.infected(start) || !states[start].acts();
  };
  return !plan.temporal && !plan.until_given && !process.can_go_on_for_ever() &&
         !process.has_competing(0) && !process.induced.empty() &&
         std::ranges::all_of(process.induced, only_infects) &&
         std::ranges::all_of(plan.starts.draws, is_chance) &&
         std::ranges::all_of(plan.starts.fixed, is_plain) && is_plain(0);
}

/// Nothing if a row says more or less than whether a node was a case, or contradicts its start.
std::optional<std::vector<Household>> find_households(const Plan& plan, const Observations& data,
                                                      const Control& control) {
  enum Outcome : std::uint8_t { infected, unseen, escaped, immune };
  const Process& process = plan.process;
  const StateGraph graph(process);
  const auto ends_of = [&](StateSet from) {
    StateSet ends = graph.reached(from);
    for (const State state : states_below(process.state_count()))
      ends &= graph.next(state) == 0 ? ~StateSet{0} : ~only(state);
    return ends;
  };
  StateSet entries = graph.next(0);
  for (const InitialConditions::Draw& draw : plan.starts.draws) entries |= only(draw.state);
  std::vector<Outcome> outcomes;
  outcomes.reserve(plan.starts.fixed.size());
  for (const State start : plan.starts.fixed)
    outcomes.push_back(start == 0 ? unseen : process.model.infected(start) ? infected : immune);
  for (const Observation& row : data.rows) {
    const State start = plan.starts.fixed[row.node];
    const bool takes_cases = (ends_of(start == 0 ? entries : only(start)) & ~row.states) == 0;
    if (row.is_test || row.time < HUGE_VAL) return std::nullopt;
    if (takes_cases && (start != 0 || contains(row.states, 0))) continue;
    const Outcome seen = takes_cases ? infected : escaped;
    if (!takes_cases && (!contains(row.states, 0) || (row.states & ends_of(entries)) != 0))
      return std::nullopt;
    if (std::exchange(outcomes[row.node], seen) != unseen) return std::nullopt;
  }
  const Components components = find_components(plan.network(), control);
  std::vector<Household> households(components.sizes.size());
  for (const Outcome wanted : {infected, unseen, escaped}) {
    for (NodeId node = 0; node < outcomes.size(); ++node) {
      if (outcomes[node] != wanted) continue;
      Household& own = households[components.of_node[node]];
      own.members.push_back(node);
      own.cases += wanted == infected ? 1 : 0;
      own.possible += wanted != escaped ? 1 : 0;
      if (own.possible > max_household_cases) return std::nullopt;
    }
  }
  return households;
}

class FinalSizeLikelihood final : public Likelihood {
 public:
  FinalSizeLikelihood(const OpenPlan& open, std::string file, std::vector<Household> households)
      : open_(open),
        plan_(open.plan),
        file_(std::move(file)),
        households_(std::move(households)),
        order_(last_states_first(plan_.process)) {}

  double at(const Tuple& values, Random& /*random*/, double /*needed*/) override {
    plan_.set_problem(open_.at(values));
    laws_.emplace(plan_.process);
    starts_ = plan_.starts.chances(plan_.state_count());
    if (period_laws_.size() > 4096) period_laws_.clear();
    double sum = 0;
    imprecise_ = false;
    for (const Household& household : households_) {
      const double chance = chance_of(household);
      if (chance <= 0) stranded_ = household.members[0];
      if (chance <= 0) return -HUGE_VAL;
      sum += std::log(chance);
    }
    return sum;
  }

  bool is_imprecise() const override { return imprecise_; }

  std::string obstacle() const override {
    return fmt::format(
        "{}: nothing can bring about the outcome of node {} and those connected to it; let any "
        "node start infected, as in --infect chance:p --unknown p=0:1",
        file_, quote(plan_.network().labels[stranded_]));
  }

 private:
  using ByState = std::array<double, max_states>;

  /// The mean of exp(-hazard x its length).
  double outlasting(const Distribution& period, double hazard) {
    const Time time = plan_.process.time;
    if (period.is_fixed()) return std::exp(-hazard * period.mean());
    const bool is_gamma = period.kind() == Distribution::Kind::gamma ||
                          period.kind() == Distribution::Kind::exponential;
    if (is_gamma && time == Time::continuous)
      return std::pow(1 + hazard * period.mean() / period.shape(), -period.shape());
    const PeriodLaw& law =
        period_laws_.try_emplace({period.kind(), period.mean(), period.shape()}, period, time)
            .first->second;
    return law.outlasts(time == Time::discrete ? -std::expm1(-hazard) : hazard);
  }

  /// For each state: that a node which enters it never infects, at these hazards in each state.
  ByState sparing(NodeId node, const ByState& hazards) {
    ByState chances{};
    for (const State state : order_) {
      const StayLaw& law = laws_->of(node, state);
      if (state == 0) continue;
      if (law.ways.empty()) {
        chances[state] = hazards[state] > 0 ? 0 : 1;
        continue;
      }
      const double all = hazards[state] - law.log_staying(1);
      const double by_period = law.period ? outlasting(*law.period, all) : 0;
      const double length = all == 0 ? 0
                            : plan_.process.time == Time::discrete
                                ? std::exp(-hazards[state]) / -std::expm1(-all)
                                : 1 / all;
      for (const StayLaw::Way& way : law.ways)
        chances[state] += (by_period * way.by_period + (1 - by_period) * length * way.spontaneous) *
                          chances[way.to];
    }
    return chances;
  }

  void add_hazards(NodeId source, NodeId target, ByState& hazards) const {
    const Adjacency& out = plan_.network().out;
    if (!std::ranges::binary_search(out[source], target)) return;
    for (const InducedTransition& each : plan_.process.induced)
      hazards[each.inducer] +=
          as_hazard(each.along(source, target, out.arc_between(source, target)), each.time);
  }

  /// For a set of members: that none of the others starts infected, or would be infected by one of
  /// them. `as_cases` gets each one's chance to spare the others if it is no start.
  double chance_to_stay_within(const Household& household, std::uint32_t set,
                               std::span<double> as_cases) {
    const auto is_inside = [&](std::size_t i) {
      return i < household.possible && (set >> i & 1) != 0;
    };
    double product = 1;
    for (std::size_t i = 0; i < household.members.size(); ++i) {
      const NodeId node = household.members[i];
      if (!is_inside(i)) {
        product *= starts_[0][node];
        continue;
      }
      ByState hazards{};
      for (std::size_t k = 0; k < household.members.size(); ++k) {
        if (!is_inside(k)) add_hazards(node, household.members[k], hazards);
      }
      ByState chances = sparing(node, hazards);
      for (const StayLaw::Way& way : laws_->of(node, 0).ways)
        chances[0] += way.by_contact * chances[way.to];
      as_cases[i] = chances[0];
      double mixed = 0;
      for (const State state : order_) mixed += starts_[state][node] * chances[state];
      product *= mixed;
    }
    return product;
  }

  /// An outbreak that stays within a set is all of it, or else one of its parts.
  double chance_of(const Household& household) {
    const std::uint32_t end = 1U << household.possible, needed = (1U << household.cases) - 1;
    exactly_.resize(end);
    products_.assign(end, 1);
    double sum = 0, scale = 0;
    for (std::uint32_t set = 0; set < end; ++set) {
      std::array<double, max_household_cases> as_cases{};
      double chance = chance_to_stay_within(household, set, as_cases);
      scale = std::max(scale, chance);
      for (std::uint32_t rest = set & -set; rest != 0; rest = (rest - set) & set) {
        products_[rest] = products_[rest & (rest - 1)] * as_cases[std::countr_zero(rest)];
        chance -= exactly_[set ^ rest] * products_[rest];
      }
      exactly_[set] = chance;
      if ((set & needed) == needed) sum += chance;
    }
    // The subtractions lose digits, and leave this much where the chance is 0.
    const double rounding = 2e-16 * end * scale;
    imprecise_ |= sum < 300 * rounding;
    return sum > rounding ? sum : 0;
  }

  const OpenPlan& open_;
  Plan plan_;
  std::string file_;
  std::vector<Household> households_;
  std::vector<State> order_;
  std::optional<StayLaws> laws_;
  std::vector<std::vector<double>> starts_;  // [state][node]
  std::map<std::tuple<Distribution::Kind, double, double>, PeriodLaw> period_laws_;
  std::vector<double> exactly_, products_;  // by set
  NodeId stranded_ = 0;
  bool imprecise_ = false;
};

}  // namespace

MakeLikelihood final_size_likelihood(const OpenPlan& open, const Observations& data,
                                     const Control& control) {
  if (!has_independent_households(open.plan)) return {};
  auto households = find_households(open.plan, data, control);
  if (!households) return {};
  return [&open, &data, all = std::move(*households)] {
    return std::make_unique<FinalSizeLikelihood>(open, data.file, all);
  };
}

}  // namespace netspread
