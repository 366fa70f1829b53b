#include "theory/mean_field/stages.hpp"

#include <algorithm>
#include <map>

#include <cmath>
#include "base/error.hpp"
#include "base/text.hpp"
#include "theory/arrivals.hpp"
#include "theory/period_law.hpp"

namespace netspread {
namespace {

constexpr std::size_t most_stages_in_period = 2000;
constexpr std::size_t most_stage_values = 50'000'000;

/// For each stage of a period, the chance that it ends there; in continuous time, the rate of
/// moving on.
std::vector<double> law_stages(const Process& process, const Distribution& period,
                               const std::string& state) {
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

/// The same for each node. Where periods differ, the row is as long as the longest needs.
std::vector<NodeValues> period_stages(const Process& process, const Sojourn& sojourn) {
  const std::string& state = process.model.states[sojourn.from];
  const DistinctPeriods distinct(process, sojourn);
  std::vector<std::vector<double>> rows;
  std::size_t length = 0;
  for (const Distribution& law : distinct.laws) {
    rows.push_back(law_stages(process, law, state));
    length = std::max(length, rows.back().size());
    if (process.time == Time::discrete || rows.back().size() == rows[0].size()) continue;
    refuse(
        "in continuous time, the equations need the period in {} to have one shape at all "
        "nodes; use discrete time, or simulate",
        state);
  }
  if (length * distinct.places.size() > most_stage_values) {
    refuse(
        "the period in {} differs by node, and is too long for the equations on so large a "
        "network; use simulate",
        state);
  }
  std::vector<NodeValues> stages;
  for (std::size_t age = 0; age < length; ++age) {
    std::vector<double> each(std::max<std::size_t>(distinct.places.size(), 1));
    for (NodeId node = 0; node < each.size(); ++node) {
      const std::vector<double>& row = rows[distinct.place_of(node)];
      each[node] = age < row.size() ? row[age] : 1;
    }
    stages.emplace_back(std::move(each));
  }
  return stages;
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
    const auto ending = timed ? period_stages(process_, *sojourn) : std::vector<NodeValues>(1);
    stages_.list.insert(stages_.list.end(), ending.size(), {state, never_infected});
    for (std::size_t age = 0; age < ending.size(); ++age) {
      const std::size_t stage = first + age;
      add_reactions(stage);
      if (!timed) continue;
      const bool is_last = age + 1 == ending.size();
      if (process_.time == Time::discrete) {
        add_moves(stage, sojourn->to, unless_exit_taken(state, ending[age]));
        if (is_last) continue;
        add_move(stage, stage + 1,
                 unless_exit_taken(state, NodeValues().combined(ending[age], std::minus())));
      } else if (is_last) {
        add_moves(stage, sojourn->to, ending[age]);
      } else {
        add_move(stage, stage + 1, ending[age]);
      }
    }
    return first;
  }

 private:
  void add_reactions(std::size_t stage) {
    const auto [state, never_infected] = stages_.list[stage];
    for (const SpontaneousTransition& transition : process_.spontaneous) {
      if (transition.from == state) add_moves(stage, transition.to, transition.value);
    }
    for (std::size_t transition = 0; transition < process_.induced.size(); ++transition) {
      if (process_.induced[transition].from != state) continue;
      for (const Arrival& arrival : arrivals_at(process_, process_.induced[transition].to)) {
        const std::size_t to = first_stage(arrival.state, never_infected);
        stages_.forces.push_back({stage, to, transition, arrival.probability});
      }
    }
  }

  /// One to each state that the destination leads to.
  void add_moves(std::size_t from, State destination, const NodeValues& value) {
    for (const Arrival& arrival : arrivals_at(process_, destination)) {
      add_move(from, first_stage(arrival.state, stages_.list[from].never_infected),
               value.combined(arrival.probability, std::multiplies()));
    }
  }

  void add_move(std::size_t from, std::size_t to, NodeValues value) {
    if (value.max() > 0) stages_.moves.push_back({from, to, std::move(value)});
  }

  /// Within a step, spontaneous transitions come before the end of a period.
  NodeValues unless_exit_taken(State state, const NodeValues& chance) const {
    NodeValues left = chance;
    for (const SpontaneousTransition& transition : process_.spontaneous) {
      if (transition.from != state) continue;
      left = left.combined(chance.combined(transition.value, std::multiplies()), std::minus());
    }
    return left;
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
    const double* pull = force[induced.transition].data();
    if (induced.share.uniform()) {
      transfer(induced.from, induced.to,
               [pull, share = induced.share[0]](std::size_t i) { return share * pull[i]; });
    } else {
      transfer(induced.from, induced.to,
               [&](std::size_t i) { return induced.share[nodes[i]] * pull[i]; });
    }
  }
  std::vector<const double*> rivals;  // within a step, contacts come first
  for (const Move& move : moves) {
    rivals.clear();
    for (const Force& induced : forces) {
      if (time == Time::continuous || induced.from != move.from) continue;
      const double* pull = force[induced.transition].data();
      if (std::ranges::count(rivals, pull) == 0) rivals.push_back(pull);  // once for a whole branch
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
