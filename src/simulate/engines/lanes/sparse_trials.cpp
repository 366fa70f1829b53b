#include "simulate/engines/lanes/sparse_trials.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread::lanes {

SparseTrials::SparseTrials(const Layout& layout, const Conditions& conditions, Census& census)
    : layout_(layout), conditions_(conditions), census_(census), sources_(layout.node_at.size()) {
  for (const NodeValues& bounds : layout.source_bounds)
    highest_hazards_.push_back(hazard_of(bounds.max()));
}

void SparseTrials::consider(const Sweep& sweep, NodeId source, NodeId target, ArcId arc,
                            double tries, double bound, std::uint32_t lane) {
  const double chance = conditions_.chance(sweep.index, layout_.node_at[source],
                                           layout_.node_at[target], arc, tries, lane);
  successes_[success_count_] = {target, static_cast<std::uint8_t>(lane),
                                static_cast<std::uint8_t>(sweep.index)};
  success_count_ += sweep.random.uniform() * bound < chance ? 1 : 0;
}

void SparseTrials::make_room(std::size_t more) {
  successes_.resize(success_count_ + more);
}

[[gnu::flatten]] void SparseTrials::try_static(const Sweep& sweep,
                                               std::span<const NodeId> sources) {
  constexpr std::size_t piece = 512, ahead = 6;
  const Network& layer = *conditions_.plan.process.induced[sweep.index].network;
  const NodeValues& bounds = layout_.source_bounds[sweep.index];
  const ArcSkipping skipping{layout_.fans[sweep.index].data(),
                             layer.out.ends.data(),
                             layout_.place_of.data(),
                             sweep.by,
                             sweep.from,
                             gap_,
                             sweep.random};
  for (std::size_t first = 0; first < sources.size(); first += piece) {
    skip_arcs(sources.subspan(first, std::min(piece, sources.size() - first)), skipping, arcs_);
    make_room(arcs_.size());
    for (std::size_t i = 0; i < arcs_.size(); ++i) {
      const ArcSkipping::Trial& later = arcs_[std::min(i + ahead, arcs_.size() - 1)];
      conditions_.prefetch(layout_.node_at[later.source]);
      conditions_.prefetch(layout_.node_at[later.target]);
      if (!layer.weights.empty()) __builtin_prefetch(&layer.weights[later.arc]);
      const auto [source, target, arc, lane] = arcs_[i];
      consider(sweep, source, target, arc, layer.weight(arc), bounds[layout_.node_at[source]],
               lane);
    }
  }
}

void SparseTrials::try_timed(const Sweep& sweep, std::span<const StepContact> contacts) {
  if (contacts.empty()) return;
  const double strength = layout_.source_bounds[sweep.index].max();
  passed_.clear();
  Skipping skipping{gap_, highest_hazards_[sweep.index], sweep.random, passed_};
  skip_contacts(contacts, sweep.by, sweep.from, skipping);
  make_room(passed_.size());
  for (const auto [contact, lane] : passed_) {
    consider(sweep, contact->source, contact->target, contact->arc, contact->share,
             probability_of_any(strength, contact->share), lane);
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
  success_count_ = 0;
  gap_ = random.exponential();
  for (const std::size_t index : group.transitions) {
    const InducedTransition& transition = plan.process.induced[index];
    if (layout_.source_bounds[index].max() == 0 ||
        conditions_.scalings.now().induced_bound(index) == 0)
      continue;
    const Sweep sweep{index, inducers[transition.inducer], from, random};
    const auto& timed = layout_.step_contacts[transition.layer];
    timed ? try_timed(sweep, timed->at(conditions_.step))
          : try_static(sweep, population.occupied[transition.inducer].list(sources_));
  }
  make_room(0);
  if (successes_.empty()) return;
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
