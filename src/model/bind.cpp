#include "model/bind.hpp"

#include <algorithm>

#include <cmath>
#include "base/table.hpp"
#include "base/text.hpp"
#include "model/edge_betas.hpp"
#include "model/parameters.hpp"
#include "model/social.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

class Binder {
 public:
  Binder(Process& process, const Parameters& parameters, Context& context)
      : process_(process),
        network_(*process.network),
        context_(context),
        given_(parameters),
        parameters_(process.model, parameters) {}

  void bind() {
    infectivity_ = factor(given_.infectivity, "infectivity");
    susceptibility_ = factor(given_.susceptibility, "susceptibility");
    if (!process_.model.has_reactions()) {
      process_.thresholds = bind_thresholds(process_, parameters_, context_);
    }
    for (const Reaction& reaction : process_.model.reactions) {
      if (reaction.inducer) {
        add_induced(reaction);
      } else if (const Value* period = period_in_place_of(reaction.value.text)) {
        add_sojourn(reaction, *period);
      } else if (reaction.after) {
        add_sojourn(reaction, parameters_.resolve(reaction.value));
      } else {
        add_spontaneous(reaction);
      }
    }
    parameters_.note_unused(context_.warnings);
  }

 private:
  NodeValues factor(const Tracked<Value>& value, const std::string& name) {
    const auto& reactions = process_.model.reactions;
    const auto infects = [&](const Reaction& each) { return process_.model.infects(each); };
    if (!value.given() || std::none_of(reactions.begin(), reactions.end(), infects)) {
      return NodeValues();
    }
    return bind_to_nodes(*value.use(), name, network_, context_);
  }

  void add_spontaneous(const Reaction& reaction) {
    const std::vector<std::string> follows = parameters_.chain(reaction.value.text);
    const std::string purpose =
        is_name(follows.back())
            ? follows.back()
            : fmt::format("reaction {}", &reaction - process_.model.reactions.data() + 1);
    process_.spontaneous.push_back(
        {reaction.from, reaction.to, follows.front(),
         bind_to_nodes(parameters_.resolve(reaction.value), purpose, network_, context_), follows});
  }

  /// Factors may stand in for beta, or for a model's only parameter of transmission.
  bool defaults_to_one(const InducedTransition& transition) {
    const Model& model = process_.model;
    const std::string& name = transition.follows.back();
    if (!is_name(name) || parameters_.find(name) != nullptr) return false;
    if (name == "beta") return true;
    for (const Reaction& other : model.reactions) {
      if (model.infects(other) && parameters_.chain(other.value.text).back() != name) return false;
    }
    context_.warnings.add("{0} has no value, and was taken as 1; --set {0}=VALUE gives it one",
                          name);
    return true;
  }

  void add_induced(const Reaction& reaction) {
    const std::string& name = reaction.value.text;
    InducedTransition transition{
        {&network_, process_.time}, reaction.from, *reaction.inducer, reaction.to, name,
        parameters_.chain(name)};
    if (const Value* period = period_in_place_of(reaction.value.text)) {
      refuse(
          "{} takes the place of a parameter that the contact out of {} needs as a number; give "
          "that contact a value of its own",
          period->source, process_.model.states[reaction.from]);
    }
    const bool infects = process_.model.infects(reaction);
    if (infects) {
      transition.infectivity = infectivity_;
      transition.susceptibility = susceptibility_;
    }
    const bool has_factors =
        given_.infectivity.given() || given_.susceptibility.given() || given_.delayed;
    const bool cascade_lacks_beta = process_.model.name == "cascade" && !parameters_.given("beta");
    if (cascade_lacks_beta && has_factors) {
      context_.warnings.add(
          "with --infectivity or --susceptibility, beta defaults to 1: this is an "
          "independent cascade, not the weighted one");
    }
    if (cascade_lacks_beta && !has_factors) {
      transition.susceptibility = weighted_cascade_chances(network_);
    } else if (!infects || !has_factors || !defaults_to_one(transition)) {
      bind_beta(transition, parameters_.resolve(reaction.value));
    }
    process_.induced.push_back(std::move(transition));
  }

  void bind_beta(InducedTransition& transition, const Value& value) {
    if (value.get<double>() != nullptr) {
      transition.beta = bind_to_nodes(value, "", network_, context_)[0];
    } else if (value.get<Value::Column>() != nullptr) {
      const bool chances =
          process_.time == Time::discrete || (given_.delayed && process_.infects(transition));
      transition.arc_betas =
          edge_betas(transition, value, chances, given_.scaled_by, context_.warnings);
    } else {
      value.refuse_form(
          "give a number like 0.1, or column:NAME for an edge column. Values that differ "
          "by node go in --infectivity or --susceptibility");
    }
  }

  /// A parameter that defaults to gamma or sigma also follows a period that is given in their
  /// place.
  const Value* period_in_place_of(const std::string& parameter) {
    for (const std::string& replaced : parameters_.chain(parameter)) {
      if (replaced != "gamma" && replaced != "sigma") continue;
      const auto& period =
          (replaced == "sigma" ? given_.latent_period : given_.infectious_period).use();
      if (!period) continue;
      if (parameters_.given(replaced))
        refuse("{} takes the place of --{}; keep one of them", period->source, replaced);
      return &*period;
    }
    return nullptr;
  }

  void note_rounding(const Distribution& period, const std::string& where) {
    if (process_.time != Time::discrete || period.mean() > 20) return;  // it moves by under a step
    double steps = 0, longer = 1;
    for (std::uint32_t step = 0; step < 5000 && longer > 1e-7; ++step) {
      steps += longer = period.steps_survival(step);
    }
    const bool whole_sum = longer <= 1e-7;
    if (steps <= 1.05 * period.mean() && (steps >= 0.95 * period.mean() || !whole_sum)) return;
    context_.warnings.add(
        "{}: rounded to whole steps of at least 1, its mean is {:.3g} and not {:g}; "
        "use shorter steps, or --time continuous",
        where, steps, period.mean());
  }

  void add_sojourn(const Reaction& reaction, const Value& value) {
    const auto* period = value.get<Distribution>();
    if (period == nullptr) {
      value.refuse_form(
          "write a period like fixed:2, exponential:mean=5, gamma:shape=2,mean=5, "
          "lognormal:mean=5,sd=2, weibull:shape=2,mean=5 or uniform:3,7");
    }
    if (period->mean() == 0) refuse("{}: a period must be above 0", value.where());
    if (process_.time == Time::discrete && period->kind() == Distribution::Kind::fixed &&
        period->mean() != std::floor(period->mean())) {
      refuse("{}: in discrete time it must be a whole number of steps; or use --time continuous",
             value.where());
    }
    for (const Sojourn& sojourn : process_.sojourns) {
      if (sojourn.from != reaction.from) continue;
      refuse("{}: the state {} has a period already, and can have only one", value.where(),
             process_.model.states[sojourn.from]);
    }
    note_rounding(*period, value.where());
    process_.sojourns.push_back({reaction.from, reaction.to, *period});
  }

  Process& process_;
  const Network& network_;
  Context& context_;
  const Parameters& given_;
  ParameterLookup parameters_;
  NodeValues infectivity_;
  NodeValues susceptibility_;
};

}  // namespace

Process bind_model(Model model, const Network& network, const Parameters& parameters,
                   Context& context) {
  Process process{&network, std::move(model), parameters.time};
  if (parameters.immunized) provide_immune_state(process.model);
  check_social_setting(process);
  Binder(process, parameters, context).bind();
  process.check_probabilities();
  return process;
}

}  // namespace netspread
