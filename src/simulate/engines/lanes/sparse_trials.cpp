#include "simulate/engines/lanes/sparse_trials.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread::lanes {
namespace {

/// From so many trials that pass on an arc, it pays first to mask out the lanes that can't be
/// moved.
constexpr double worth_masking = 0.5;

/// Finite, so that it can multiply no trials at all.
double hazard_of(double chance) {
  return chance >= 1 ? 1e100 : -std::log1p(-chance);
}

}  // namespace

SparseTrials::SparseTrials(const Layout& layout, const Conditions& conditions, Census& census)
    : layout_(layout), conditions_(conditions), census_(census) {
  for (const NodeValues& bounds : layout.source_bounds)
    highest_hazards_.push_back(hazard_of(bounds.max()));
}

template <typename Visit>
void SparseTrials::skip_through(std::uint64_t trials, double hazard, Random& random, Visit visit) {
  std::uint64_t next = 0;
  for (; gap_ < hazard * static_cast<double>(trials - next); gap_ = random.exponential()) {
    next += std::min(static_cast<std::uint64_t>(gap_ / hazard), trials - next - 1);
    visit(next++);
  }
  gap_ -= hazard * static_cast<double>(trials - next);
}

void SparseTrials::consider(const Sweep& sweep, NodeId source, NodeId target, ArcId arc,
                            double tries, double bound, std::uint32_t lane) {
  const double chance = conditions_.chance(sweep.index, source, target, arc, tries, lane);
  if (chance < bound && !sweep.random.bernoulli(chance / bound)) return;
  successes_.push_back({layout_.place_of[target], static_cast<std::uint8_t>(lane),
                        static_cast<std::uint8_t>(sweep.index)});
}

void SparseTrials::try_source(const Sweep& sweep, NodeId place, double bound, double hazard) {
  const Network& layer = *conditions_.plan.process.induced[sweep.index].network;
  const NodeId source = layout_.node_at[place];
  const ArcId first = layer.out.offsets[source], degree = layer.out.degree(source);
  if (degree == 0) return;
  const std::uint32_t lanes = sweep.by[place].count();
  std::optional<LaneList> list;
  if (lanes * hazard < worth_masking) {
    return skip_through(std::uint64_t{degree} * lanes, hazard, sweep.random,
                        [&](std::uint64_t trial) {
                          if (!list) list.emplace(sweep.by[place]);
                          const auto arc = static_cast<ArcId>(first + trial / lanes);
                          const std::uint32_t lane = list->lanes[trial % lanes];
                          const NodeId target = layer.out.ends[arc];
                          if (sweep.from[layout_.place_of[target]].has(lane))
                            consider(sweep, source, target, arc, layer.weight(arc), bound, lane);
                        });
  }
  for (ArcId arc = first; arc < first + degree; ++arc) {
    const NodeId target = layer.out.ends[arc];
    const Word met = sweep.by[place] & sweep.from[layout_.place_of[target]];
    list.reset();
    skip_through(met.count(), hazard, sweep.random, [&](std::uint64_t trial) {
      if (!list) list.emplace(met);
      consider(sweep, source, target, arc, layer.weight(arc), bound, list->lanes[trial]);
    });
  }
}

void SparseTrials::try_static(const Sweep& sweep, const NodeSet& sources) {
  const NodeValues& bounds = layout_.source_bounds[sweep.index];
  const double common = hazard_of(bounds[0]);
  sources.for_each_while([&](NodeId place) {
    const double bound = bounds[layout_.node_at[place]];
    try_source(sweep, place, bound, bound == bounds[0] ? common : hazard_of(bound));
    return true;
  });
}

void SparseTrials::try_timed(const Sweep& sweep, std::span<const StepContact> contacts) {
  if (contacts.empty()) return;
  const double strength = layout_.source_bounds[sweep.index].max();
  passed_.clear();
  Skipping skipping{gap_, highest_hazards_[sweep.index], sweep.random, passed_};
  skip_contacts(contacts, sweep.by, sweep.from, skipping);
  for (const auto [contact, lane] : passed_) {
    consider(sweep, layout_.node_at[contact->source], layout_.node_at[contact->target],
             contact->arc, contact->share, probability_of_any(strength, contact->share), lane);
  }
}

/// By place, and at random within it, so that each success is equally likely to be the one.
void SparseTrials::order_successes(Random& random) {
  random.shuffle(successes_);
  if (successes_.size() * 16 < layout_.node_at.size() || successes_.size() < 16) {
    for (std::size_t i = 1; i < successes_.size() && successes_.size() < 16; ++i) {
      for (std::size_t k = i; k > 0 && successes_[k].place < successes_[k - 1].place; --k)
        std::swap(successes_[k], successes_[k - 1]);
    }
    if (successes_.size() >= 16) std::ranges::stable_sort(successes_, {}, &Success::place);
    return;
  }
  starts_.assign(layout_.node_at.size() + 1, 0);
  for (const Success& success : successes_) ++starts_[success.place + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sorted_.resize(successes_.size());
  for (const Success& success : successes_) sorted_[starts_[success.place]++] = success;
  successes_.swap(sorted_);
}

void SparseTrials::run(const Layout::ContactGroup& group, Population& population,
                       std::span<const Word* const> inducers, std::span<Moves* const> lists,
                       Random& random) {
  const Plan& plan = conditions_.plan;
  Word* from = population.words[group.from].data();
  successes_.clear();
  gap_ = random.exponential();
  for (const std::size_t index : group.transitions) {
    const InducedTransition& transition = plan.process.induced[index];
    if (layout_.source_bounds[index].max() == 0 ||
        conditions_.scalings.now().induced_bound(index) == 0)
      continue;
    const Sweep sweep{index, inducers[transition.inducer], from, random};
    const auto& timed = layout_.step_contacts[transition.layer];
    timed ? try_timed(sweep, timed->at(conditions_.step))
          : try_static(sweep, population.occupied[transition.inducer]);
  }
  order_successes(random);
  const Model& model = plan.process.model;
  const bool credits = !plan.network().layers.empty() && !model.infected(group.from);
  for (const auto [place, lane, index] : successes_) {
    if (!from[place].has(lane)) continue;
    from[place].flip(lane);
    const InducedTransition& transition = plan.process.induced[index];
    State to = transition.to;
    if (is_branch(to)) {
      const NodeId node = layout_.node_at[place];
      to = draw_arrival(plan.policies.effects.branches(
                            plan.process, conditions_.held(node, lane))[to - first_branch],
                        node, random);
    }
    lists[to]->add_lane(place, lane);
    if (credits && model.infected(to)) census_.count_infection_in(transition.layer, lane);
  }
}

}  // namespace netspread::lanes
