#include "simulate/engines/lanes/contacts.hpp"
#include <algorithm>
#include <numeric>

namespace netspread::lanes {

Contacts::Contacts(const Layout& layout, const Conditions& conditions, Population& population,
                   Census& census, const std::function<Moves&(State, State)>& add_list)
    : process_(conditions.plan.process),
      layout_(layout),
      conditions_(conditions),
      population_(population),
      census_(census),
      sparse_(layout, conditions, census),
      snapshots_(process_.state_count()),
      inducers_(process_.state_count()),
      reached_(layout.in.node_count()),
      list_(layout.in.node_count()),
      heard_(layout.pick_chances.size()),
      turned_(layout.in.node_count()) {
  if (process_.model.dynamics == Dynamics::linear_threshold) turning_ = &add_list(0, 1);
  for (const Layout::ContactGroup& group : layout.contact_groups) {
    is_sparse_ |= group.is_sparse;
    if (std::ranges::count(process_.induced, group.from, &InducedTransition::inducer) > 0)
      snapshots_[group.from].resize(list_.size());
    std::vector<Moves*>& lists = lists_.emplace_back(group.is_sparse ? process_.state_count() : 0);
    for (const std::size_t index : group.transitions) {
      const State to = process_.induced[index].to;
      if (!group.is_sparse) lists.push_back(&add_list(group.from, to));
      for (const State state : states_below(group.is_sparse ? lists.size() : 0)) {
        if (contains(process_.model.states_of(to), state) && lists[state] == nullptr)
          lists[state] = &add_list(group.from, state);
      }
    }
  }
}

void Contacts::start(VectorGenerator& generator) {
  first_step_ = true;
  if (!heard_.empty())
    pick_neighbours(layout_.in, layout_.pick_chances.data(), generator, heard_.data());
}

double Contacts::next_from(std::uint32_t step) const {
  double next = HUGE_VAL;
  for (const auto& timed : layout_.step_contacts)
    next = std::min<double>(next, timed ? timed->next_from(step) : step);
  return next;
}

/// While sources are few, marking their neighbours is cheaper than asking every node.
std::span<const NodeId> Contacts::within_reach(State from,
                                               std::span<const NodeSet* const> sources) {
  const Adjacency& out = layout_.out();
  std::int64_t budget = out.arc_count() / 3;
  for (const NodeSet* set : sources) {
    const bool few =
        set->for_each_while([&](NodeId source) { return (budget -= out.degree(source)) >= 0; });
    if (!few) return population_.occupied[from].list(list_);
  }
  reached_.clear();
  for (const NodeSet* set : sources) {
    for (const NodeId source : set->list(list_)) {
      for (const NodeId target : out[source]) reached_.insert(target);
    }
  }
  reached_.keep_those_in(population_.occupied[from]);
  return reached_.list(list_);
}

/// After the first step, a node can turn only if a neighbour has just done so.
void Contacts::try_thresholds(VectorGenerator& generator) {
  const NodeSet* const turned = &turned_;
  const bool first = std::exchange(first_step_, false);
  const Pass pass{first ? population_.occupied[0].list(list_) : within_reach(0, {&turned, 1}),
                  population_.words[0].data(), generator};
  Moves& moves = *turning_;
  const Force force{.in = &layout_.in, .by = population_.words[1].data(), .moves = &moves};
  if (layout_.neighbours_needed.empty()) {
    follow_picks(pass, force, heard_.data());
  } else {
    follow_counts(pass, force, layout_.neighbours_needed.data());
  }
  turned_.clear();
  for (std::size_t i = 0; i < moves.count; ++i) turned_.insert(moves.nodes[i]);
}

/// Hides the lanes in which a status blocks either end.
void Contacts::try_unblocked(const Pass& pass, Force force, std::size_t index) {
  const auto effects = conditions_.plan.policies.effects.on_induced(index);
  if (const StatusSet statuses = conditions_.blocking(effects, &StatusEffects::Effect::source)) {
    unblocked_.assign(force.by, force.by + list_.size());
    conditions_.board->for_each_holder(statuses, [&](NodeId node, const Word& lanes) {
      Word& word = unblocked_[layout_.place_of[node]];
      word = word.without(lanes);
    });
    force.by = unblocked_.data();
  }
  set_aside_.clear();
  if (const StatusSet statuses = conditions_.blocking(effects, &StatusEffects::Effect::target)) {
    conditions_.board->for_each_holder(statuses, [&](NodeId node, const Word& lanes) {
      Word& word = pass.from[layout_.place_of[node]];
      set_aside_.push_back({word & lanes, layout_.place_of[node]});
      word = word.without(lanes);
    });
  }
  try_induced(pass, force);
  for (const auto& [lanes, place] : set_aside_) pass.from[place] = pass.from[place] | lanes;
}

void Contacts::try_by_kernels(const Layout::ContactGroup& group, const Probabilities& probabilities,
                              VectorGenerator& generator) {
  const std::vector<Moves*>& lists = lists_[&group - layout_.contact_groups.data()];
  sources_.clear();
  forces_.clear();
  for (const std::size_t index : group.transitions) {
    const State inducer = process_.induced[index].inducer;
    const auto& [by_place, by_arc] = probabilities.induced[index];
    sources_.push_back(&population_.occupied[inducer]);
    forces_.push_back({&layout_.in, inducers_[inducer], &by_place,
                       by_arc.empty() ? nullptr : by_arc.data(), lists[forces_.size()]});
  }
  const Pass pass{within_reach(group.from, sources_), population_.words[group.from].data(),
                  generator};
  if (process_.has_competing(group.from)) return try_competing(pass, forces_);
  for (std::size_t i = 0; i < forces_.size(); ++i)
    try_unblocked(pass, forces_[i], group.transitions[i]);
}

/// In nanoseconds, roughly. The choice goes by the runs alone, and so is the same on any machine.
bool Contacts::pays_to_count(const Layout::ContactGroup& group,
                             const Probabilities& probabilities) const {
  constexpr double per_pass = 14, per_source = 12, per_node = 10, per_arc = 0.5;
  if (!group.may_count) return false;
  double skipping = 0, counting = 0;
  for (const std::size_t index : group.transitions) {
    for (const StatusEffects::Effect& effect :
         conditions_.plan.policies.effects.on_induced(index)) {
      if (holds(conditions_.board->in_use(), effect.status)) return false;
    }
    if (conditions_.scalings.now().goes_by_source(index)) return false;
    const InducedTransition& transition = process_.induced[index];
    const std::uint32_t* present = census_.present(0, transition.inducer);
    const double arcs = transition.network->out.arc_count(), nodes = layout_.in.node_count();
    skipping += per_pass * std::reduce(present, present + lane_count, 0.0) * arcs / nodes *
                probabilities.induced[index].by_place.max();
    skipping += per_source * population_.occupied[transition.inducer].size();
    counting += per_node * nodes + per_arc * arcs;
  }
  return counting < skipping * (conditions_.plan.detail == Detail::outcomes ? 2 : 1);
}

/// Without credits, the layers of a contact that has one chance in all of them are one force.
void Contacts::list_forces(const Layout::ContactGroup& group, const Probabilities& probabilities,
                           bool credits) {
  const std::size_t layers = process_.network->layers_or_self().size();
  sources_.clear();
  forces_.clear();
  for (std::size_t first = 0; first < group.transitions.size(); first += layers) {
    const auto own = std::span(probabilities.induced).subspan(group.transitions[first], layers);
    const bool joins =
        !credits && std::ranges::all_of(own, [&](const Probabilities::Induced& each) {
          return each.by_place.uniform() && each.by_place.max() == own[0].by_place.max();
        });
    const State inducer = process_.induced[group.transitions[first]].inducer;
    sources_.push_back(&population_.occupied[inducer]);
    for (std::size_t layer = 0; layer < (joins ? 1 : layers); ++layer) {
      const Adjacency& in =
          layout_.layers_in.empty() ? layout_.in : layout_.layers_in[joins ? layers : layer];
      if (credits && credited_.size() == forces_.size()) credited_.emplace_back(in.node_count());
      forces_.push_back({&in, inducers_[inducer], &own[layer].by_place, nullptr,
                         credits ? &credited_[forces_.size()] : nullptr});
    }
  }
}

void Contacts::count_layers(const Layout::ContactGroup& group, const Probabilities& probabilities,
                            VectorGenerator& generator) {
  const InducedTransition& first = process_.induced[group.transitions[0]];
  const bool credits = !layout_.layers_in.empty() && process_.infects(first) &&
                       conditions_.plan.detail != Detail::outcomes;
  list_forces(group, probabilities, credits);
  const Pass pass{within_reach(group.from, sources_), population_.words[group.from].data(),
                  generator};
  Moves& moves = *lists_[&group - layout_.contact_groups.data()][first.to];
  if (forces_.size() == 1 && !credits) {
    forces_[0].moves = &moves;
    return try_induced(pass, forces_[0]);
  }
  try_jointly(pass, forces_, moves);
  for (std::size_t i = 0; credits && i < forces_.size(); ++i) {
    std::array<std::uint32_t, lane_count> counts{};
    count_lanes({credited_[i].words.get(), std::exchange(credited_[i].count, 0)}, counts);
    for (std::uint32_t lane = 0; lane < lane_count; ++lane)
      census_.count_infection_in(process_.induced[group.transitions[i]].layer, lane, counts[lane]);
  }
}

void Contacts::propose(const Probabilities& probabilities, VectorGenerator& generator,
                       const Control& control) {
  for (const State state : states_below(inducers_.size())) {
    if (!snapshots_[state].empty()) snapshots_[state] = population_.words[state];
    inducers_[state] =
        (snapshots_[state].empty() ? population_.words[state] : snapshots_[state]).data();
  }
  if (turning_ != nullptr) try_thresholds(generator);
  for (const Layout::ContactGroup& group : layout_.contact_groups) {
    control.check();
    if (group.is_sparse && pays_to_count(group, probabilities)) {
      count_layers(group, probabilities, generator);
    } else if (group.is_sparse) {
      sparse_.run(group, population_, inducers_, lists_[&group - layout_.contact_groups.data()],
                  generator.scalar);
    } else {
      try_by_kernels(group, probabilities, generator);
    }
  }
}

}  // namespace netspread::lanes
