#include "simulate/engines/frontier/linear_threshold.hpp"

#include <algorithm>

#include "model/social.hpp"
#include "simulate/engines/frontier/steps.hpp"
#include "simulate/run/run_state.hpp"

namespace netspread {
namespace {

class ThresholdStepper final : public BasicStepper {
 public:
  static constexpr std::string_view stream = "thresholds";

  ThresholdStepper(const Plan& plan, std::monostate /*shared*/)
      : BasicStepper(plan), plan_(plan), needs_(plan.network().node_count(), not_reached) {
    const AdoptionThresholds& thresholds = plan.process.thresholds;
    for (NodeId node = 0; node < needs_.size(); ++node) {
      if (plan.starts.fixed[node] == active) fixed_starts_.push_back(node);
      if (!thresholds.drawn && thresholds.fixed[node] == 0) instigators_.push_back(node);
    }
  }

  void start() {
    for (const NodeId node : reached_) needs_[node] = not_reached;
    reached_.clear();
    turning_.clear();

    turned_ = fixed_starts_;
    for (const NodeId node : run.states.moved()) {
      if (run.states[node] == active) turned_.push_back(node);
    }
    for (const NodeId node : instigators_) push(node, 0);
    work += 200;
  }

  bool propose(std::uint32_t /*step*/) {
    const Network& network = plan_.network();
    for (const NodeId source : turned_) {
      for (ArcId arc = network.out.offsets[source]; arc < network.out.offsets[source + 1]; ++arc) {
        push(network.out.ends[arc], network.weight(arc));
      }
      work += 30 + 4.0 * network.out.degree(source);
    }
    return !turning_.empty();
  }

  void apply() {
    for (const NodeId node : turning_) run.move(node, active);

    std::swap(turned_, turning_);
    turning_.clear();
  }

 private:
  static constexpr State active = 1;
  static constexpr double not_reached = -1;
  static constexpr double decided = HUGE_VAL;

  double first_need(NodeId node) {
    reached_.push_back(node);
    if (run.states[node] != 0) return decided;
    const AdoptionThresholds& thresholds = plan_.process.thresholds;
    return weight_needed(
        plan_.process, node,
        thresholds.drawn ? thresholds.drawn->sample(run.random) : thresholds.fixed[node]);
  }

  void push(NodeId node, double weight) {
    double& need = needs_[node];
    if (need < 0) need = first_need(node);
    need -= weight;
    if (need > 0) return;
    need = decided;
    turning_.push_back(node);
  }

  const Plan& plan_;

  std::vector<double> needs_;  // the weight that each node still lacks
  std::vector<NodeId> fixed_starts_;
  std::vector<NodeId> instigators_;  // their threshold of 0 needs no neighbour
  std::vector<NodeId> reached_;
  std::vector<NodeId> turned_;
  std::vector<NodeId> turning_;
};

}  // namespace

std::unique_ptr<Engine> make_threshold_runs(const Plan& plan) {
  return std::make_unique<StepEngine<ThresholdStepper>>(plan);
}

}  // namespace netspread
