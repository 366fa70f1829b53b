#include "theory/threshold/verdict.hpp"

#include "base/text.hpp"
#include "model/state_graph.hpp"
#include "simulate/horizon.hpp"
#include "simulate/simulator.hpp"
#include "simulate/statistics/major.hpp"
#include "simulate/statistics/persistence.hpp"

namespace netspread {
namespace {

/// Runs from single cases, each until it is over or large. Their seeds are fixed, so that a verdict
/// depends on the problem alone.
class TakeOffTrial {
 public:
  TakeOffTrial(const Process& process, const InitialConditions& immune, Control& control)
      : process_(process), immune_(immune), control_(control) {}

  /// Whether at least this share of the runs become large, and more than would at a threshold,
  /// where one run in about sqrt(s) reaches s cases. Cases that are well placed have a
  /// `head_start`.
  bool takes_off(std::vector<NodeId> candidates, State state, std::uint32_t runs, double share,
                 double head_start) {
    Plan plan = plan_from(std::move(candidates), state, runs);
    const auto [small, large] = limits_of(plan);
    stop_at(process_.can_go_on_for_ever() ? 8.0 * large : large, plan);
    const Outcomes outcomes = simulate(std::move(plan), nullptr, control_).outcomes;
    std::uint32_t large_runs = 0;
    for (std::size_t run = 0; run < runs; ++run) {
      const NodeId size = outcomes.rows[run].ever_infected;
      large_runs += size >= large ? 1 : 0;
      verdict.spreading_runs += size >= small || lasts(outcomes, run) ? 1 : 0;
    }
    verdict.runs += runs;
    verdict.small = small;
    verdict.large = large;
    return large_runs >= runs * std::max(share, std::min(head_start / std::sqrt(large), 0.7));
  }

  /// The size that half of some runs from these nodes reach, if it is 100 or more.
  std::optional<double> local_outbreak(std::vector<NodeId> candidates, State state) const {
    Plan plan = plan_from(std::move(candidates), state, 64);
    stop_at(8.0 * verdict.large, plan);
    std::vector<double> sizes;
    for (const Outcomes::Row& row : simulate(std::move(plan), nullptr, control_).outcomes.rows)
      sizes.push_back(row.ever_infected);
    const double median = statistics_of(std::move(sizes)).median;
    return median >= 100 ? std::optional(std::floor(median)) : std::nullopt;
  }

  Verdict verdict{Verdict::Basis::simulation};

 private:
  Plan plan_from(std::vector<NodeId> candidates, State state, std::uint32_t runs) const {
    Plan plan{Problem{process_, immune_}};
    plan.runs = runs;
    plan.seed = verdict.runs;
    plan.detail = Detail::outcomes;
    std::ranges::sort(candidates);
    NodeSelector start{.kind = NodeSelector::Kind::random, .candidates = std::move(candidates)};
    start.count = 1;
    plan.starts.draws.insert(plan.starts.draws.begin(), {std::move(start), state});
    std::optional<double> until;
    if (process_.can_go_on_for_ever())
      until = std::clamp<double>(std::ceil(200 * slowest_sojourn(process_)), 100, 1e6);
    Warnings unsaid;
    set_horizon(plan, until, std::nullopt, unsaid);
    return plan;
  }

  /// At a threshold, outbreaks among n nodes reach about n^(2/3). Small is below twice that and
  /// below the cut for a major outbreak; large is above both.
  std::pair<NodeId, NodeId> limits_of(const Plan& plan) const {
    const double major = default_major_cut(plan, control_).beyond;
    const double critical = std::pow(20 * major, 2.0 / 3);
    const double half = 1 + std::ceil(plan.starts.counts(plan.state_count())[0] / 2.0);
    const auto bounded = [&](double size) {
      return static_cast<NodeId>(std::min(std::max(size, 10.0), half));
    };
    return {bounded(std::min(major, 2 * critical)), bounded(std::max(major, critical))};
  }

  static void stop_at(double infections, Plan& plan) {
    Policies& policies = plan.policies;
    policies.quantities = quantities_of(plan.process.model, {});
    policies.stop = CountTest{.quantity = policies.quantities.size() - 1,
                              .count = CountTest::Count::cumulative,
                              .if_equal = true,
                              .if_greater = true,
                              .threshold = infections};
  }

  bool lasts(const Outcomes& outcomes, std::size_t run) const {
    const std::size_t states = process_.state_count();
    return can_last_ && std::ranges::any_of(states_below(states), [&](State state) {
             return process_.model.infected(state) && outcomes.finals[run * states + state] > 0;
           });
  }

  const Process& process_;
  const InitialConditions& immune_;
  Control& control_;
  const bool can_last_ = process_.can_go_on_for_ever();
};

/// Those of the nodes from which a case leads to the most.
std::vector<NodeId> best_placed(std::vector<NodeId> nodes, std::size_t count,
                                const std::vector<double>& influence) {
  if (influence.empty() || count >= nodes.size()) return nodes;
  const auto end = nodes.begin() + static_cast<std::ptrdiff_t>(count);
  std::ranges::partial_sort(nodes, end, std::less(),
                            [&](NodeId node) { return std::pair(-influence[node], node); });
  nodes.erase(end, nodes.end());
  return nodes;
}

Verdict undecided_because(std::string why, Verdict verdict = {}) {
  verdict.why_undecided = std::move(why);
  return verdict;
}

Verdict simulated_verdict(const EpidemicThreshold& threshold, const Process& process,
                          const InitialConditions& immune, Control& control) {
  if (StateGraph(process).is_fed(only(0))) return undecided_because(threshold.caveat);
  if (immune.counts(process.state_count())[0] == 0)
    return undecided_because("everyone is immune, so no trial run can start");
  const std::vector<NodeId> all = immune.fixed_in(only(0));
  const std::vector<NodeId> core = best_placed(all, all.size() / 100 + 1, threshold.spectral.left);
  TakeOffTrial trial(process, immune, control);
  const auto takes_off = [&](State state) {
    return trial.takes_off(core, state, 16, 0.5, 4) || trial.takes_off(core, state, 256, 0.1, 2) ||
           trial.takes_off(all, state, 512, 0.01, 0.8);
  };
  if (std::ranges::any_of(process.model.start, takes_off)) {
    trial.verdict.takes_off = true;
    return trial.verdict;
  }
  for (const State state : process.model.start) {
    const auto size = trial.local_outbreak(best_placed(core, 10, threshold.spectral.left), state);
    if (!size) continue;
    return undecided_because(
        fmt::format("it depends on where it starts: half of the trial runs from the best-placed "
                    "nodes reached {} cases, but few outbreaks go far",
                    readable(*size)),
        trial.verdict);
  }
  if (200 * trial.verdict.spreading_runs > trial.verdict.runs) {
    return undecided_because(
        fmt::format("it is near the threshold of this network: {} of {} lasted or reached {} cases",
                    trial.verdict.spreading_runs, counted(trial.verdict.runs, "trial run"),
                    readable(trial.verdict.small)),
        trial.verdict);
  }
  if (!threshold.caveat.empty()) return undecided_because(threshold.caveat, trial.verdict);
  if (!threshold.holds_throughout)
    return undecided_because("trial runs died out, but who is susceptible changes by itself",
                             trial.verdict);
  trial.verdict.takes_off = false;
  return trial.verdict;
}

}  // namespace

int side_of_one(double r0) {
  return std::abs(r0 - 1) <= 1e-9 ? 0 : r0 > 1 ? 1 : -1;
}

Verdict mean_field_verdict(const EpidemicThreshold& threshold) {
  const int side = side_of_one(threshold.spectral.r0);
  if (side > 0) return {};
  const auto above =
      std::ranges::count_if(threshold.draws, [](double r0) { return side_of_one(r0) > 0; });
  if (above > 0) {
    return undecided_because(fmt::format("it depends on who is immune: r0 is above 1 in {} of {}",
                                         above, counted(threshold.draws.size(), "draw")));
  }
  if (!threshold.caveat.empty()) return undecided_because(threshold.caveat);
  return {.takes_off = side < 0 ? std::optional(false) : std::nullopt};
}

Verdict best_verdict(const EpidemicThreshold& threshold, const Process& process,
                     const InitialConditions& immune, Control& control) {
  const bool is_below = std::ranges::max(threshold.draws) <= 1 + 1e-9;
  if (is_below && (side_of_one(threshold.spectral.r0) < 0 || !threshold.caveat.empty()))
    return mean_field_verdict(threshold);
  // Runs come first: the non-backtracking r0 of a tree is 0, however far an outbreak goes on it.
  Verdict simulated = simulated_verdict(threshold, process, immune, control);
  const std::vector<Estimate>& estimates = threshold.partial.estimates;
  if (simulated.takes_off == false && !estimates.empty() && estimates.back().r0.value < 1)
    simulated.basis = Verdict::Basis::non_backtracking;
  return simulated;
}

}  // namespace netspread
