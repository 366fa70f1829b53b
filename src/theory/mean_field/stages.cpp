#include "theory/mean_field/stages.hpp"

#include <algorithm>
#include <map>

#include <cmath>
#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_stages_in_period = 2000;

/// For each stage of a period, the chance that it ends there; in continuous time, the rate of
/// moving on.
std::vector<double> period_stages(const Process& process, const Sojourn& sojourn) {
  const Distribution& period = sojourn.period;
  const std::string& state = process.model.states[sojourn.from];
  if (process.time == Time::continuous) {
    const bool gamma = period.kind() == Distribution::Kind::gamma;
    const double shape = gamma ? period.shape() : 1;
    if ((!gamma && period.kind() != Distribution::Kind::exponential) ||
        shape != std::floor(shape) || shape > most_stages_in_period) {
      refuse(
          "in continuous time, the equations need the period in {} to be exponential, or gamma "
          "with a whole shape up to {}, like gamma:shape=20,mean=5; or use discrete time, or "
          "simulate",
          state, readable(most_stages_in_period));
    }
    std::vector<double> rates(static_cast<std::size_t>(shape), shape / period.mean());
    return rates;
  }
  std::vector<double> ending;
  for (double left = 1; left > 1e-10;) {
    if (ending.size() == most_stages_in_period) {
      refuse("the period in {} can last over {} steps, too many for the equations; use simulate",
             state, readable(most_stages_in_period));
    }
    const double later = period.steps_survival(static_cast<std::uint32_t>(ending.size() + 1));
    ending.push_back(later > 1e-10 ? 1 - later / left : 1);
    left = later;
  }
  return ending;
}

class StageBuilder {
 public:
  StageBuilder(const Process& process, Stages& stages) : process_(process), stages_(stages) {}

  /// Adds the state's stages, and all that follow from them, unless they are there.
  std::size_t first_stage(State state, bool never_infected) {
    never_infected = never_infected && !process_.model.infected(state);
    const std::size_t first = stages_.size();
    const auto [known, fresh] = firsts_.emplace(std::pair(state, never_infected), first);
    if (!fresh) return known->second;
    const auto sojourn = std::find_if(process_.sojourns.begin(), process_.sojourns.end(),
                                      [&](const Sojourn& each) { return each.from == state; });
    const bool timed = sojourn != process_.sojourns.end();
    const std::vector<double> ending = timed ? period_stages(process_, *sojourn) : std::vector{0.0};
    stages_.list.insert(stages_.list.end(), ending.size(), {state, never_infected});
    for (std::size_t age = 0; age < ending.size(); ++age) {
      const std::size_t stage = first + age;
      add_reactions(stage);
      if (!timed) continue;
      const std::size_t after = first_stage(sojourn->to, never_infected);
      const std::size_t older = age + 1 < ending.size() ? stage + 1 : after;
      if (process_.time == Time::continuous) {
        add_move(stage, older, NodeValues(ending[age]));
      } else {
        add_move(stage, after, unless_exit_taken(state, ending[age]));
        add_move(stage, older, unless_exit_taken(state, 1 - ending[age]));
      }
    }
    return first;
  }

 private:
  void add_reactions(std::size_t stage) {
    const auto [state, never_infected] = stages_.list[stage];
    for (const SpontaneousTransition& transition : process_.spontaneous) {
      if (transition.from == state)
        add_move(stage, first_stage(transition.to, never_infected), transition.value);
    }
    for (std::size_t transition = 0; transition < process_.induced.size(); ++transition) {
      if (process_.induced[transition].from != state) continue;
      const std::size_t to = first_stage(process_.induced[transition].to, never_infected);
      stages_.forces.push_back({stage, to, transition});
    }
  }

  void add_move(std::size_t from, std::size_t to, NodeValues value) {
    if (value.max() > 0) stages_.moves.push_back({from, to, std::move(value)});
  }

  /// Within a step, spontaneous transitions come before the end of a period.
  NodeValues unless_exit_taken(State state, double chance) const {
    std::vector<double> left = {chance};
    for (const SpontaneousTransition& transition : process_.spontaneous) {
      if (transition.from != state) continue;
      if (!transition.value.uniform()) left.resize(process_.network->node_count(), double{left[0]});
      for (NodeId node = 0; node < left.size(); ++node)
        left[node] -= chance * transition.value[node];
    }
    return NodeValues(std::move(left));
  }

  const Process& process_;
  Stages& stages_;
  std::map<std::pair<State, bool>, std::size_t> firsts_;
};

}  // namespace

Stages::Stages(const Process& process, const Probabilities& start, bool track_never_infected)
    : time(process.time) {
  StageBuilder builder(process, *this);
  for (const State state : states_below(process.state_count())) {
    if (state == 0 || *std::max_element(start[state].begin(), start[state].end()) > 0) {
      starts.emplace_back(state, builder.first_stage(state, track_never_infected));
    }
  }
}

void Stages::append_start(const Probabilities& start, std::span<const NodeId> nodes,
                          std::vector<double>& block) const {
  const std::size_t first = block.size(), count = nodes.size();
  const std::size_t most = time == Time::discrete ? 300'000'000 : 60'000'000;
  if (first + size() * count > most) {
    refuse("this needs {} equations, and the limit is {}; use --method degree, or simulate",
           readable(static_cast<double>(first + size() * count)),
           readable(static_cast<double>(most)));
  }
  block.resize(first + size() * count);
  for (const auto& [state, stage] : starts) {
    for (std::size_t i = 0; i < count; ++i)
      block[first + stage * count + i] = start[state][nodes[i]];
  }
}

void Stages::sum(const double* block, State state, std::span<double> chances) const {
  std::fill(chances.begin(), chances.end(), 0);
  for (std::size_t stage = 0; stage < size(); ++stage) {
    if (list[stage].state != state) continue;
    for (std::size_t i = 0; i < chances.size(); ++i)
      chances[i] += block[stage * chances.size() + i];
  }
}

void Stages::advance(const double* block, std::span<const NodeId> nodes, const Probabilities& force,
                     double* out) const {
  const std::size_t count = nodes.size();
  if (time == Time::discrete) {
    std::copy_n(block, size() * count, out);
  } else {
    std::fill_n(out, size() * count, 0);
  }
  const auto transfer = [&](std::size_t from, std::size_t to, auto share) {
    for (std::size_t i = 0; i < count; ++i) {
      const double flow = block[from * count + i] * share(i);
      out[from * count + i] -= flow;
      out[to * count + i] += flow;
    }
  };
  for (const Force& induced : forces) {
    transfer(induced.from, induced.to, [&](std::size_t i) { return force[induced.transition][i]; });
  }
  std::vector<const double*> rivals;  // within a step, contacts come first
  for (const Move& move : moves) {
    rivals.clear();
    for (const Force& induced : forces) {
      if (time == Time::discrete && induced.from == move.from) {
        rivals.push_back(force[induced.transition].data());
      }
    }
    if (rivals.empty() && move.value.uniform()) {
      transfer(move.from, move.to, [value = move.value[0]](std::size_t) { return value; });
      continue;
    }
    transfer(move.from, move.to, [&](std::size_t i) {
      double spared = 1;
      for (const double* rival : rivals) spared -= rival[i];
      return spared * move.value[nodes[i]];
    });
  }
}

}  // namespace netspread
