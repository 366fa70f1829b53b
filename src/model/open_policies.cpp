#include "model/open_policies.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "model/rounding.hpp"

namespace netspread {
namespace {

constexpr double latest_action = 1e15;

/// 0.07 * 100 is 7 on paper.
double without_noise(double number) {
  return std::abs(number - std::round(number)) < 1e-13 * std::abs(number) ? std::round(number)
                                                                          : number;
}

/// Its sign is left for the caller to judge, where it was written out.
double plain_number(const Value& value, Evaluator& evaluator) {
  const auto* number = value.get<double>();
  return without_noise(number != nullptr ? *number : evaluator.number(value)) + 0.0;  // never -0
}

double bind_factor(const Value& value, Evaluator& evaluator) {
  const double factor = evaluator.number(value);
  if (factor > largest_factor) refuse("{}: the factor must be from 0 to 1e12", value.source);
  return factor + 0.0;
}

Status bind_status(const OpenStatus& open, const Network& network, Evaluator& evaluator) {
  const std::vector<double> ones(network.layers_or_self().size(), 1);
  Status status{open.where, ones, ones};
  for (const auto& [name, value] : open.scale) status.scale[name] = bind_factor(value, evaluator);
  for (const auto& [of_source, of_target, by_layer] : open.factors) {
    for (std::size_t layer = 0; layer < by_layer.size(); ++layer) {
      const std::optional<Value>& value = by_layer[layer];
      const double factor = value ? bind_factor(*value, evaluator) : 1;
      if (of_source) status.infectivity[layer] *= factor;
      if (of_target) status.susceptibility[layer] *= factor;
    }
  }
  return status;
}

/// Sets a policy to reach a choice of nodes, which its filters then thin out.
void aim_at(Policy& policy, NodeSelector selector) {
  if (selector.kind == NodeSelector::Kind::ranked)
    selector.candidates = selector.best([](NodeId) { return true; });
  selector.scores = {};
  policy.reach =
      selector.kind == NodeSelector::Kind::random ? Policy::Reach::drawn : Policy::Reach::listed;
  policy.selector = std::move(selector);
}

void sort_by_rank(NodeSelector& selector) {
  std::ranges::sort(selector.candidates, std::less(),
                    [&](NodeId node) { return std::pair(-selector.scores[node], node); });
}

/// Sets it to reach the best of those who pass its filters, and its limit to follow that rank.
void aim_by_rank(Policy& policy, NodeSelector selector) {
  if (policy.limit != unlimited && policy.order.empty()) policy.order = selector.scores;
  if (!policy.has_filters()) return aim_at(policy, std::move(selector));
  sort_by_rank(selector);
  policy.reach = Policy::Reach::ranked;
  policy.selector = std::move(selector);
}

class PolicyBinder {
 public:
  PolicyBinder(const Process& process, const Parameters& parameters, Evaluator& evaluator)
      : process_(process), parameters_(parameters), evaluator_(evaluator) {}

  Policy bind(const OpenPolicy& open) {
    Policy policy = open.policy;
    for (const auto& [key, value] : open.numbers) set(policy, key, value);
    if (policy.to <= policy.from) refuse("{}: it must be after from", open.numbers.at("to").source);
    if (open.who)
      (open.follows_rank ? aim_by_rank : aim_at)(policy, bind_selector(*open.who, evaluator_));
    return policy;
  }

  void add(const OpenIntervention& open, Policies& policies) {
    const bool moves = open.kind == OpenIntervention::Kind::move, ends = open.times.contains("to");
    const double from = time_of(open, open.times.contains("at") ? "at" : "from");
    const double to = ends ? time_of(open, "to") : moves ? from : HUGE_VAL;
    if (ends && to <= from) refuse("{}: to must be after from", open.where);
    if (open.kind == OpenIntervention::Kind::scale)
      return policies.scalings.push_back(scaling(open, from, to));

    Policy& policy = policies.list.emplace_back(Policy{.where = open.where, .from = from});
    NodeSelector selector = bind_selector(open.who, evaluator_);
    if (moves) return line_up(policy, std::move(selector), open.state, to);
    // One status for isolations that end, and one for those that don't.
    const std::size_t shown = policies.status_names.size();
    policies.statuses.resize(shown + 2, {.blocks_all = true});
    policy.status = static_cast<std::uint8_t>(shown + (ends ? 0 : 1));
    if (ends) policy.lasts = {Distribution::uniform(to - from, to - from)};
    aim_at(policy, std::move(selector));
  }

 private:
  void set(Policy& policy, const std::string& key, const Value& value) {
    if (key == "at" || key == "from") policy.from = time(value, true);
    if (key == "to") policy.to = time(value, true);
    if (key == "every") policy.every = time(value, false);
    if (key == "times") policy.times = count(value);
    if (key == "limit") policy.limit = count(value);
    if (key == "delay") policy.delay = length(value, "delay of " + policy.name, 0);
    if (key == "for") policy.lasts = length(value, "for of " + policy.name, 1);
    if (key == "when") policy.when.threshold = evaluator_.number(value);
    if (key == "until" && policy.until) policy.until->threshold = evaluator_.number(value);
    if (key == "window") policy.window = policy.when.window = time(value, false);
    if (key == "window" && policy.until) policy.until->window = policy.window;
    if (key != "chance") return;
    policy.chance = evaluator_.at_nodes(value, "chance of " + policy.name);
    if (policy.chance.max() > 1 + 1e-12)
      refuse("{}: a chance is at most 1, not {}", value.source, policy.chance.max());
  }

  double checked_time(double time, const std::string& where, bool may_be_0) const {
    if (time > latest_action || (time == 0 && !may_be_0))
      refuse("{}: it must be {} 1e15", where, may_be_0 ? "at most" : "above 0, and at most");
    if (process_.time == Time::discrete && time != std::floor(time)) {
      refuse(
          "{}: in discrete time it must be a whole number of steps, not {}; or use --time "
          "continuous",
          where, time);
    }
    return time + 0.0;  // never -0
  }

  double time(const Value& value, bool may_be_0) {
    return checked_time(without_noise(evaluator_.number(value)), value.source, may_be_0);
  }

  std::uint64_t count(const Value& value) {
    const double number = without_noise(evaluator_.number(value));
    if (number != std::floor(number) || number > 1e18)
      refuse("{}: it must be a whole number up to 1e18, not {}", value.source, number);
    return static_cast<std::uint64_t>(number);
  }

  /// A number or a period; either may differ by node.
  NodePeriods length(const Value& value, const std::string& purpose, int least_steps) {
    std::optional<NodePeriods> periods = evaluator_.periods(value);
    if (!periods) {
      const NodeValues numbers = evaluator_.at_nodes(value, purpose);
      periods = {Distribution::uniform(numbers.max(), numbers.max())};
      for (NodeId node = 0; !numbers.uniform() && node < process_.network->node_count(); ++node)
        periods->by_node.push_back(Distribution::uniform(numbers[node], numbers[node]));
    }
    for (const Distribution& period : periods->periods()) {
      if (period.is_fixed()) checked_time(period.mean(), value.source, true);
    }
    if (process_.time == Time::continuous) return std::move(*periods);
    return in_steps(std::move(*periods), least_steps, parameters_.rounding, value.source);
  }

  double time_of(const OpenIntervention& open, const std::string& key) {
    const auto given = open.times.find(key);
    const double value = given == open.times.end() ? 0 : plain_number(given->second, evaluator_);
    if (value < 0 || value > latest_action)
      refuse("{}: {} must be from 0 to 1e15", open.where, key);
    if (process_.time == Time::discrete && value != std::floor(value)) {
      refuse("{}: in discrete time, {} must be a whole number of steps; or use --time continuous",
             open.where, key);
    }
    return value;
  }

  Scaling scaling(const OpenIntervention& open, double from, double to) {
    const double factor = plain_number(open.factor, evaluator_);
    if (factor < 0 || factor > largest_factor)
      refuse("{}: the factor must be from 0 to 1e12", open.where);
    Scaling result{open.where, from, to, 0, std::isinf(to)};
    result.group = open.group;
    find_scaled(result, open.scaled, factor, open.layer, process_);
    return result;
  }

  static void line_up(Policy& policy, NodeSelector selector, State state, double to) {
    if (selector.chances)
      refuse("{}: here, choose by a count or share, as in random:10%", selector.where);
    if (selector.kind == NodeSelector::Kind::ranked) {
      selector.count = static_cast<NodeId>(selector.best([](NodeId) { return true; }).size());
      sort_by_rank(selector);
    }
    selector.scores = {};
    policy.to = to;
    policy.reach = Policy::Reach::lineup;
    policy.selector = std::move(selector);
    policy.sets_status = false;
    policy.moves = {{0, state}};
  }

  const Process& process_;
  const Parameters& parameters_;
  Evaluator& evaluator_;
};

bool is_one_length(const NodePeriods& length) {
  return length.by_node.empty() && length.period.is_fixed();
}

/// Whether it does the same to everyone. In discrete time, where runs go side by side, it must also
/// do so at the same times in every run.
bool treats_all_alike(const Policy& policy, NodeId nodes, Time time) {
  return (policy.trigger == Policy::Trigger::clock || time == Time::continuous) &&
         policy.reach == Policy::Reach::listed && policy.selector.candidates.size() == nodes &&
         policy.chance.min() >= 1 && is_one_length(policy.delay) &&
         (!policy.lasts || is_one_length(*policy.lasts)) && !policy.has_filters() &&
         policy.limit == unlimited && !policy.until && policy.moves.empty();
}

StatusSet common_statuses(const Policies& policies, NodeId nodes, Time time) {
  StatusSet given = 0, by_node = policies.effects.branch_statuses();
  const auto counted_by = [&](const CountTest& test) {
    return policies.quantities[test.quantity].nodes.statuses;
  };
  for (const Policy& policy : policies.list) {
    if (policy.sets_status)
      (treats_all_alike(policy, nodes, time) ? given : by_node) |= StatusSet{1} << policy.status;
    by_node |= policy.on.statuses;
    if (policy.per.empty()) continue;
    by_node |= counted_by(policy.when) | (policy.until ? counted_by(*policy.until) : 0);
  }
  const StatusSet shown = (StatusSet{1} << policies.status_names.size()) - 1;
  return policies.steered ? 0 : given & shown & ~by_node;
}

/// A status that does not differ by node is a factor, which costs far less.
void fold_common_statuses(Policies& policies, NodeId nodes, Time time) {
  policies.common = common_statuses(policies, nodes, time);
  for (std::size_t status = 0; status < policies.status_names.size(); ++status) {
    if (!holds(policies.common, status)) continue;
    Scaling scaling{.where = policies.statuses[status].where,
                    .status = StatusSet{1} << status,
                    .is_lasting = holds(policies.permanent(), status)};
    policies.effects.extract(static_cast<std::uint8_t>(status), scaling.induced,
                             scaling.spontaneous);
    policies.scalings.push_back(std::move(scaling));
  }
  for (Policy& policy : policies.list) {
    if (policy.sets_status && holds(policies.common, policy.status))
      policy.selector.candidates = {0};
  }
}

}  // namespace

/// A share above zero chooses at least one node, however small the network.
void set_share(NodeSelector& selector, double percent) {
  if (percent < 0 || percent > 100)
    refuse("{}: '{}%' is not between 0% and 100%", selector.where, percent);
  const auto count = std::llround(percent * static_cast<double>(selector.candidates.size()) / 100);
  selector.count = std::max<NodeId>(static_cast<NodeId>(count), percent > 0 ? 1 : 0);
}

void set_chances(NodeSelector& selector, const NodeValues& chances) {
  if (chances.min() < 0 || chances.max() > 1) refuse("{}: a chance is from 0 to 1", selector.where);
  double mean = 0;
  for (const NodeId node : selector.candidates) mean += chances[node];
  selector.count = static_cast<NodeId>(std::ceil(mean - 1e-6));
  selector.chances = chances;
}

NodeSelector bind_selector(const OpenSelector& open, Evaluator& evaluator) {
  NodeSelector selector = open.selector;
  if (!open.size) return selector;
  if (open.unit == OpenSelector::Unit::chance) {
    set_chances(selector, evaluator.at_nodes(*open.size, selector.where));
  } else if (const double size = without_noise(evaluator.number(*open.size));
             open.unit == OpenSelector::Unit::percent) {
    set_share(selector, size);
  } else if (size != std::floor(size) || size > static_cast<double>(selector.candidates.size())) {
    refuse("{}: it comes to {}, but must be a whole number up to {}; for a share, add %",
           selector.where, size, selector.candidates.size());
  } else {
    selector.count = static_cast<NodeId>(size);
  }
  return selector;
}

Policies bind_policies(const OpenPolicies& open, const Process& process,
                       const Parameters& parameters, Evaluator& evaluator, const Control& control) {
  Policies policies;
  policies.steered = open.steered;
  if (open.steered) policies.ended_by_caller = (StatusSet{1} << open.statuses.size()) - 1;
  for (const OpenStatus& status : open.statuses) {
    policies.status_names.push_back(status.name);
    policies.statuses.push_back(bind_status(status, *process.network, evaluator));
  }
  policies.quantities = quantities_of(process.model, policies.status_names);
  PolicyBinder binder(process, parameters, evaluator);
  for (const OpenPolicy& policy : open.list) policies.list.push_back(binder.bind(policy));
  for (const OpenIntervention& intervention : open.interventions) {
    control.check();
    binder.add(intervention, policies);
  }
  policies.stop = open.stop;
  if (policies.stop) policies.stop->threshold = evaluator.number(open.stop_threshold);
  if (policies.statuses.empty() && policies.scalings.empty()) return policies;

  policies.effects = StatusEffects(policies.statuses, process, evaluator);
  check_scalings(policies.scalings, policies.effects, process, parameters.delayed, control);
  fold_common_statuses(policies, process.network->node_count(), process.time);
  return policies;
}

}  // namespace netspread
