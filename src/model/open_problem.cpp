#include "model/open_problem.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "model/bind.hpp"

namespace netspread {
namespace {

/// With a delay, the values of infections are chances.
void check_delay(const Process& process, std::string_view where, Warnings& warnings) {
  double least = 1, most = 0;
  for (const InducedTransition& transition : process.induced) {
    if (!process.infects(transition)) continue;
    process.network->out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
      least = std::min(least, transition.strength(source, target, arc));
      most = std::max(most, transition.strength(source, target, arc));
    });
  }
  if (most > 1 + 1e-12) {
    refuse(
        "{}: with a delay, beta x infectivity x susceptibility is the chance that an attempt "
        "succeeds, but it reaches {:g}; keep it at most 1, or leave --beta out",
        where, most);
  }
  if (least >= 1 && !process.network->weights.empty())
    warnings.add("weights above 0 change nothing while each attempt succeeds; lower --beta");
}

void check_timed_layers(const Process& process, const TemporalNetwork& temporal) {
  for (const InducedTransition& transition : split_by_layer(process)) {
    if (!temporal.is_timed(transition.layer) || transition.shape() != Transmission::Shape::by_arc)
      continue;
    refuse("--temporal weighs a contact by how long it lasts; leave out --weight and edge columns");
  }
}

/// The values that a run has built on by the time it is paused.
std::vector<const Value*> settled_values(const OpenProblem& open) {
  std::vector<const Value*> values;
  const auto add_size = [&](const OpenSelector& who) {
    if (who.size) values.push_back(&*who.size);
  };
  for (const Value& date : open.dates) values.push_back(&date);
  for (const OpenStart& start : open.open_starts) add_size(start.who);
  for (const OpenPolicy& policy : open.policies.list) {
    for (const auto& [key, value] : policy.numbers) {
      if (!is_one_of(key, "chance limit delay for")) values.push_back(&value);
    }
  }
  for (const OpenIntervention& each : open.policies.interventions) {
    add_size(each.who);
    for (const auto& time : each.times) values.push_back(&time.second);
  }
  if (open.policies.stop) values.push_back(&open.policies.stop_threshold);
  return values;
}

std::vector<const Value*> whole_values(const OpenProblem& open) {
  const bool in_steps = open.parameters.time == Time::discrete;
  std::vector<const Value*> values;
  const auto add_count = [&](const OpenSelector& who) {
    if (who.size && who.unit == OpenSelector::Unit::nodes) values.push_back(&*who.size);
  };
  for (const OpenPolicy& policy : open.policies.list) {
    if (policy.who) add_count(*policy.who);
    for (const auto& [key, value] : policy.numbers) {
      if (is_one_of(key, "limit times") || (in_steps && is_one_of(key, "at from to every window")))
        values.push_back(&value);
    }
  }
  for (const OpenIntervention& each : open.policies.interventions) {
    add_count(each.who);
    for (const auto& time : each.times) {
      if (in_steps) values.push_back(&time.second);
    }
  }
  return values;
}

/// The first of the values that depends on the parameter, or null.
const Value* first_with(const std::string& name, std::span<const Value* const> values,
                        const OpenProblem& open) {
  if (values.empty()) return nullptr;
  const ParameterLookup lookup(open.model, open.parameters.given);
  const auto found = std::ranges::find_if(values, [&](const Value* value) {
    return std::ranges::count(lookup.dependences(*value), name, &Dependence::name) > 0;
  });
  return found == values.end() ? nullptr : *found;
}

}  // namespace

ParameterValues parameter_values(std::span<const std::string> names,
                                 std::span<const double> numbers, std::string_view source) {
  ParameterValues values;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].empty()) continue;
    values[names[i]] = {numbers[i], fmt::format("{:.6g}", numbers[i]),
                        fmt::format("{}{}", source, names[i])};
  }
  return values;
}

InitialConditions bind_starts(std::span<const OpenStart> starts, const Process& process,
                              Context& context) {
  const ParameterLookup parameters(process.model, process.given);
  Evaluator evaluator(parameters, *process.network, context);
  std::vector<InitialConditions::Draw> wishes;
  for (const auto& [who, state] : starts) wishes.push_back({bind_selector(who, evaluator), state});
  return place_initial_conditions(std::move(wishes), process.model, *process.network,
                                  context.control);
}

Problem bind_problem(const OpenProblem& open, const ParameterValues& values, Context& context) {
  Parameters parameters = open.parameters;
  for (const auto& [name, value] : values) parameters.given[name] = value;
  Problem problem{bind_model(open.model, *open.network, parameters, context)};
  const Process& process = problem.process;

  problem.delay = open.delay;
  if (open.delay) check_delay(process, open.delay_where, context.warnings);
  problem.temporal = open.temporal;
  if (open.temporal) check_timed_layers(process, *open.temporal);

  const ParameterLookup lookup(process.model, process.given);
  Evaluator evaluator(lookup, *open.network, context);
  problem.policies = bind_policies(open.policies, process, parameters, evaluator, context.control);
  problem.starts =
      open.open_starts.empty() ? open.starts : bind_starts(open.open_starts, process, context);
  return problem;
}

Problem bind_problem(const OpenProblem& open, const ParameterValues& values) {
  Control control;
  Context unheard(control, open.seed);
  return bind_problem(open, values, unheard);
}

void check_changeable(const std::string& name, const OpenProblem& open) {
  if (const Value* value = first_with(name, settled_values(open), open))
    refuse("{} can't be set once the runs have started, as they have built on it in {}", name,
           value->source);
}

void check_unknown(const std::string& name, const OpenProblem& open) {
  if (open.parameters.given.contains(name)) refuse("{} is both unknown and given; keep one", name);
  if (const Value* value = first_with(name, whole_values(open), open)) {
    refuse(
        "--unknown {}: a fit tries any number, but {} needs a whole one; fit a share, a chance or "
        "a time in continuous time, or sweep it",
        name, value->source);
  }
}

}  // namespace netspread
