#include "theory/threshold/critical_beta.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>

#include <cmath>
#include "base/text.hpp"
#include "model/evaluator.hpp"
#include "numerics/eigensolver.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread {
namespace {

/// The parameter to be found, or the value that stands in a reaction in its place.
struct Unknown {
  std::string name;
  double now = 1;
  bool is_factor = false;
};

/// A contact whose beta is `slope` times the unknown.
struct VariedContact {
  InducedTransition* transition;
  double slope;
};

bool depends_on(const std::vector<Dependence>& dependences, const std::string& name) {
  return std::ranges::count(dependences, name, &Dependence::name) > 0;
}

bool is_proportional(const InducedTransition& transition, const std::string& name) {
  if (!is_name(name)) return transition.parameter == name;
  const auto otherwise = [&](const Dependence& each) {
    return each.name == name && (each.end != End::none || each.power != 1);
  };
  return depends_on(transition.dependences, name) &&
         std::ranges::none_of(transition.dependences, otherwise);
}

/// Whether the contact's value is the parameter itself, perhaps under another name.
bool is_just(const InducedTransition& transition, const std::string& name) {
  return transition.follows.back() == name && (is_name(transition.parameter) || !is_name(name));
}

/// Empty if the contacts behind r0 have no one parameter.
std::string name_to_find(const Process& process, const std::vector<std::size_t>& origins) {
  std::set<std::string> roots;
  for (const std::size_t index : origins) {
    const InducedTransition& transition = process.induced[index];
    if (depends_on(transition.dependences, "beta")) return "beta";
    const bool is_plain = is_name(transition.parameter) || transition.dependences.empty();
    const bool has_one = transition.dependences.size() == 1;
    roots.insert(is_plain  ? transition.follows.back()
                 : has_one ? transition.dependences[0].name
                           : "");
  }
  return roots.size() == 1 ? *roots.begin() : "";
}

/// Whether a value is the same for all contacts.
bool is_one_number(const Value& value, const ParameterLookup& parameters) {
  const auto is_arithmetic = [](const Value* each) {
    return each != nullptr &&
           (each->get<double>() != nullptr || each->get<Expression>() != nullptr ||
            each->get<Value::Parameter>() != nullptr);
  };
  return is_arithmetic(&value) &&
         std::ranges::all_of(parameters.dependences(value), [&](const Dependence& each) {
           return each.end == End::none && is_arithmetic(parameters.own_value(each.name));
         });
}

Unknown read_unknown(const Process& process, const std::string& name, Context& context) {
  const ParameterLookup parameters(process.model, process.given);
  const Value* value = parameters.find(name);
  for (const Reaction& reaction : process.model.reactions) {
    if (!is_name(name) && reaction.value.text == name) value = &reaction.value;
  }
  if (value == nullptr) {  // An expression takes it from a column, and otherwise it is 1.
    const auto computes = [&](const InducedTransition& transition) {
      return depends_on(transition.dependences, name) && !is_just(transition, name);
    };
    return {name, 1, std::ranges::any_of(process.induced, computes)};
  }
  if (!is_one_number(*value, parameters)) return {name, 1, true};
  return {name, Evaluator(parameters, *process.network, context).number(*value)};
}

/// Nothing if the unknown does more than to scale some contacts, or if their slopes don't show.
std::optional<std::vector<VariedContact>> varied_contacts(Process& process,
                                                          const std::vector<std::size_t>& origins,
                                                          const Unknown& unknown) {
  if (parameters_beside_rates(process).contains(unknown.name)) return std::nullopt;
  for (const SpontaneousTransition& transition : process.spontaneous) {
    if (depends_on(transition.dependences, unknown.name)) return std::nullopt;
  }
  std::vector<VariedContact> varied;
  for (const std::size_t index : origins) {
    InducedTransition& transition = process.induced[index];
    if (!is_proportional(transition, unknown.name)) {
      if (depends_on(transition.dependences, unknown.name)) return std::nullopt;
      continue;
    }
    if (unknown.now == 0 && !is_just(transition, unknown.name)) return std::nullopt;
    varied.push_back({&transition, unknown.now == 0 ? 1 : transition.beta / unknown.now});
  }
  return varied;
}

/// The beta at which the first chance reaches 1.
double highest_beta(const Process& process, std::span<const VariedContact> varied) {
  if (process.time == Time::continuous) return HUGE_VAL;
  const Adjacency& out = process.network->out;
  double most = 0;
  for (const auto& [transition, slope] : varied) {
    Transmission unit = *transition;
    unit.beta = slope;
    if (unit.is_uniform())
      most = std::max(most, unit.node_bound());
    else
      out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
        most = std::max(most, unit.strength(source, target, arc));
      });
  }
  return most > 0 ? 1 / most : HUGE_VAL;
}

Process process_at(const OpenProblem& open, const std::string& name, double value) {
  return bind_problem(open, {{name, Value{value, fmt::to_string(value), name}}}).process;
}

/// The highest value that the model takes, by bisection from one that it does.
double highest_allowed(const Unknown& unknown, const OpenProblem& open) {
  const auto is_allowed = [&](double value) {
    try {
      process_at(open, unknown.name, value);
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
  double low = unknown.now, high = std::max(8 * low, 1.0);
  while (is_allowed(high)) {
    if (high > 1e9 * std::max(unknown.now, 1.0)) return HUGE_VAL;
    low = std::exchange(high, 8 * high);
  }
  for (int halving = 0; halving < 100 && high - low > 1e-10 * high; ++halving) {
    const double middle = (low + high) / 2;
    (is_allowed(middle) ? low : high) = middle;
  }
  return low;
}

Finding r0_too_low(double most) {
  return Finding::none(fmt::format("r0 is only {} when the highest chance is 1", readable(most)));
}

/// r0 rises with beta, but not in proportion.
template <typename R0>
Finding search_beta(R0 r0_at, double wanted, double high, double highest) {
  double low = 0, r0_low = r0_at(0);
  if (r0_low >= wanted) {
    return Finding::none(fmt::format("r0 is {} even when beta is 0", readable(r0_low)));
  }
  double r0_high = r0_at(high);
  for (int round = 0; r0_high < wanted; ++round) {
    if (high >= highest) return r0_high * (1 + 1e-9) < wanted ? r0_too_low(r0_high) : Finding{high};
    if (round == 60)
      return Finding::none(fmt::format("r0 stays at {} whatever beta is", readable(r0_high)));
    low = std::exchange(high, std::min(8 * high, highest));
    r0_low = std::exchange(r0_high, r0_at(high));
  }
  if (std::isinf(r0_high))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  const boost::math::tools::eps_tolerance<double> close_enough(32);
  boost::uintmax_t steps = 200;
  const auto [left, right] =
      boost::math::tools::toms748_solve([&](double at) { return r0_at(at) - wanted; }, low, high,
                                        r0_low - wanted, r0_high - wanted, close_enough, steps);
  if (steps >= 200) throw NotConverged("the search for beta");
  return {(left + right) / 2};
}

/// For an unknown that enters in any way at all.
Finding search_by_rebinding(const Unknown& unknown, const ImmuneSets& immune, double wanted,
                            const OpenProblem& open, const Control& control) {
  if (unknown.is_factor) {
    return Finding::none(fmt::format(
        "{} differs from contact to contact, and does more in this model than to scale them",
        unknown.name));
  }
  const auto r0_at = [&](double value) {
    return NextGeneration(linearise(process_at(open, unknown.name, value), immune.any()))
        .mean_r0(control, immune);
  };
  const double highest = highest_allowed(unknown, open);
  try {
    return search_beta(r0_at, wanted, unknown.now > 0 ? unknown.now : std::min(1.0, highest),
                       highest);
  } catch (const InputError& error) {
    return Finding::none(
        fmt::format("the search for {} came to a value that the model can't have ({})",
                    unknown.name, error.what()));
  }
}

/// `varied` points into the process. `proportional` if r0 is so to beta.
Finding search_by_scaling(const Process& process, std::span<const VariedContact> varied,
                          bool proportional, const ImmuneSets& immune, double beta, double r0,
                          double wanted, const Control& control) {
  const auto r0_at = [&](double value) {
    for (const auto& [transition, slope] : varied) transition->beta = slope * value;
    return NextGeneration(linearise(process, immune.any())).mean_r0(control, immune);
  };
  const double highest = highest_beta(process, varied);
  if (beta == 0) r0 = r0_at(beta = std::min(1.0, highest));
  if (r0 == 0) return Finding::none("no chain of infections can come back on itself, so r0 is 0");
  if (std::isinf(r0))
    return Finding::none("some of the infectious never recover, so any beta spreads");
  if (wanted == r0) return {beta};
  if (!proportional) return search_beta(r0_at, wanted, beta, highest);
  const double most = r0 * highest / beta;
  return wanted > most * (1 + 1e-9) ? r0_too_low(most)
                                    : Finding{std::min(beta * wanted / r0, highest)};
}

}  // namespace

CriticalBeta beta_for_r0(const Process& process, const ImmuneSets& immune, double r0, double wanted,
                         const OpenProblem& open, Context& context) {
  std::vector<std::size_t> origins;
  bool linear = false;
  {  // It holds a copy of the process, which may be large.
    const Invasion invasion = linearise(process, immune.any());
    origins = invasion.origins;
    linear = invasion.is_linear();
  }
  const std::string name = name_to_find(process, origins);
  if (name.empty()) return {Finding::none("the model has no single parameter for transmission")};
  const Unknown unknown = read_unknown(process, name, context);
  Process scaled = process;
  const auto varied = varied_contacts(scaled, origins, unknown);
  if (!varied) return {search_by_rebinding(unknown, immune, wanted, open, context.control)};
  return {search_by_scaling(scaled, *varied, linear && varied->size() == origins.size(), immune,
                            unknown.now, r0, wanted, context.control),
          unknown.is_factor};
}

}  // namespace netspread
