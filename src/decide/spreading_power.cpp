// Without reinfection, a run is a search over the arcs that would transmit: the epidemic
// percolation network [Kenah2007]. So one sample of those arcs gives the outbreak of every source.
#include "decide/spreading_power.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <memory>

#include "base/parallel.hpp"
#include "decide/reverse_sampler.hpp"
#include "network/build.hpp"
#include "numerics/reach_counts.hpp"
#include "simulate/simulator.hpp"

namespace netspread {
namespace {

/// Integers, so that the order of the runs can't matter.
struct OutbreakSums {
  __uint128_t squares = 0;
  std::uint64_t sizes = 0;
  std::uint32_t majors = 0;

  void add(std::uint64_t size, NodeId major_threshold) {
    squares += size * size;
    sizes += size;
    majors += size >= major_threshold ? 1 : 0;
  }
  void merge(const OutbreakSums& other) {
    squares += other.squares;
    sizes += other.sizes;
    majors += other.majors;
  }
};

bool is_in_turn(const InitialConditions::Draw& draw) {
  return draw.selector.in_turn;
}

bool is_percolation(const Plan& plan) {
  const Process& process = plan.process;
  if (!methods::percolation.serves(traits_of(plan)) || plan.starts.draws.size() > 1 ||
      !reverse_sampling_obstacle(plan).empty()) {
    return false;
  }
  const auto is_placed_open = [&](NodeId node) {
    const State state = plan.starts.fixed[node];
    return process.model.infected(state) ||
           std::ranges::count(process.induced, state, &InducedTransition::from) > 0;
  };
  if (std::ranges::any_of(plan.starts.fixed_in(~only(0)), is_placed_open)) return false;
  const State start = plan.starts.draws[0].state;
  return start == influence_entry(process) ||
         (process.model.has_reactions() && start == process.induced[0].to);
}

/// One sample of the arcs that would transmit, for a plan with `until`.
struct TimedSample {
  TimedSample(ReverseSampler& sampler, Random& random, const Plan& plan, const Control& control) {
    const TimedArcs in = sampler.draw_all_timed(random);
    out = in.reversed();
    const std::vector<double> times = times_to_reach_all(out, in, control);
    std::ranges::copy_if(plan.starts.draws[0].selector.candidates, std::back_inserter(in_doubt),
                         [&](NodeId node) { return times[node] > *plan.until; });
  }

  TimedArcs out;
  std::vector<NodeId> in_doubt;  // the starts whose outbreak may be cut short
};

/// Each start in doubt needs a search of its own, which can cost far more than a simulated run.
/// Samples with a seed of their own tell whether those are few.
bool is_seldom_cut_short(const Plan& plan, const Control& control) {
  constexpr std::size_t trials = 8, starts_for_one_in_doubt = 20;
  const ReverseModel model(plan);
  ReverseSampler sampler(model, {});
  Random random(0, "trial samples");
  const std::size_t most =
      trials * plan.starts.draws[0].selector.candidates.size() / starts_for_one_in_doubt;
  std::size_t in_doubt = 0;
  for (std::size_t trial = 0; trial < trials && in_doubt <= most; ++trial)
    in_doubt += TimedSample(sampler, random, plan, control).in_doubt.size();
  return in_doubt <= most;
}

std::vector<NodeId> draw_outbreaks(ReverseSampler& sampler, Random& random, const Plan& plan,
                                   const Control& control) {
  if (!plan.until) return reach_counts(transposed(sampler.draw_all(random)), control);
  const TimedSample sample(sampler, random, plan, control);
  std::vector<NodeId> sizes = reach_counts(sample.out.arcs, control);
  TimedSearch search(plan.network().node_count());
  for (const NodeId node : sample.in_doubt) {
    control.check();
    sizes[node] = static_cast<NodeId>(search.run(sample.out, node, *plan.until).size());
  }
  return sizes;
}

std::vector<OutbreakSums> sum_by_percolation(const Plan& plan, Control& control) {
  struct Worker {
    ReverseSampler sampler;
    std::vector<OutbreakSums> sums;
  };
  const ReverseModel model(plan);
  std::vector<OutbreakSums> total(plan.network().node_count());
  std::vector<std::unique_ptr<Worker>> workers(worker_count());
  control.begin("spreading from each node", plan.runs);
  parallel_for(plan.runs, [&](std::size_t run, std::size_t index) {
    auto& worker = workers[index];
    if (!worker) worker = std::make_unique<Worker>(Worker{ReverseSampler(model, {}), total});
    Random random(plan.seed, "spreading power", run);
    const auto sizes = draw_outbreaks(worker->sampler, random, plan, control);
    for (NodeId node = 0; node < sizes.size(); ++node)
      worker->sums[node].add(sizes[node], plan.major_threshold);
    control.advance();
  });
  for (const auto& worker : workers) {
    for (NodeId node = 0; worker && node < total.size(); ++node)
      total[node].merge(worker->sums[node]);
  }
  return total;
}

std::vector<OutbreakSums> sum_by_simulation(Plan plan, const EngineInfo* engine, Control& control) {
  plan.detail = Detail::outcomes;
  plan.logged_runs = 0;
  Control piece(&control);
  Simulator simulator;
  simulator.load(plan, engine);
  if (engine == nullptr) simulator.load(plan, &choose_engine(simulator.plan(), piece));

  InitialConditions others = plan.starts;
  const InitialConditions::Draw each = *std::ranges::find_if(others.draws, is_in_turn);
  std::erase_if(others.draws, is_in_turn);
  std::vector<OutbreakSums> sums(plan.network().node_count());
  control.begin("spreading from each node", static_cast<double>(each.selector.candidates.size()));
  for (const NodeId node : each.selector.candidates) {
    InitialConditions starts = others;
    starts.fixed[node] = each.state;
    simulator.set_initial_conditions(std::move(starts));
    for (const Ensemble ensemble = simulator.run(piece); const auto& row : ensemble.outcomes.rows)
      sums[node].add(row.ever_infected, plan.major_threshold);
    control.advance();
  }
  return sums;
}

/// Of the mean of `runs` numbers.
double standard_error(__uint128_t sum, __uint128_t squares, std::uint32_t runs) {
  if (runs == 1) return NAN;
  return std::sqrt(static_cast<double>(squares * runs - sum * sum) / (runs - 1)) / runs;
}

}  // namespace

bool starts_from_each(const Plan& plan) {
  return std::ranges::any_of(plan.starts.draws, is_in_turn);
}

SpreadingPower spreading_power(Plan plan, const EngineInfo* engine, Control& control) {
  const std::vector<double> blank(plan.network().node_count(), NAN);
  SpreadingPower power{blank, blank, blank, blank,
                       engine == nullptr && is_percolation(plan) &&
                           (!plan.until || is_seldom_cut_short(plan, control))};
  const std::uint32_t runs = plan.runs;
  const auto starts = std::ranges::find_if(plan.starts.draws, is_in_turn)->selector.candidates;
  const std::vector<OutbreakSums> sums = power.by_percolation
                                             ? sum_by_percolation(plan, control)
                                             : sum_by_simulation(std::move(plan), engine, control);
  for (const NodeId node : starts) {
    const auto& [squares, sizes, majors] = sums[node];
    power.mean_outbreak[node] = static_cast<double>(sizes) / runs;
    power.mean_outbreak_se[node] = standard_error(sizes, squares, runs);
    power.p_major[node] = static_cast<double>(majors) / runs;
    power.p_major_se[node] = standard_error(majors, majors, runs);
  }
  return power;
}

}  // namespace netspread
