// Sweeps the fixed-point map, and in each sweep rescales every group's susceptibility so that the
// group's new mean is its target. Like the power method, that doesn't slow down near the threshold.
// In a well-mixed population of uniform groups it arrives at Rapti's closed form.
#include "theory/calibration.hpp"

#include <algorithm>
#include <optional>

#include "base/text.hpp"
#include "network/eigensolver.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/stationary.hpp"

namespace netspread {
namespace {

Loop loop_to_calibrate(const Process& process) {
  const auto loop = Loop::of(process);
  if (!loop) {
    refuse(
        "--target needs a model with one contact in which every node becomes susceptible again, "
        "like sis, sirs or seirs with rates above 0; {} is not, with these values",
        process.model.name);
  }
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    if (loop->times[process.contacts[0].by][node] > 0) continue;
    refuse("--target: the node {} never becomes infectious", quote(process.network->labels[node]));
  }
  return *loop;
}

class Calibrator {
 public:
  Calibrator(Process process, const Groups& groups, const std::vector<double>& targets,
             bool well_mixed, const Control& control)
      : process_(std::move(process)),
        groups_(groups),
        targets_(targets),
        well_mixed_(well_mixed),
        control_(control),
        discrete_(process_.time == Time::discrete) {
    const Loop loop = loop_to_calibrate(process_);
    equations_ = loop.without_arcs();
    equations_.sources = &process_.network->in();
    for (NodeId node = 0; node < groups.of_node.size(); ++node) {
      infected_per_level_.push_back(loop.infected_per_infectious(node));
      x_.push_back(targets[groups.of_node[node]] / infected_per_level_[node]);
    }
    find_highest();
  }

  Calibration run() {
    use(highest_);
    refuse_if_short(solve(), true);
    std::vector<double> values = highest_;
    for (double& value : values) value *= discrete_ ? 1e-2 : 1 / saturation;
    for (std::size_t round = 1, check_at = 64; round <= 65'536; ++round) {
      use(values);
      const bool rests = sweep(values) < 1e-12;
      if (!rests && round < check_at) continue;
      check_at *= 2;
      use(values);
      Calibration found = solve();
      if (hits_targets(found)) return found;
      if (!rests) continue;
      refuse_if_short(found, false);
      break;
    }
    throw NotConverged("the search for the susceptibilities");
  }

 private:
  static constexpr double saturation = 1e12;  // a rate this far above recovery counts as infinite

  /// Where the first chance into a group reaches 1.
  void find_highest() {
    Contact& contact = process_.contacts[0];
    contact.susceptibility = NodeValues();
    const Adjacency& out = process_.network->out;
    std::vector<double> strongest(targets_.size());
    for (NodeId node = 0; node < out.node_count(); ++node) {
      for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
        double& most = strongest[groups_.of_node[out.ends[arc]]];
        most = std::max(most, contact.strength(node, out.ends[arc], arc));
      }
    }
    if (well_mixed_)
      strongest.assign(strongest.size(), *std::max_element(strongest.begin(), strongest.end()));
    const double top = discrete_ ? 1
                                 : saturation * *std::max_element(equations_.turnover.begin(),
                                                                  equations_.turnover.end());
    for (std::size_t group = 0; group < targets_.size(); ++group) {
      highest_.push_back(targets_[group] > 0 && strongest[group] > 0 ? top / strongest[group] : 0);
    }
  }

  void use(const std::vector<double>& values) {
    values_ = values;
    std::vector<double> each;
    each.reserve(x_.size());
    for (const std::uint32_t group : groups_.of_node) each.push_back(values[group]);
    process_.contacts[0].susceptibility = NodeValues(std::move(each));
    if (!well_mixed_) {
      equations_.strengths = strengths_by_target(process_, process_.contacts[0]);
      return;
    }
    Classes alike(process_.network->node_count());
    alike.split_by([&](NodeId node) { return groups_.of_node[node]; });
    alike.split_by_parameters(process_);
    pool_ = Mixing::well_mixed(process_, std::move(alike));
  }

  std::vector<double> pulls() const {
    std::vector<double> pulled(x_.size()), levels;
    if (!pool_) {
      for (NodeId node = 0; node < x_.size(); ++node)
        pulled[node] = equations_.pull(node, x_.data());
      return pulled;
    }
    for (const NodeId node : pool_->classes().first) levels.push_back(x_[node]);
    const double pooled = pool_->pooled(levels);
    for (NodeId node = 0; node < x_.size(); ++node) {
      pulled[node] = pool_->pull_from_pool(pool_->classes().of_node[node], pooled);
    }
    return pulled;
  }

  /// Takes a Newton step in the logarithms of each group's value and mean. Returns the largest
  /// relative change.
  double sweep(std::vector<double>& values) {
    control_.check();
    std::vector<double> rates = pulls(), totals(values.size()), slopes(values.size());
    for (NodeId node = 0; node < x_.size(); ++node) {
      const double pulled = std::min(rates[node], discrete_ ? 1 - 1e-15 : HUGE_VAL);
      const double infected = infected_per_level_[node] * equations_.level(node, pulled);
      if (discrete_) rates[node] = -std::log1p(-pulled);
      if (pulled == 0) continue;
      const double turnover = equations_.turnover[node];
      const double give = discrete_ ? (1 - pulled) * rates[node] / pulled : 1;
      totals[groups_.of_node[node]] += infected;
      slopes[groups_.of_node[node]] += infected * give * turnover / (pulled + turnover);
    }
    double change = 0;
    std::vector<double> factors(values.size(), 1);
    for (std::size_t group = 0; group < values.size(); ++group) {
      if (totals[group] == 0) continue;
      const double miss = std::log(targets_[group] * groups_.sizes[group] / totals[group]);
      const double step = std::clamp(miss * totals[group] / slopes[group], -1.0, 1.0);
      const double next = std::min(values[group] * std::exp(step), highest_[group]);
      factors[group] = next / values[group];
      values[group] = next;
      change = std::max(change, std::abs(factors[group] - 1));
    }
    const double scale = *std::max_element(x_.begin(), x_.end());
    for (NodeId node = 0; node < x_.size() && scale > 0; ++node) {
      const double rate = rates[node] * factors[groups_.of_node[node]];
      const double move = equations_.level(node, discrete_ ? -std::expm1(-rate) : rate) - x_[node];
      x_[node] += 0.8 * move;  // a whole step would swing on a bipartite network
      change = std::max(change, std::abs(move) / scale);
    }
    return change;
  }

  Calibration solve() const {
    std::vector<double> x =
        pool_ ? solve_in_pool(equations_, *pool_, control_) : equations_.highest();
    if (!pool_) EndemicSolver(stationary_tolerance, control_).solve(equations_, x);
    std::vector<double> achieved(targets_.size());
    for (NodeId node = 0; node < x.size(); ++node) {
      achieved[groups_.of_node[node]] += x[node] *= infected_per_level_[node];
    }
    for (std::size_t group = 0; group < achieved.size(); ++group)
      achieved[group] /= groups_.sizes[group];
    return {values_, std::move(achieved), std::move(x)};
  }

  bool hits_targets(const Calibration& found) const {
    return std::equal(
        targets_.begin(), targets_.end(), found.achieved.begin(),
        [](double target, double got) { return std::abs(got - target) <= 1e-10 + 1e-8 * target; });
  }

  void refuse_if_short(const Calibration& found, bool all_at_highest) const {
    for (std::size_t group = 0; group < targets_.size(); ++group) {
      if (found.susceptibility[group] < highest_[group] || found.achieved[group] >= targets_[group])
        continue;
      const char* cause = !all_at_highest ? "while the other groups are at their targets"
                          : discrete_
                              ? "even when its chance of infection is 1, as nodes spend "
                                "steps healthy, and some may have nobody to infect them"
                              : "at any susceptibility, as some nodes have nobody to infect "
                                "them, or spend time immune";
      refuse("--target: {} for {} is out of reach. That group comes to at most {:.6g} {}",
             targets_[group], quote(groups_.names[group]), found.achieved[group], cause);
    }
  }

  Process process_;
  const Groups& groups_;
  const std::vector<double>& targets_;
  const bool well_mixed_;
  const Control& control_;
  const bool discrete_;
  EndemicEquations equations_;
  std::optional<Mixing> pool_;
  std::vector<double> infected_per_level_;
  std::vector<double> highest_;
  std::vector<double> values_;  // those in use
  std::vector<double> x_;
};

}  // namespace

Calibration calibrate(const Process& process, const Groups& groups,
                      const std::vector<double>& targets, bool well_mixed, const Control& control) {
  return Calibrator(process, groups, targets, well_mixed, control).run();
}

}  // namespace netspread
