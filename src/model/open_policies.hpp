// Statuses, policies and interventions as they were read, with their numbers still open.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "model/evaluator.hpp"
#include "model/policy.hpp"

namespace netspread {

inline constexpr std::size_t max_interventions = 1000;

struct OpenSelector {
  enum class Unit { nodes, percent, chance };

  NodeSelector selector;
  std::optional<Value> size;  // none if it is a plain number, which the selector has already
  Unit unit = Unit::nodes;
};

/// Sets how many of its candidates a selector takes.
void set_share(NodeSelector& selector, double percent);
void set_chances(NodeSelector& selector, const NodeValues& chances);
NodeSelector bind_selector(const OpenSelector& open, Evaluator& evaluator);

struct OpenStatus {
  /// Of one key: `infectivity`, `susceptibility` or `contacts`.
  struct Factors {
    bool of_source = true, of_target = true;
    std::vector<std::optional<Value>> by_layer;
  };

  std::string name, where;
  std::vector<Factors> factors;
  std::map<std::string, Value> scale;
};

struct OpenPolicy {
  Policy policy;
  std::optional<OpenSelector> who;
  bool follows_rank = false;  // a ranked choice is among those who pass the filters
  /// By their keys in a file, such as `delay`. `when` and `until` have the thresholds.
  std::map<std::string, Value> numbers;
};

struct OpenIntervention {
  enum class Kind { move, isolate, scale };

  Kind kind = Kind::move;
  std::string where;
  std::map<std::string, Value> times;  // `at`, or `from` and `to`

  OpenSelector who;
  State state = 0;  // where susceptible nodes are moved

  std::string scaled;  // the parameter
  Value factor;
  std::vector<bool> group;
  std::optional<std::uint32_t> layer;
};

struct OpenPolicies {
  std::vector<OpenStatus> statuses;
  std::vector<OpenPolicy> list;
  std::vector<OpenIntervention> interventions;
  std::optional<CountTest> stop;
  Value stop_threshold;
  bool steered = false;
};

Policies bind_policies(const OpenPolicies& open, const Process& process,
                       const Parameters& parameters, Evaluator& evaluator, const Control& control);

}  // namespace netspread
