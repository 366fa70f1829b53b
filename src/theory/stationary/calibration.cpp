// Sweeps the fixed-point map, and in each sweep rescales every group's susceptibility so that the
// group's new mean is its target. Like the power method, that doesn't slow down near the threshold.
// In a well-mixed population of uniform groups it arrives at the closed form of [Rapti2015]. Where
// sweeps swing, as on a directed ring, more careful ones take over, and then a search with
// brackets.
#include "theory/stationary/calibration.hpp"

#include <algorithm>
#include <optional>

#include <cmath>
#include "base/text.hpp"
#include "numerics/eigensolver.hpp"
#include "numerics/nested_search.hpp"
#include "theory/contact_matrix.hpp"
#include "theory/stationary/stationary.hpp"

namespace netspread {
namespace {

ReinfectionCycle loop_to_calibrate(const Process& process) {
  const auto loop = ReinfectionCycle::of(process);
  if (!loop) {
    refuse(
        "--target needs a model with one contact in which every node becomes susceptible again, "
        "like sis, sirs or seirs with rates above 0; {} is not, with these values",
        process.model.name);
  }
  if (has_target_values(process.induced[0])) {
    refuse("--target finds all of the susceptibility, so take the target values out of {}",
           quote(process.induced[0].parameter));
  }
  for (NodeId node = 0; node < process.network->node_count(); ++node) {
    if (loop->times[process.induced[0].inducer][node] > 0) continue;
    refuse("--target: the node {} never becomes infectious", quote(process.network->labels[node]));
  }
  return *loop;
}

/// How far values have travelled, beside how far they have come.
class Wandering {
 public:
  explicit Wandering(const std::vector<double>& values) : first_(values), last_(values) {}

  void add(const std::vector<double>& values) {
    travelled_ += distance(last_, values);
    last_ = values;
  }
  bool swings() const { return travelled_ > 3 * distance(first_, last_); }

 private:
  static double distance(const std::vector<double>& a, const std::vector<double>& b) {
    double sum = 0;
    for (std::size_t i = 0; i < a.size(); ++i)
      sum += a[i] == b[i] ? 0 : std::abs(std::log(a[i] / b[i]));
    return sum;
  }

  std::vector<double> first_;
  std::vector<double> last_;
  double travelled_ = 0;
};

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
    const ReinfectionCycle loop = loop_to_calibrate(process_);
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
    const std::vector<double> first_x = x_;
    for (const bool careful : {false, true}) {
      x_ = first_x;
      if (auto found = search_by_sweeps(values, careful)) return std::move(*found);
    }
    return search_by_brackets(values);
  }

 private:
  static constexpr double saturation = 1e12;  // a rate this far above recovery counts as infinite

  /// Gives up once the values swing without slowing down.
  std::optional<Calibration> search_by_sweeps(std::vector<double> values, bool careful) {
    double pace = 0, last_pace = HUGE_VAL;
    Wandering wandering(values);
    for (std::size_t round = 1, check_at = 64; round <= 65'536; ++round) {
      use(values);
      const double change = careful ? careful_sweep(values) : sweep(values);
      const bool rests = change < 1e-12;
      wandering.add(values);
      if (2 * round > check_at + check_at / 2) pace = std::max(pace, change);
      if (!rests && round < check_at) continue;
      check_at *= 2;
      use(values);
      Calibration found = solve();
      if (hits_targets(found)) return found;
      refuse_if_capped(found);
      if (rests || (round >= 512 && pace > 0.9 * last_pace && wandering.swings())) break;
      last_pace = std::exchange(pace, 0);
      wandering = Wandering(values);
    }
    return std::nullopt;
  }

  Calibration search_by_brackets(std::vector<double> values) {
    const double each = 1000.0 + process_.network->out.arc_count();
    double trials = 0;
    const auto shares_at = [&](const std::vector<double>& tried) {
      if (++trials > std::max(2000.0, 1e8 / each))
        throw NotConverged("the search for the susceptibilities");
      use(tried);
      return solve().achieved;
    };
    search_nested(shares_at, targets_, highest_, values);
    Calibration found = solve();
    if (hits_targets(found)) return found;
    refuse_if_capped(found);
    throw NotConverged("the search for the susceptibilities");
  }

  /// Where the first chance into a group reaches 1.
  void find_highest() {
    InducedTransition& transition = process_.induced[0];
    transition.susceptibility = NodeValues();
    const Adjacency& out = process_.network->out;
    std::vector<double> strongest(targets_.size());
    out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
      double& most = strongest[groups_.of_node[target]];
      most = std::max(most, transition.strength(source, target, arc));
    });
    if (well_mixed_)
      strongest.assign(strongest.size(), *std::max_element(strongest.begin(), strongest.end()));
    const double top = discrete_ ? 1
                                 : saturation * *std::max_element(equations_.cycle_rate.begin(),
                                                                  equations_.cycle_rate.end());
    for (std::size_t group = 0; group < targets_.size(); ++group) {
      highest_.push_back(targets_[group] > 0 && strongest[group] > 0 ? top / strongest[group] : 0);
    }
  }

  void use(const std::vector<double>& values) {
    values_ = values;
    std::vector<double> each;
    each.reserve(x_.size());
    for (const std::uint32_t group : groups_.of_node) each.push_back(values[group]);
    process_.induced[0].susceptibility = NodeValues(std::move(each));
    if (!well_mixed_) {
      equations_.strengths = process_.induced[0].by_in_arc();
      return;
    }
    Classes alike(process_.network->node_count());
    alike.split_by([&](NodeId node) { return groups_.of_node[node]; });
    alike.split_by_parameters(process_);
    pool_ = Mixing::well_mixed(process_, std::move(alike));
  }

  std::vector<double> forces() const {
    std::vector<double> force(x_.size()), levels;
    if (!pool_) {
      for (NodeId node = 0; node < x_.size(); ++node)
        force[node] = equations_.force_of_infection(node, x_.data());
      return force;
    }
    for (const NodeId node : pool_->classes().first) levels.push_back(x_[node]);
    const double pooled = pool_->pooled(levels);
    for (NodeId node = 0; node < x_.size(); ++node) {
      force[node] = pool_->force_from_pool(pool_->classes().of_node[node], pooled);
    }
    return force;
  }

  /// Takes a Newton step in the logarithms of each group's value and mean. Returns the largest
  /// relative change.
  double sweep(std::vector<double>& values) {
    control_.check();
    std::vector<double> rates = forces(), totals(values.size()), slopes(values.size());
    for (NodeId node = 0; node < x_.size(); ++node) {
      const double force = std::min(rates[node], discrete_ ? 1 - 1e-15 : HUGE_VAL);
      const double infected = infected_per_level_[node] * equations_.level(node, force);
      if (discrete_) rates[node] = -std::log1p(-force);
      if (force == 0) continue;
      const double cycle_rate = equations_.cycle_rate[node];
      const double give = discrete_ ? (1 - force) * rates[node] / force : 1;
      totals[groups_.of_node[node]] += infected;
      slopes[groups_.of_node[node]] += infected * give * cycle_rate / (force + cycle_rate);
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
    std::vector<double> levels(x_.size());
    for (NodeId node = 0; node < x_.size(); ++node) {
      const double rate = rates[node] * factors[groups_.of_node[node]];
      levels[node] = equations_.level(node, discrete_ ? -std::expm1(-rate) : rate);
    }
    return std::max(change, move_towards(levels, 0.8));  // all the way swings if it is bipartite
  }

  std::vector<double> next_levels() const {
    std::vector<double> levels = forces();
    for (NodeId node = 0; node < x_.size(); ++node)
      levels[node] = equations_.level(node, levels[node]);
    return levels;
  }

  std::vector<double> shares_of(const std::vector<double>& levels) const {
    std::vector<double> shares(targets_.size());
    for (NodeId node = 0; node < levels.size(); ++node) {
      shares[groups_.of_node[node]] += levels[node] * infected_per_level_[node];
    }
    for (std::size_t group = 0; group < shares.size(); ++group)
      shares[group] /= groups_.sizes[group];
    return shares;
  }

  /// Measures the slopes, where sweep() takes rates to be in proportion to the values. With weights
  /// and chances near 1 they are far from that. It also moves the nodes less.
  double careful_sweep(std::vector<double>& values) {
    control_.check();
    constexpr double nudge = 1e-7;
    const std::vector<double> shares = shares_of(next_levels());
    std::vector<double> lower = values;
    for (double& value : lower) value *= 1 - nudge;
    use(lower);
    lower = shares_of(next_levels());
    double change = 0;
    for (std::size_t group = 0; group < values.size(); ++group) {
      if (shares[group] == 0) continue;
      const double slope = std::max(1 - lower[group] / shares[group], 1e-16) / nudge;
      const double step = std::clamp(std::log(targets_[group] / shares[group]) / slope, -1.0, 1.0);
      const double next = std::min(values[group] * std::exp(step), highest_[group]);
      change = std::max(change, std::abs(next / values[group] - 1));
      values[group] = next;
    }
    use(values);
    return std::max(change, move_towards(next_levels(), 0.3));
  }

  /// Returns the largest distance, relative to the largest level.
  double move_towards(const std::vector<double>& levels, double part) {
    const double scale = *std::max_element(x_.begin(), x_.end());
    double largest = 0;
    for (NodeId node = 0; node < x_.size(); ++node) {
      largest = std::max(largest, std::abs(levels[node] - x_[node]));
      x_[node] += part * (levels[node] - x_[node]);
    }
    return scale > 0 ? largest / scale : 0;
  }

  Calibration solve() const {
    std::vector<double> x =
        pool_ ? solve_in_pool(equations_, *pool_, control_) : equations_.highest();
    if (!pool_) EndemicSolver(stationary_tolerance, control_).solve(equations_, x);
    std::vector<double> achieved = shares_of(x);
    for (NodeId node = 0; node < x.size(); ++node) x[node] *= infected_per_level_[node];
    return {values_, std::move(achieved), std::move(x)};
  }

  static bool hits(double target, double got) {
    return std::abs(got - target) <= 1e-10 + 1e-8 * target;
  }

  bool hits_targets(const Calibration& found) const {
    return std::equal(targets_.begin(), targets_.end(), found.achieved.begin(), hits);
  }

  bool is_capped(const Calibration& found, std::size_t group) const {
    return found.susceptibility[group] >= highest_[group] &&
           found.achieved[group] < targets_[group];
  }

  /// Only once every group that has room left is at its target.
  void refuse_if_capped(const Calibration& found) const {
    for (std::size_t group = 0; group < targets_.size(); ++group) {
      if (!is_capped(found, group) && !hits(targets_[group], found.achieved[group])) return;
    }
    refuse_if_short(found, false);
  }

  void refuse_if_short(const Calibration& found, bool all_at_highest) const {
    for (std::size_t group = 0; group < targets_.size(); ++group) {
      if (!is_capped(found, group)) continue;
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
  const Control::Phase phase(control, "calibrating");
  return Calibrator(process, groups, targets, well_mixed, control).run();
}

}  // namespace netspread
