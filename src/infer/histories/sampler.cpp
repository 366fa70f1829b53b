#include "infer/histories/sampler.hpp"

#include <deque>

#include "base/parallel.hpp"
#include "infer/advice.hpp"
#include "infer/histories/joint_chain.hpp"
#include "infer/histories/node_tally.hpp"
#include "model/state_graph.hpp"
#include "simulate/statistics/statistics.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {
namespace {

/// A time by which the outbreak is likely to be over.
double first_horizon(const Plan& plan, const Observations& data) {
  const Process& process = plan.process;
  const double course = course_length(process, StayLaws(process));
  if (std::isinf(course) || StateGraph(process).next_unaided(0) != 0 ||
      (plan.temporal && plan.temporal->repeats()))
    refuse("{}: this outbreak need never be over, so say with --until when `end` is", data.file);
  const double nodes = plan.network().node_count();
  double horizon = course * (24 + 2 * std::min(nodes, 4 * std::sqrt(nodes))) +
                   (plan.temporal ? 2 * plan.temporal->length() : 0);
  for (const Observation& row : data.rows)
    horizon = std::max(horizon, row.time < HUGE_VAL ? 2 * row.time : 0);
  return process.time == Time::discrete ? std::ceil(horizon) : horizon;
}

/// A chain, and what it has seen in stretches of equal length.
struct WatchedChain {
  WatchedChain(const OpenPlan& open, const Evidence& evidence, const Random& stream,
               const Control& control)
      : chain(open, evidence, stream, control) {}

  JointChain chain;
  std::vector<NodeTally> stretches;
  std::vector<Tuple> values;  // of the unknowns, at each step
  std::vector<Tuple> traits;  // of the history
  double late = 0;            // steps with a move in the second half of the time
};

class HistorySampler {
 public:
  HistorySampler(const OpenPlan& open, const Observations& data, double until, bool for_nodes,
                 Control& control)
      : open_(open), evidence_(open.plan, data, until), for_nodes_(for_nodes), control_(control) {
    for (std::size_t chain = 0; chain < chain_count; ++chain)
      chains_.emplace_back(open, evidence_, Random(open.plan.seed, "history chain", chain),
                           control);
  }

  HistoryPosterior run() {
    const double work = start();
    const double budget = std::clamp((open_.unknowns.empty() ? 1e9 : 2e9) / work, 1000.0, 2e5);
    length_ = static_cast<std::size_t>(std::clamp(1e5 / work, 30.0, 1000.0));
    control_.begin("Sampling histories", budget);
    for (bool done = false; !done;) {
      on_each([&](WatchedChain& each) { add_stretch(each); });
      const std::size_t count = chains_[0].stretches.size();
      if (count == 8) join_stretches();
      if (count != 5 && count != 7) continue;
      const auto steps = static_cast<double>(count * length_);
      // Chains that are still so far apart would not meet within the budget.
      done = (judge() && !is_worth_refining(steps * work)) ||
             (steps >= 1000 && steps * (worst_r_hat_ > 2     ? 30
                                        : worst_r_hat_ > 1.5 ? 5
                                                             : 1) >=
                                   budget);
    }
    control_.end();
    return result();
  }

  /// Whether the time was too short to stand for the end of the outbreak.
  bool is_cut_short() const {
    return std::ranges::any_of(chains_, [](const WatchedChain& each) {
      return each.late > 0.02 * static_cast<double>(each.traits.size());
    });
  }

 private:
  void on_each(const std::function<void(WatchedChain&)>& work) {
    parallel_for(chains_.size(),
                 [&](std::size_t chain, std::size_t /*worker*/) { work(chains_[chain]); });
  }

  /// Returns the work of a step.
  double start() {
    constexpr int tunings = 4, steps = 6;
    control_.begin("Finding histories", chain_count);
    std::array<std::string, chain_count> faults;
    std::array<double, chain_count> work{};
    parallel_for(chain_count, [&](std::size_t index, std::size_t /*worker*/) {
      JointChain& chain = chains_[index].chain;
      faults[index] = chain.start();
      for (int done = 0; faults[index].empty() && done < tunings; ++done) {
        const double before = chain.histories().work();
        for (int step = 0; step < steps; ++step) chain.step();
        chain.histories().tune();
        work[index] = (chain.histories().work() - before) / steps;
      }
      control_.advance();
    });
    const auto found = static_cast<std::size_t>(std::ranges::count(faults, ""));
    if (found == 0) throw InputError(faults[0]);
    for (std::size_t index = 0; index < chain_count; ++index)
      restart_if_failed(index, faults[index]);
    for (WatchedChain& each : chains_) add_landmark(each.chain.histories().history());
    return std::ranges::max(work) + 100;
  }

  /// Some history exists, so it is worth trying again.
  void restart_if_failed(std::size_t index, std::string& fault) {
    for (int tries = 0; tries < 20 && !fault.empty(); ++tries) fault = chains_[index].chain.start();
    if (!fault.empty())
      refuse("hardly any history agrees with the data, and only some chains found one; {}", fault);
  }

  /// A node's own chance can't show that chains dwell in different regions, if each is large. The
  /// distance of their sources from where they began does.
  void add_landmark(const History& history) {
    const auto source = std::ranges::find_if(evidence_.movable, [&](NodeId node) {
      return model().infected(history.first_state(node));
    });
    if (source != evidence_.movable.end())
      landmarks_.push_back(hops_from(*source, evidence_.neighbours));
  }

  const Model& model() const { return open_.plan.process.model; }

  /// The number of cases, the sum of their times, and the sources' distances from the landmarks.
  Tuple traits_of(const History& history, bool& is_late) const {
    Tuple traits(2 + landmarks_.size());
    for (const NodeId node : evidence_.movable) {
      for (const Visit& visit : history.of(node))
        is_late |= visit.leave < HUGE_VAL && visit.leave > evidence_.until / 2;
      if (const double time = history.at(node, 0).leave; time < HUGE_VAL)
        ++traits[0], traits[1] += time;
      if (history.at(node, 0).enter == 0 || !model().infected(history.first_state(node))) continue;
      for (std::size_t i = 0; i < landmarks_.size(); ++i)
        traits[2 + i] += std::min<NodeId>(landmarks_[i][node], 1000);
    }
    return traits;
  }

  void add_stretch(WatchedChain& each) {
    NodeTally& tally = each.stretches.emplace_back(evidence_.movable.size(), model().states.size());
    HistoryChain& histories = each.chain.histories();
    for (std::size_t step = 0; step < length_; ++step) {
      each.chain.step();
      tally.add(histories.history(), evidence_.movable, model());
      bool is_late = false;
      each.traits.push_back(traits_of(histories.history(), is_late));
      each.values.push_back(each.chain.values());
      each.late += is_late ? 1 : 0;
      control_.advance(1.0 / chain_count);
    }
    histories.tune();
  }

  void join_stretches() {
    length_ *= 2;
    for (WatchedChain& each : chains_) {
      for (std::ptrdiff_t i = 0; i < std::ssize(each.stretches); ++i) {
        each.stretches[i].merge(each.stretches[i + 1]);
        each.stretches.erase(each.stretches.begin() + i + 1);
      }
    }
  }

  /// The first stretch is the warm-up.
  std::vector<NodeTally> halves() const {
    std::vector<NodeTally> all;
    for (const WatchedChain& each : chains_) {
      const std::size_t half = each.stretches.size() / 2;
      for (std::size_t i = 0; i < 2 * half; ++i)
        i % half == 0 ? all.push_back(each.stretches[i + 1])
                      : all.back().merge(each.stretches[i + 1]);
    }
    return all;
  }

  Posterior kept(std::vector<Tuple> WatchedChain::*list) const {
    std::vector<std::span<const Tuple>> parts;
    parts.reserve(chains_.size());
    for (const WatchedChain& each : chains_)
      parts.push_back(std::span(each.*list).subspan(length_));
    Posterior posterior;
    posterior.take(parts);
    return posterior;
  }

  /// The outbreak's size changes slowly, and an error in it moves all nodes' chances one way.
  bool knows_size(const Posterior& traits) const {
    const double sd = statistics_of(traits.draws_of(0)).sd;
    return sd <= 0.018 * static_cast<double>(evidence_.movable.size()) *
                     std::sqrt(traits.agreement[0].ess);
  }

  /// Whether the chains have done enough.
  bool judge() {
    const std::vector<NodeTally> all = halves();
    const NodeAgreement sources(all, NodeTally::source, NodeTally::ever_infected);
    const NodeAgreement states(all, NodeTally::ever_infected, all[0].width());
    const Posterior seen = kept(&WatchedChain::traits);
    const std::vector<Agreement>& traits = seen.agreement;
    const auto suffice = [&](const NodeAgreement& nodes, double ess,
                             std::span<const Agreement> some) {
      return (for_nodes_ ? nodes.ess >= ess && nodes.worst_error <= 0.085
                         : nodes.worst_error <= 0.12) &&
             std::ranges::all_of(some, [](const Agreement& each) { return each.r_hat <= 1.1; });
    };
    // A single source is what users ask for; each of many matters less.
    const bool on_source =
        suffice(sources, sources.total < 1.5 ? 150 : 75, std::span(traits).subspan(2));
    const bool on_cases =
        suffice(states, 150, std::span(traits).first(2)) && (!for_nodes_ || knows_size(seen));
    worst_r_hat_ = std::ranges::max(traits, {}, &Agreement::r_hat).r_hat;
    ess_ = std::min(sources.ess, states.ess);
    source_ess_ = sources.ess;
    parameters_ = kept(&WatchedChain::values);
    std::string& trouble = parameters_.trouble = parameters_.disagreement(open_.unknowns);
    if (!trouble.empty()) trouble += " Try narrower priors, or give one of the unknowns a value.";
    if (!on_source || !on_cases) {
      trouble = fmt::format(
          "The chains disagree about {}. Try {}more observations from early on, or a part of the "
          "network.",
          on_source ? "who was infected, and when" : "the source",
          on_source ? "" : "fewer candidates in --infect, ");
    }
    return on_source && on_cases && parameters_.has_reached(400);
  }

  /// A source set holds its share with any number of draws, but more draws make it smaller.
  bool is_worth_refining(double work_so_far) const {
    return for_nodes_ && work_so_far < 1e7 && SourceSet(result()).optimism > 0.05;
  }

  void add_sources_by_chain(const std::vector<NodeTally>& all, HistoryPosterior& found) const {
    const Plan& plan = open_.plan;
    std::vector<bool> may_start(plan.network().node_count());
    for (const NodeId node : plan.starts.fixed_in(model().infected_states)) may_start[node] = true;
    for (const auto& [selector, state] : plan.starts.draws) {
      for (const NodeId node : selector.candidates)
        may_start[node] = may_start[node] || model().infected(state);
    }
    found.source_by_chain.assign(chain_count, std::vector<double>(may_start.size()));
    found.ever_infected_by_chain = found.source_by_chain;
    for (std::size_t place = 0; place < evidence_.movable.size(); ++place) {
      const NodeId node = evidence_.movable[place];
      if (may_start[node]) found.candidates.push_back(node);
      for (std::size_t half = 0; half < all.size(); ++half) {
        found.source_by_chain[half / 2][node] += all[half].share(place, NodeTally::source) / 2;
        found.ever_infected_by_chain[half / 2][node] +=
            all[half].share(place, NodeTally::ever_infected) / 2;
      }
    }
    found.source_ess = std::min(source_ess_, static_cast<double>(found.histories));
  }

  HistoryPosterior result() const {
    const std::vector<NodeTally> parts = halves();
    NodeTally whole = parts[0];
    for (const NodeTally& half : std::span(parts).subspan(1)) whole.merge(half);
    const std::vector<double> zeros(open_.plan.network().node_count());
    const std::uint64_t histories = chain_count * (chains_[0].traits.size() - length_);
    HistoryPosterior found{parameters_,
                           evidence_.until,
                           histories,
                           std::min(ess_, static_cast<double>(histories)),
                           zeros,
                           zeros,
                           std::vector(model().states.size(), zeros)};
    std::ranges::fill(found.in_state[0], 1);
    for (std::size_t place = 0; place < evidence_.movable.size(); ++place) {
      const NodeId node = evidence_.movable[place];
      found.source[node] = whole.share(place, NodeTally::source);
      found.ever_infected[node] = whole.share(place, NodeTally::ever_infected);
      for (std::size_t state = 0; state < found.in_state.size(); ++state)
        found.in_state[state][node] = whole.share(place, NodeTally::first_state + state);
    }
    add_sources_by_chain(parts, found);
    return found;
  }

  const OpenPlan& open_;
  Evidence evidence_;
  bool for_nodes_;
  Control& control_;
  std::deque<WatchedChain> chains_;
  std::vector<std::vector<NodeId>> landmarks_;  // the hops from each
  std::size_t length_ = 0;                      // of a stretch, in steps
  Posterior parameters_;
  double ess_ = 0, source_ess_ = 0, worst_r_hat_ = 0;
};

}  // namespace

HistoryPosterior sample_histories(const OpenPlan& open, const Observations& data, bool for_nodes,
                                  Control& control) {
  if (open.plan.starts.draws.size() >= History::uncounted)
    refuse("--observed takes at most 254 random choices of starts");
  const bool runs_to_end = !open.plan.until;
  double until = runs_to_end ? first_horizon(open.plan, data) : *open.plan.until;
  for (int tries = 1;; ++tries) {
    HistorySampler sampler(open, data, until, for_nodes, control);
    HistoryPosterior found = sampler.run();
    if (!runs_to_end || !sampler.is_cut_short()) return found;
    until *= 5;
    if (tries < 3 && found.parameters.trouble.empty()) continue;
    found.parameters.trouble =
        "The outbreak may have gone on for very long, so `end` is no clear time. Say with --until "
        "when it is.";
    return found;
  }
}

}  // namespace netspread
