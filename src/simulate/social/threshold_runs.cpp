#include "simulate/social/threshold_runs.hpp"

#include <algorithm>

#include "model/social.hpp"
#include "simulate/run_state.hpp"
#include "simulate/social/plain_engine.hpp"

namespace netspread {
namespace {

class ThresholdRunner : public Runner {
 public:
  explicit ThresholdRunner(const Plan& plan)
      : plan_(plan), states_(plan), needs_(plan.network().node_count(), not_reached) {
    const Thresholds& thresholds = plan.process.thresholds;
    for (NodeId node = 0; node < needs_.size(); ++node) {
      if (plan.starts.fixed[node] == active) fixed_starts_.push_back(node);
      if (!thresholds.drawn && thresholds.fixed[node] == 0) instigators_.push_back(node);
    }
  }

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    for (std::uint32_t run = batch.first; run < batch.first + batch.count; ++run) {
      start(Random(plan_.seed, "thresholds", run));
      std::uint32_t step = 0;
      for (; (!plan_.until || step < *plan_.until) && propose(); apply(++step)) {
        record_step(step, plan_, states_.counts(), tally, control);
      }
      tally.series.add_final(plan_.tick_from(step), states_.counts());
      states_.finish(run, step, tally, outcomes);
    }
  }

  FrontierEffort try_out(double work_budget) {
    FrontierEffort effort;
    std::uint32_t runs = 0;
    for (; runs < 64 && work_ < work_budget; ++runs) {
      start(Random(0, "trial", runs));
      std::uint32_t step = 0;
      while ((!plan_.until || step < *plan_.until) && propose()) apply(++step);
      effort.most_steps = std::max<double>(effort.most_steps, step);
    }
    effort.work_per_run = work_ / runs;
    return effort;
  }

 private:
  static constexpr State active = 1;
  static constexpr double not_reached = -1;
  static constexpr double decided = HUGE_VAL;

  void start(const Random& random) {
    random_ = random;
    for (const NodeId node : reached_) needs_[node] = not_reached;
    reached_.clear();
    turning_.clear();
    states_.start(random_);
    turned_ = fixed_starts_;
    for (const NodeId node : states_.moved()) {
      if (states_[node] == active) turned_.push_back(node);
    }
    for (const NodeId node : instigators_) push(node, 0);
    work_ += 200;
  }

  double first_need(NodeId node) {
    reached_.push_back(node);
    if (states_[node] != 0) return decided;
    const Thresholds& thresholds = plan_.process.thresholds;
    return weight_needed(
        plan_.process, node,
        thresholds.drawn ? thresholds.drawn->sample(random_) : thresholds.fixed[node]);
  }

  void push(NodeId node, double weight) {
    double& need = needs_[node];
    if (need < 0) need = first_need(node);
    need -= weight;
    if (need > 0) return;
    need = decided;
    turning_.push_back(node);
  }

  /// Returns whether anybody turns in the next step.
  bool propose() {
    const Network& network = plan_.network();
    for (const NodeId source : turned_) {
      for (ArcId arc = network.out.offsets[source]; arc < network.out.offsets[source + 1]; ++arc) {
        push(network.out.ends[arc], network.weights.empty() ? 1 : network.weights[arc]);
      }
      work_ += 30 + 4.0 * network.out.degree(source);
    }
    return !turning_.empty();
  }

  void apply(std::uint32_t step) {
    for (const NodeId node : turning_) states_.move(node, active);
    states_.note_peak(step);
    std::swap(turned_, turning_);
    turning_.clear();
  }

  const Plan& plan_;
  RunState states_;
  Random random_{0, ""};
  std::vector<double> needs_;  // the weight that each node still lacks
  std::vector<NodeId> fixed_starts_;
  std::vector<NodeId> instigators_;  // their threshold of 0 needs no neighbour
  std::vector<NodeId> reached_;
  std::vector<NodeId> turned_;
  std::vector<NodeId> turning_;
  double work_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_threshold_runs(const Plan& plan) {
  return std::make_unique<PlainEngine<ThresholdRunner>>(plan);
}

FrontierEffort try_threshold_runs(const Plan& plan, double work_budget) {
  return ThresholdRunner(plan).try_out(work_budget);
}

}  // namespace netspread
