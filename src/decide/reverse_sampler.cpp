// Reverse reachable sets [Borgs2014]. Where nobody is infected twice, a
// run is a search over the arcs that would transmit if they were tried, so it can be made backwards
// from one node. An arc of hazard h transmits if an exponential over h is within its source's
// period; in discrete time h is -log(1 - chance). The cost follows the sample, not the network.
#include "decide/reverse_sampler.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include <cmath>
#include "decide/strategies.hpp"
#include "model/social.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/natural_history.hpp"

namespace netspread {
namespace {

/// Whether some node can become susceptible or infected, or stop being susceptible, by itself.
bool has_unaided_infection_or_immunity(const Process& process) {
  const Model& model = process.model;
  const auto bypasses_contact = [&](const auto& move) {
    return move.from == 0 || contains(model.states_of(move.to), 0) ||
           (!model.infected(move.from) && model.infected(move.to));
  };
  const auto is_open = [&](const SpontaneousTransition& transition) {
    return bypasses_contact(transition) && transition.value.max() > 0;
  };
  return std::ranges::any_of(process.spontaneous, is_open) ||
         std::ranges::any_of(process.sojourns, bypasses_contact);
}

bool surely_leads_to(const Process& process, State entry, State state) {
  const NodeValues chances = NaturalHistory(process).chance_to_reach(entry, state);
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    if (chances[node] < 1 - 1e-9) return false;
  }
  return true;
}

/// Whether every start and every case is infectious for one stay in the same state.
bool has_one_stay(const Process& process) {
  if (process.induced.size() != 1) return false;
  const InducedTransition& transition = process.induced[0];
  return std::ranges::all_of(std::array{transition.to, process.model.start[0]}, [&](State entry) {
    return entry == transition.inducer || surely_leads_to(process, entry, transition.inducer);
  });
}

bool has_latency(const Process& process) {
  const InducedTransition& transition = process.induced[0];
  return transition.to != transition.inducer || process.model.start[0] != transition.inducer;
}

}  // namespace

State influence_entry(const Process& process) {
  const bool as_given = !process.model.has_reactions() || has_one_stay(process);
  return as_given ? process.model.start[0] : process.induced[0].to;
}

std::string reverse_sampling_obstacle(const Plan& plan) {
  const Process& process = plan.process;
  if (process.model.dynamics == Dynamics::linear_threshold) {
    if (picks_one_neighbour(process)) return "";
    return "the guarantee needs thresholds drawn uniformly from 0 to 1, and weights into each node "
           "that add up to at most 1";
  }
  const auto is_like_first = [&](const InducedTransition& each) {
    return each.from == 0 && each.to == process.induced[0].to;
  };
  if (process.induced.empty() || !std::ranges::all_of(process.induced, is_like_first)) {
    return "neighbours must act on each other in one way only, by infecting the susceptible";
  }
  if (has_unaided_infection_or_immunity(process))
    return "its nodes can change their susceptibility or fall ill unaided";
  const Model& model = process.model;
  StateSet involved = model.states_of(process.induced[0].to);
  for (const InducedTransition& transition : process.induced) involved |= only(transition.inducer);
  if (model.start.size() != 1 || (involved & ~model.infected_states) != 0)
    return "it needs one state to start in, and contacts that infect, by every way of a branch";
  if (has_one_stay(process))
    return plan.until && has_latency(process) ? "a latent period can't be combined with --until"
                                              : "";
  const std::vector<NodeValues> times = NaturalHistory(process).times(process.induced[0].to);
  const auto acts = [&](const InducedTransition& each) { return times[each.inducer].max() > 0; };
  return std::ranges::any_of(process.induced, acts) ? "" : "no case becomes infectious";
}

ReverseModel::ReverseModel(const Plan& runs)
    : plan(runs), in(runs.network().in()), roots(open_nodes(runs)) {
  const Process& process = plan.process;
  if (process.model.dynamics == Dynamics::linear_threshold) {
    prepare_weights();
    return;
  }
  if (!has_one_stay(process)) {
    courses.emplace(process);
    if (plan.until) search = Search::timed;
    return;
  }
  prepare_hazards(process.induced[0]);
  if (plan.until) {
    search = Search::timed;
  } else if (leaving.uniform() && process.time == Time::discrete && std::isinf(leaving[0])) {
    prepare_skipping(1);
  } else if (leaving.max() == 0 && sojourn != nullptr && sojourn->by_node.empty() &&
             sojourn->period.is_fixed()) {
    prepare_skipping(sojourn->period.mean());
  }
}

void ReverseModel::prepare_weights() {
  search = Search::one_neighbour;
  arc_values = by_target(plan.network(), plan.network().weights);
  for (NodeId node = 0; node < in.node_count() && !arc_values.empty(); ++node) {
    double* const first = arc_values.data() + in.offsets[node];
    std::partial_sum(first, first + in.degree(node), first);
  }
}

void ReverseModel::prepare_hazards(const InducedTransition& transition) {
  const Process& process = plan.process;
  arc_values = transition.by_in_arc();
  for (double& value : arc_values) value = as_hazard(value, process.time);
  std::vector<double> spontaneous(in.node_count());
  for (NodeId node = 0; node < spontaneous.size(); ++node) {
    spontaneous[node] = as_hazard(process.leaving(node, transition.inducer), process.time);
  }
  leaving = NodeValues(std::move(spontaneous));
  for (const Sojourn& each : process.sojourns) {
    if (each.from == transition.inducer) sojourn = &each;
  }
}

void ReverseModel::prepare_skipping(double period) {
  search = Search::skipping;
  strides.resize(in.node_count());
  bool all_alike = true;
  for (NodeId node = 0; node < in.node_count(); ++node) {
    const std::span<double> values(arc_values.data() + in.offsets[node], in.degree(node));
    const double highest = values.empty() ? 0 : std::ranges::max(values);
    strides[node] = highest > 0 ? 1 / (highest * period) : HUGE_VAL;
    for (double& value : values) {
      value = value == highest ? 1 : std::expm1(-value * period) / std::expm1(-highest * period);
      all_alike = all_alike && value == 1;
    }
  }
  if (all_alike) arc_values = std::vector<double>();
}

double ReverseModel::draw_period(NodeId node, Random& random) const {
  const bool steps = plan.process.time == Time::discrete;
  double period = leaving[node] > 0 ? random.exponential() / leaving[node] : HUGE_VAL;
  if (steps) period = std::floor(period) + 1;
  if (sojourn == nullptr) return period;
  const Distribution& law = sojourn->period_of(node);
  return std::min(period, steps ? law.sample_steps(random) : law.sample(random));
}

ReverseSampler::ReverseSampler(const ReverseModel& model, std::span<const NodeId> stops)
    : model_(model), in_(model.in), marks_(in_.node_count(), Mark::immune) {
  using enum ReverseModel::Search;
  for (const NodeId node : model.roots) marks_[node] = Mark::open;
  for (const NodeId node : stops) marks_[node] = Mark::stop;
  if (model.search == each_arc || model.search == timed) periods_.assign(marks_.size(), -1);
  if (model.courses) stays_of_.resize(marks_.size());
  if (model.search == timed) distances_.resize(marks_.size());
}

void ReverseSampler::forget() {
  for (const NodeId node : members_) marks_[node] = Mark::open;
  for (const NodeId node : with_period_) periods_[node] = -1;
  members_.clear();
  with_period_.clear();
  stays_.clear();
  arcs_seen_ = 1;
}

bool ReverseSampler::draw(Random& random) {
  forget();
  if (admit(model_.roots[random.below(static_cast<NodeId>(model_.roots.size()))])) return true;
  return model_.search == ReverseModel::Search::timed ? search_timed(random) : search(random);
}

/// Takes in a node that is not closed, unless it is a stop. Returns whether it is.
bool ReverseSampler::admit(NodeId node) {
  if (marks_[node] == Mark::stop) return true;
  marks_[node] = Mark::member;
  members_.push_back(node);
  return false;
}

double ReverseSampler::period(NodeId node, Random& random) {
  if (periods_[node] < 0) {
    periods_[node] = model_.draw_period(node, random);
    with_period_.push_back(node);
  }
  return periods_[node];
}

std::span<const Courses::Stay> ReverseSampler::course(NodeId node, Random& random) {
  auto& [first, count] = stays_of_[node];
  if (periods_[node] < 0) {
    periods_[node] = 0;
    with_period_.push_back(node);
    first = stays_.size();
    if (model_.courses) model_.courses->draw(node, random, stays_);
    count = stays_.size() - first;
  }
  return std::span(stays_).subspan(first, count);
}

/// The wait for the first transmission, or infinity. Without courses, the source's period may
/// still end before it.
double ReverseSampler::draw_wait(NodeId source, ArcId arc, Random& random) {
  if (model_.courses) return model_.courses->draw_wait(course(source, random), arc, random);
  return model_.arc_values[arc] == 0 ? HUGE_VAL : random.exponential() / model_.arc_values[arc];
}

template <typename Meet>
bool ReverseSampler::try_one_neighbour(NodeId node, Random& random, Meet meet) {
  const ArcId degree = in_.degree(node);
  if (degree == 0) return false;
  ++arcs_seen_;
  std::size_t place = 0;
  if (model_.arc_values.empty()) {
    place = random.below(degree);
  } else {
    const double* const sums = model_.arc_values.data() + in_.offsets[node];
    place = std::upper_bound(sums, sums + degree, random.uniform()) - sums;
  }
  return place < degree && !is_closed(in_[node][place]) && meet(in_[node][place]);
}

template <typename Meet>
bool ReverseSampler::try_skipping(NodeId node, Random& random, Meet meet) {
  const std::vector<double>& shares = model_.arc_values;
  const double stride = model_.strides[node];
  const ArcId end = in_.offsets[node + 1];
  for (ArcId arc = in_.offsets[node]; arc < end; ++arc) {
    ++arcs_seen_;
    const double gap = random.exponential() * stride;
    if (!(gap < end - arc)) break;
    arc += static_cast<ArcId>(gap);
    const NodeId source = in_.ends[arc];
    if (is_closed(source) || (!shares.empty() && !random.bernoulli(shares[arc]))) continue;
    if (meet(source)) return true;
  }
  return false;
}

template <typename Meet>
bool ReverseSampler::try_each_arc(NodeId node, Random& random, Meet meet) {
  for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
    ++arcs_seen_;
    const NodeId source = in_.ends[arc];
    if (model_.courses) {
      if (!is_closed(source) && std::isfinite(draw_wait(source, arc, random)) && meet(source))
        return true;
      continue;
    }
    const double hazard = model_.arc_values[arc];
    if (is_closed(source) || hazard == 0) continue;
    const double dose = hazard * period(source, random);
    if (random.exponential() < dose && meet(source)) return true;
  }
  return false;
}

template <typename Meet>
bool ReverseSampler::try_arcs(NodeId node, Random& random, Meet meet) {
  using enum ReverseModel::Search;
  if (model_.search == one_neighbour) return try_one_neighbour(node, random, meet);
  if (model_.search == skipping) return try_skipping(node, random, meet);
  return try_each_arc(node, random, meet);
}

bool ReverseSampler::search(Random& random) {
  // Only a chain of single neighbours comes here with an `until`; each link takes a step.
  const double until = model_.plan.until.value_or(HUGE_VAL);
  for (std::size_t next = 0; next < members_.size() && static_cast<double>(next) < until; ++next) {
    if (try_arcs(members_[next], random, [this](NodeId source) { return admit(source); }))
      return true;
  }
  return false;
}

Adjacency ReverseSampler::draw_all(Random& random) {
  forget();
  Adjacency sources;
  sources.offsets.reserve(in_.offsets.size());
  const auto list = [&](NodeId source) {
    sources.ends.push_back(source);
    return false;
  };
  for (NodeId node = 0; node < in_.node_count(); ++node) {
    if (!is_closed(node)) try_arcs(node, random, list);
    sources.offsets.push_back(static_cast<ArcId>(sources.ends.size()));
  }
  return sources;
}

TimedArcs ReverseSampler::draw_all_timed(Random& random) {
  TimedArcs sources;
  if (model_.search == ReverseModel::Search::one_neighbour) {
    sources.arcs = draw_all(random);
    sources.lengths.assign(sources.arcs.arc_count(), 1);
    return sources;
  }
  forget();
  const bool steps = model_.plan.process.time == Time::discrete;
  for (NodeId node = 0; node < in_.node_count(); ++node) {
    for (ArcId arc = in_.offsets[node]; !is_closed(node) && arc < in_.offsets[node + 1]; ++arc) {
      const NodeId source = in_.ends[arc];
      if (is_closed(source)) continue;
      const double wait = draw_wait(source, arc, random);
      if (wait >= (model_.courses ? HUGE_VAL : period(source, random))) continue;
      const double length = steps ? std::floor(wait) + 1 : wait;
      if (length > *model_.plan.until) continue;
      sources.arcs.ends.push_back(source);
      sources.lengths.push_back(length);
    }
    sources.arcs.offsets.push_back(static_cast<ArcId>(sources.lengths.size()));
  }
  return sources;
}

/// Dijkstra's search, in which an arc is as long as its wait for the first transmission.
bool ReverseSampler::search_timed(Random& random) {
  const bool steps = model_.plan.process.time == Time::discrete;
  distances_[members_[0]] = 0;
  queue_.assign(1, {0.0, members_[0]});
  while (!queue_.empty()) {
    std::ranges::pop_heap(queue_, std::greater());
    const auto [distance, node] = queue_.back();
    queue_.pop_back();
    if (distance > distances_[node] || distance >= *model_.plan.until) continue;
    for (ArcId arc = in_.offsets[node]; arc < in_.offsets[node + 1]; ++arc) {
      ++arcs_seen_;
      const NodeId source = in_.ends[arc];
      if (marks_[source] == Mark::immune) continue;
      const double wait = draw_wait(source, arc, random);
      const double further = distance + (steps ? std::floor(wait) + 1 : wait);
      if (further > *model_.plan.until || (is_closed(source) && further >= distances_[source]))
        continue;
      if (!model_.courses && wait >= period(source, random)) continue;
      if (!is_closed(source) && admit(source)) return true;
      distances_[source] = further;
      queue_.emplace_back(further, source);
      std::ranges::push_heap(queue_, std::greater());
    }
  }
  return false;
}

}  // namespace netspread
