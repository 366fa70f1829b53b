#include "model/bind.hpp"

#include <algorithm>

#include <cmath>
#include "base/table.hpp"
#include "base/text.hpp"
#include "model/branches.hpp"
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
        parameters_(process.model, parameters.given),
        evaluator_(parameters_, network_, context) {
    evaluator_.arc_classes = parameters.arc_classes;
  }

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
        add_sojourn(reaction, reaction.value);
      } else {
        add_spontaneous(reaction);
      }
    }
    process_.branches = bind_branches(process_.model, network_, evaluator_);
    parameters_.note_unused(context_.warnings);
  }

 private:
  NodeValues factor(const Tracked<Value>& value, const std::string& name) {
    const auto& reactions = process_.model.reactions;
    const auto infects = [&](const Reaction& each) { return process_.model.infects(each); };
    if (!value.given() || std::none_of(reactions.begin(), reactions.end(), infects)) {
      return NodeValues();
    }
    return evaluator_.at_nodes(*value.use(), name);
  }

  /// A value's own text, and then the parameters that it is proportional to.
  std::vector<std::string> followed_by(const Value& value) const {
    if (value.get<Expression>() == nullptr) return parameters_.chain(value.text);
    std::vector<std::string> names = {value.text};
    for (const Dependence& each : parameters_.dependences(value)) {
      if (each.power == 1 && each.end == End::none) names.push_back(each.name);
    }
    return names;
  }

  void add_spontaneous(const Reaction& reaction) {
    const Value& value = reaction.value;
    const std::string purpose =
        fmt::format("reaction {}", &reaction - process_.model.reactions.data() + 1);
    process_.spontaneous.push_back({reaction.from, reaction.to, value.text,
                                    evaluator_.at_nodes(value, purpose), followed_by(value),
                                    parameters_.dependences(value)});
  }

  /// Factors may stand in for beta, or for a model's only parameter of transmission.
  bool defaults_to_one(const InducedTransition& transition) {
    const Model& model = process_.model;
    const std::string& name = transition.follows.back();
    if (!is_name(name) || parameters_.find(name) != nullptr) return false;
    if (!is_name(transition.parameter)) return false;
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
    InducedTransition transition{Transmission{&network_, process_.time},
                                 reaction.from,
                                 *reaction.inducer,
                                 reaction.to,
                                 name,
                                 followed_by(reaction.value),
                                 parameters_.dependences(reaction.value),
                                 static_cast<std::uint32_t>(process_.induced.size())};
    transition.layers.resize(network_.layers.size());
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
      if (!network_.layers.empty()) refuse("the weighted cascade has no layers; give --beta");
      transition.susceptibility = weighted_cascade_chances(network_);
    } else if (!infects || !has_factors || !defaults_to_one(transition)) {
      bind_beta(transition, reaction.value);
    }
    process_.induced.push_back(std::move(transition));
  }

  Factored contact_values(const InducedTransition& transition, const Value& value,
                          std::size_t layer) {
    const Value& given = parameters_.resolve(value);
    if (given.get<double>() != nullptr) return {bind_to_nodes(given, "", network_, context_)[0]};
    if (given.get<Value::Column>() == nullptr) return evaluator_.on_contacts(given, layer);
    const bool chances =
        process_.time == Time::discrete || (given_.delayed && process_.infects(transition));
    const Transmission own{.network = &network_.layers_or_self()[layer],
                           .infectivity = transition.infectivity,
                           .susceptibility = transition.susceptibility};
    return {.arcs = edge_betas(own, given, chances, given_.scaled_by, context_.warnings)};
  }

  void bind_beta(InducedTransition& transition, const Value& value) {
    Factored first = contact_values(transition, value, 0);
    for (std::size_t layer = 1; layer < transition.layers.size(); ++layer) {
      Factored own = contact_values(transition, value, layer);
      if (own.source != first.source || own.target != first.target) {
        refuse("{}: a value of the source or target must multiply all layers alike", value.where());
      }
      transition.layers[layer] = {own.scale, std::move(own.arcs)};
    }
    const auto multiply = [&](NodeValues& factor, std::vector<double>& further) {
      if (!further.empty())
        factor =
            factor.combined(checked_values(std::move(further), value, network_), std::multiplies());
    };
    multiply(transition.infectivity, first.source);
    multiply(transition.susceptibility, first.target);
    if (transition.layers.empty()) {
      transition.beta = first.scale;
      transition.arc_betas = std::move(first.arcs);
      return;
    }
    transition.layers[0] = {first.scale, std::move(first.arcs)};
    // What all layers share is the transition's own beta, which theory varies.
    const auto differs = [&](const Transmission::LayerBeta& layer) {
      return layer.beta != first.scale;
    };
    if (std::ranges::any_of(transition.layers, differs)) return;
    transition.beta = first.scale;
    for (Transmission::LayerBeta& layer : transition.layers) layer.beta = 1;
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

  void check_period(const Distribution& period, const Value& value) const {
    if (period.mean() == 0) refuse("{}: a period must be above 0", value.where());
    if (process_.time == Time::discrete && period.is_fixed() &&
        period.mean() != std::floor(period.mean())) {
      refuse("{}: in discrete time it must be a whole number of steps; or use --time continuous",
             value.where());
    }
  }

  void add_sojourn(const Reaction& reaction, const Value& named) {
    const Value& value = parameters_.resolve(named);
    std::optional<NodePeriods> periods = evaluator_.periods(value);
    if (!periods) {
      value.refuse_form(
          "write a period like fixed:2, exponential:mean=5, gamma:shape=2,mean=5, "
          "lognormal:mean=5,sd=2, normal:mean=5,sd=1, weibull:shape=2,mean=5 or uniform:3,7");
    }
    for (const Distribution& period : periods->periods()) check_period(period, value);
    for (const Sojourn& sojourn : process_.sojourns) {
      if (sojourn.from != reaction.from) continue;
      refuse("{}: the state {} has a period already, and can have only one", value.where(),
             process_.model.states[sojourn.from]);
    }
    if (process_.time == Time::discrete)
      periods = in_steps(std::move(*periods), 1, given_.rounding, value.where());
    process_.sojourns.push_back(
        {std::move(*periods), reaction.from, reaction.to, parameters_.dependences(named)});
  }

  Process& process_;
  const Network& network_;
  Context& context_;
  const Parameters& given_;
  ParameterLookup parameters_;
  Evaluator evaluator_;
  NodeValues infectivity_;
  NodeValues susceptibility_;
};

}  // namespace

Process bind_model(Model model, const Network& network, const Parameters& parameters,
                   Context& context) {
  Process process{&network, std::move(model), parameters.time};

  process.given = parameters.given;
  for (const auto* option : {&parameters.infectivity, &parameters.susceptibility,
                             &parameters.infectious_period, &parameters.latent_period}) {
    if (option->given()) process.model.other_values.push_back(option->peek());
  }
  check_social_setting(process);
  Binder(process, parameters, context).bind();
  if (process.induced.size() * network.layers.size() > max_reactions) {
    refuse("{}: its contacts times the network's layers may be at most {}", process.model.name,
           max_reactions);
  }
  process.check_probabilities();
  return process;
}

}  // namespace netspread
