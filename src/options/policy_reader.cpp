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
#include "options/selectors.hpp"
#include "options/values.hpp"

namespace netspread {
namespace {

class PolicyReader {
 public:
  PolicyReader(const PolicySection& section, std::span<const std::string> statuses,
               OpenProblem& open, Job& job)
      : section_(section), statuses_(statuses), open_(open), network_(*open.network), job_(job) {}

  OpenPolicy read(std::size_t number) {
    const PolicyEntry* name = section_.find("name");
    policy_.name = name != nullptr ? name->text() : fmt::format("policy_{}", number);
    policy_.where = section_.where;
    if (policy_.name.empty() || policy_.name.size() > 64)
      refuse("{}: a policy's name has 1 to 64 characters", section_.where);
    read_trigger();
    read_interval();
    read_filters();
    read_reach();
    read_moves();
    read_status_action();
    read_window();
    follow_rank();
    return std::move(result_);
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

  void take(const PolicyEntry& entry, Value value) {
    open_.model.other_values.push_back(value);
    result_.numbers[entry.key] = std::move(value);
  }

  void take_number(const PolicyEntry& entry) { take(entry, entry.value()); }

  void take_moment(const PolicyEntry& entry) {
    result_.numbers[entry.key] = read_moment(entry.text(), entry.where, open_);
  }

  /// A number or a period.
  void take_length(const PolicyEntry& entry) {
    const Value value = entry.value();
    if (value.get<Value::Unusable>() != nullptr && value.text.find(':') != std::string::npos) {
      find_name(
          split("fixed uniform exponential gamma weibull lognormal normal column by scale", ' '),
          Spec(value.text, entry.where).kind(), "a kind of period", entry.where);
    }
    take(entry, value);
  }

  NodeClass node_class(const PolicyEntry& entry) const {
    if (entry.texts.empty()) refuse("{}: name a state, total or status", entry.where);

    NodeClass all;
    for (const std::string& name : entry.texts) {
      const NodeClass& each = quantities_[find_quantity(quantities_, name, entry.where)].nodes;
      all = {all.states | each.states, all.statuses | each.statuses};
    }
    return all;
  }

  CountTest test(const PolicyEntry& entry) {
    take(entry, threshold_of(entry.text(), entry.where));
    return read_count_test(entry.text(), entry.where, quantities_);
  }

  Partition partition(const std::string& column, const PolicyEntry& entry) {
    job_.columns_used.insert(lower(column));
    return partition_by(network_, column, is_missing, entry.where);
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
      take_moment(entry);
    } else {
      take_number(entry);
    }
    if (const auto* per = find_if("per", entry.key == "when", "per goes with when"))
      policy_.per = partition(per->text(), *per);
    if (const auto* times = section_.find("times")) take_number(*times);
  }

  void read_interval() {
    const bool once = section_.find("at") != nullptr;
    constexpr std::string_view rule =
        "at fires once, so it takes no from or to; for the length of a status, use for";
    for (const char* key : {"from", "to"}) {
      if (const auto* entry = find_if(key, !once, rule)) take_moment(*entry);
    }
  }

  void read_reach() {
    using enum Policy::Reach;
    const bool of_node = policy_.trigger == Trigger::entry;
    const PolicyEntry* entry = section_.find("who");
    const std::string who = entry != nullptr ? entry->text() : of_node ? "self" : "all";
    if (who == "all") {
      policy_.reach = policy_.per.empty() ? listed : group;
      policy_.selector.candidates.resize(policy_.per.empty() ? network_.node_count() : 0);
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
      const OpenSelector& chosen =
          result_.who.emplace(read_selector(spec, "policy", network_, job_));
      if (chosen.size) open_.model.other_values.push_back(*chosen.size);
    }
    if (const auto* layers =
            find_if("layers", policy_.reach == contacts, "layers goes with who = \"contacts\"")) {
      if (layers->texts.empty()) refuse("{}: list some layers", layers->where);
      policy_.layers = 0;
      for (const std::string& name : layers->texts)
        policy_.layers |= 1U << find_layer(network_, name, layers->where);
    }
  }

  void follow_rank() {
    result_.follows_rank = result_.who &&
                           result_.who->selector.kind == NodeSelector::Kind::ranked &&
                           (policy_.has_filters() || result_.numbers.contains("limit")) &&
                           job_.choice("ranking", {"eligible", "all"}) == "eligible";
  }

  void read_order(const PolicyEntry& entry) {
    std::string_view name = trim(entry.text());
    const bool highest_first = name.starts_with('-') && find_node_column(network_, name) == nullptr;
    if (highest_first) name = trim(name.substr(1));
    policy_.order = node_numbers(network_, std::string(name), entry.where, job_);
    if (highest_first) return;
    for (double& score : policy_.order) score = -score;
  }

  void read_filters() {
    if (const auto* chance = section_.find("chance")) take_number(*chance);
    if (const auto* delay = section_.find("delay")) take_length(*delay);
    if (const auto* was = section_.find("was")) policy_.was = node_class(*was);
    if (const auto* wanted = section_.find("if")) policy_.only_if = node_class(*wanted);
    if (const auto* unless = section_.find("unless");
        unless != nullptr && (unless->table || !unless->texts.empty()))
      policy_.unless = node_class(*unless);
    const PolicyEntry* limit = section_.find("limit");
    if (limit != nullptr) take_number(*limit);
    if (const auto* order = find_if("order", limit != nullptr, "order goes with limit"))
      read_order(*order);
  }

  void read_moves() {
    const PolicyEntry* entry = section_.find("move");
    if (entry == nullptr) return;
    if (!entry->table || entry->table->empty())
      refuse("{}: write it like move = {{ I = \"R\" }}", entry->where);
    for (const auto& [from, to] : *entry->table) {
      if (from == to) refuse("{}: {} would stay where it is; leave it out", entry->where, from);
      policy_.moves.push_back(
          {open_.model.state(from, entry->where), open_.model.state(to, entry->where)});
    }
  }

  void read_status_action() {
    policy_.sets_status = section_.find("status") != nullptr || section_.find("lift") != nullptr;
    if (!policy_.sets_status) {
      if (policy_.moves.empty())
        refuse("{}: the policy needs one of status and lift, or move", section_.where);
      for (const char* key : {"for", "until"})
        find_if(key, false, "it goes with status; to move nodes back, add a policy with a delay");
      return;
    }
    const PolicyEntry& entry = one_of({"status", "lift"}, "status and lift");
    policy_.lifts = entry.key == "lift";
    policy_.status =
        static_cast<std::uint8_t>(find_name(statuses_, entry.text(), "a status", entry.where));
    const auto* lasts = find_if("for", !policy_.lifts, "for goes with status, not with lift");
    if (lasts != nullptr) take_length(*lasts);
    const auto* until = find_if("until", !policy_.lifts && lasts == nullptr,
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
    take_number(*entry);
    constexpr auto recent = CountTest::Count::recent;
    if (policy_.when.count == recent || (policy_.until && policy_.until->count == recent)) return;
    if (policy_.reach != Policy::Reach::contacts)
      refuse("{}: window goes with a count like new.I, or with who = \"contacts\"", entry->where);
    if (!open_.temporal)
      job_.warnings.add("{} has no effect, as contacts change only with --temporal", entry->where);
  }

  const PolicySection& section_;
  std::span<const std::string> statuses_;
  OpenProblem& open_;
  const Network& network_;
  Job& job_;
  std::vector<Quantity> quantities_ = quantities_of(open_.model, statuses_);
  OpenPolicy result_;
  Policy& policy_ = result_.policy;
};

}  // namespace

OpenPolicy read_policy(const PolicySection& section, std::span<const std::string> statuses,
                       OpenProblem& open, Job& job) {
  return PolicyReader(section, statuses, open, job).read(open.policies.list.size() + 1);
}

}  // namespace netspread
