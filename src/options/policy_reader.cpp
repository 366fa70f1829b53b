#include "options/policy_reader.hpp"
#include <algorithm>
#include <cmath>
#include <numeric>
#include "formats/table/cells.hpp"
#include "network/attributes.hpp"
#include "network/layers.hpp"
#include "network/measures/measures.hpp"
#include "options/count_test.hpp"
#include "options/dates.hpp"
#include "options/model.hpp"
#include "options/selectors.hpp"

namespace netspread {
namespace {

constexpr double latest_policy_time = 1e15;

class PolicyReader {
 public:
  PolicyReader(const PolicySection& section, const PolicySetting& setting)
      : section_(section), plan_(setting.plan), evaluator_(setting.evaluator), job_(setting.job) {}

  Policy read(std::size_t number) {
    const PolicyEntry* name = section_.find("name");
    policy_.name = name != nullptr ? name->text() : fmt::format("policy_{}", number);
    policy_.where = section_.where;
    if (policy_.name.empty() || policy_.name.size() > 64)
      refuse("{}: a policy's name has 1 to 64 characters", section_.where);
    read_trigger();
    read_interval();
    read_filters();
    read_reach();
    read_action();
    read_window();
    return std::move(policy_);
  }

 private:
  using Trigger = Policy::Trigger;

  /// The entry, if there is one; which is refused unless `allowed`.
  const PolicyEntry* find_if(std::string_view key, bool allowed, std::string_view rule) const {
    const PolicyEntry* entry = section_.find(key);
    if (entry != nullptr && !allowed) refuse("{}: {}", entry->where, rule);
    return entry;
  }

  const PolicyEntry& one_of(std::initializer_list<std::string_view> keys,
                            std::string_view names) const {
    const PolicyEntry* found = nullptr;
    for (const PolicyEntry& entry : section_.entries) {
      if (std::ranges::count(keys, entry.key) == 0) continue;
      if (found != nullptr)
        refuse("{}: the policy has {} already, and takes just one of {}; write two policies",
               entry.where, found->key, names);
      found = &entry;
    }
    if (found == nullptr) refuse("{}: the policy needs one of {}", section_.where, names);
    return *found;
  }

  double checked_time(double time, const PolicyEntry& entry, bool may_be_0) const {
    if (time > latest_policy_time || (time == 0 && !may_be_0))
      refuse("{}: it must be {} 1e15", entry.where, may_be_0 ? "at most" : "above 0, and at most");
    if (plan_.process.time == Time::discrete && time != std::floor(time)) {
      refuse(
          "{}: in discrete time it must be a whole number of steps, not {}; or use --time "
          "continuous",
          entry.where, time);
    }
    return time + 0.0;  // never -0
  }

  double time(const PolicyEntry& entry, bool may_be_0) {
    return checked_time(evaluator_.number(entry.value()), entry, may_be_0);
  }

  /// A time or a date, which a parameter may hold too.
  double moment(const PolicyEntry& entry) {
    const ParameterLookup parameters(plan_.process.model, plan_.process.given);
    const Value* named = parameters.find(entry.text());
    const auto time_of_date =
        read_date_as_time(named != nullptr ? named->text : entry.text(), plan_, entry.where);
    return time_of_date ? checked_time(*time_of_date, entry, true) : time(entry, true);
  }

  std::uint64_t count(const PolicyEntry& entry) {
    const double number = evaluator_.number(entry.value());
    if (number != std::floor(number) || number > 1e18)
      refuse("{}: it must be a whole number up to 1e18, not {}", entry.where, number);
    return static_cast<std::uint64_t>(number);
  }

  /// A number or a period; either may differ by node.
  NodePeriods length(const PolicyEntry& entry, int least_steps) {
    const Value value = entry.value();
    if (value.get<Value::Unusable>() != nullptr && value.text.find(':') != std::string::npos) {
      find_name(
          split("fixed uniform exponential gamma weibull lognormal normal column by scale", ' '),
          Spec(value.text, entry.where).kind(), "a kind of period", entry.where);
    }
    std::optional<NodePeriods> periods = evaluator_.periods(value);
    if (!periods) {
      const NodeValues numbers = evaluator_.at_nodes(value, entry.key + " of " + policy_.name);
      periods = {Distribution::uniform(numbers.max(), numbers.max())};
      for (NodeId node = 0; !numbers.uniform() && node < plan_.network().node_count(); ++node) {
        periods->by_node.push_back(Distribution::uniform(numbers[node], numbers[node]));
      }
    }
    for (const Distribution& period : periods->periods()) {
      if (period.is_fixed()) checked_time(period.mean(), entry, true);
    }
    if (plan_.process.time == Time::continuous) return std::move(*periods);
    return in_steps(std::move(*periods), least_steps, read_rounding(job_), entry.where);
  }

  NodeClass node_class(const PolicyEntry& entry) const {
    if (entry.texts.empty()) refuse("{}: name a state, total or status", entry.where);
    const std::vector<Quantity>& quantities = plan_.policies.quantities;
    NodeClass all;
    for (const std::string& name : entry.texts) {
      const NodeClass& each = quantities[find_quantity(quantities, name, entry.where)].nodes;
      all = {all.states | each.states, all.statuses | each.statuses};
    }
    return all;
  }

  CountTest test(const PolicyEntry& entry) {
    return read_count_test(entry.text(), entry.where, plan_.policies.quantities, evaluator_);
  }

  Partition partition(const std::string& column, const PolicyEntry& entry) {
    job_.columns_used.insert(lower(column));
    return partition_by(plan_.network(), column, is_missing, entry.where);
  }

  void read_trigger() {
    const PolicyEntry& entry = one_of({"on", "when", "at", "every"}, "on, when, at and every");
    if (entry.key == "on") {
      policy_.trigger = Trigger::entry;
      if (entry.texts.size() > 1)
        refuse("{}: name one state, total or status; [totals] in the model joins states",
               entry.where);
      policy_.on = node_class(entry);
    } else if (entry.key == "when") {
      policy_.trigger = Trigger::condition;
      policy_.when = test(entry);
    } else if (entry.key == "at") {
      policy_.from = moment(entry);
    } else {
      policy_.every = time(entry, false);
    }
    if (const auto* per = find_if("per", entry.key == "when", "per goes with when"))
      policy_.per = partition(per->text(), *per);
    if (const auto* times = section_.find("times")) policy_.times = count(*times);
  }

  void read_interval() {
    const bool once = section_.find("at") != nullptr;
    constexpr std::string_view rule =
        "at fires once, so it takes no from or to; for the length of a status, use for";
    if (const auto* from = find_if("from", !once, rule)) policy_.from = moment(*from);
    if (const auto* to = find_if("to", !once, rule)) {
      policy_.to = moment(*to);
      if (policy_.to <= policy_.from) refuse("{}: it must be after from", to->where);
    }
  }

  void read_reach() {
    using enum Policy::Reach;
    const bool of_node = policy_.trigger == Trigger::entry;
    const PolicyEntry* entry = section_.find("who");
    const std::string who = entry != nullptr ? entry->text() : of_node ? "self" : "all";
    if (who == "all") {
      policy_.reach = policy_.per.empty() ? listed : group;
      policy_.selector.candidates.resize(policy_.per.empty() ? plan_.network().node_count() : 0);
      std::iota(policy_.selector.candidates.begin(), policy_.selector.candidates.end(), 0);
    } else if (entry == nullptr) {
      policy_.reach = self;
    } else if (who == "self" || who == "contacts") {
      if (!of_node)
        refuse("{}: only a policy with on fires for a node, and so has {}", entry->where,
               who == "self" ? "a self" : who);
      policy_.reach = who == "self" ? self : contacts;
    } else if (who.starts_with("group:")) {
      if (!of_node && policy_.per.empty())
        refuse("{}: whose group? Use on, or when with per", entry->where);
      policy_.reach = group;
      policy_.groups = partition(std::string(trim(who.substr(6))), *entry);
    } else {
      Spec spec(who, entry->where);
      const std::vector<std::string> kinds =
          split("self contacts group all nodes file random chance top bottom typical", ' ');
      find_name(kinds, spec.kind(), "a way to say who", entry->where);
      if (spec.kind() == "file") spec.resolve_paths(section_.folder);
      aim(read_selector(spec, "policy", plan_.network(), job_, &evaluator_));
    }
    if (const auto* layers =
            find_if("layers", policy_.reach == contacts, "layers goes with who = \"contacts\"")) {
      if (layers->texts.empty()) refuse("{}: list some layers", layers->where);
      policy_.layers = 0;
      for (const std::string& name : layers->texts)
        policy_.layers |= 1U << find_layer(plan_.network(), name, layers->where);
    }
  }

  void aim(NodeSelector selector) {
    const bool rank_matters = selector.kind == NodeSelector::Kind::ranked &&
                              (policy_.has_filters() || policy_.limit != unlimited);
    const bool follows_rank =
        rank_matters && job_.choice("ranking", {"eligible", "all"}) == "eligible";
    (follows_rank ? aim_by_rank : aim_at)(policy_, std::move(selector));
  }

  void read_order(const PolicyEntry& entry) {
    std::string_view name = trim(entry.text());
    const bool highest_first =
        name.starts_with('-') && find_node_column(plan_.network(), name) == nullptr;
    if (highest_first) name = trim(name.substr(1));
    policy_.order = node_numbers(plan_.network(), std::string(name), entry.where, job_);
    if (highest_first) return;
    for (double& score : policy_.order) score = -score;
  }

  void read_filters() {
    if (const auto* chance = section_.find("chance")) {
      policy_.chance = evaluator_.at_nodes(chance->value(), "chance of " + policy_.name);
      if (policy_.chance.max() > 1 + 1e-12)
        refuse("{}: a chance is at most 1, not {}", chance->where, policy_.chance.max());
    }
    if (const auto* delay = section_.find("delay")) policy_.delay = length(*delay, 0);
    if (const auto* was = section_.find("was")) policy_.was = node_class(*was);
    if (const auto* wanted = section_.find("if")) policy_.only_if = node_class(*wanted);
    if (const auto* unless = section_.find("unless");
        unless != nullptr && (unless->table || !unless->texts.empty()))
      policy_.unless = node_class(*unless);
    if (const auto* limit = section_.find("limit")) policy_.limit = count(*limit);
    if (const auto* order = find_if("order", policy_.limit != unlimited, "order goes with limit"))
      read_order(*order);
  }

  void read_action() {
    const PolicyEntry& entry = one_of({"status", "lift"}, "status and lift");
    policy_.lifts = entry.key == "lift";
    policy_.status = static_cast<std::uint8_t>(
        find_name(plan_.policies.status_names, entry.text(), "a status", entry.where));
    if (const auto* lasts = find_if("for", !policy_.lifts, "for goes with status, not with lift"))
      policy_.lasts = length(*lasts, 1);
    const auto* until = find_if("until", !policy_.lifts && !policy_.lasts,
                                "until goes with status, and in place of for");
    if (until == nullptr) return;
    policy_.until = test(*until);
    if (!policy_.per.empty() &&
        (policy_.reach != Policy::Reach::group || !policy_.groups.empty())) {
      refuse(
          "{}: with per, until is counted in the group that fired, so the policy can reach only "
          "that; leave out who",
          until->where);
    }
  }

  void read_window() {
    const PolicyEntry* entry = section_.find("window");
    if (entry == nullptr) return;
    policy_.window = policy_.when.window = time(*entry, false);
    if (policy_.until) policy_.until->window = policy_.window;
    constexpr auto recent = CountTest::Count::recent;
    if (policy_.when.count == recent || (policy_.until && policy_.until->count == recent)) return;
    if (policy_.reach != Policy::Reach::contacts)
      refuse("{}: window goes with a count like new.I, or with who = \"contacts\"", entry->where);
    if (!plan_.temporal)
      job_.warnings.add("{} has no effect, as contacts change only with --temporal", entry->where);
  }

  const PolicySection& section_;
  const Plan& plan_;
  Evaluator& evaluator_;
  Job& job_;
  Policy policy_;
};

}  // namespace

Policy read_policy(const PolicySection& section, std::size_t number, const PolicySetting& setting) {
  return PolicyReader(section, setting).read(number);
}

}  // namespace netspread
