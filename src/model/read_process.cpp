#include "model/read_process.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "model/edge_betas.hpp"
#include "model/model_file.hpp"
#include "model/parameters.hpp"
#include "model/social.hpp"
#include "network/attributes.hpp"

namespace netspread {
namespace {

bool makes_some_immune(const Job& job) {
  return job.has("immune") || std::ranges::any_of(job.options(), [](const auto& option) {
           return option.first == "intervene" && trim(option.second).starts_with("immunize");
         });
}

class ProcessReader {
 public:
  ProcessReader(Process& process, Job& job)
      : process_(process), network_(*process.network), job_(job), parameters_(process.model, job) {}

  void read() {
    infectivity_ = read_factor("infectivity");
    susceptibility_ = read_factor("susceptibility");
    if (process_.model.rule != Rule::reactions) {
      process_.thresholds = read_thresholds(process_, parameters_, job_);
    }
    for (const Reaction& reaction : process_.model.reactions) {
      if (reaction.by) {
        add_contact(reaction);
      } else if (const auto period = period_in_place_of(reaction.value)) {
        add_stay(reaction, *period);
      } else if (reaction.after) {
        add_stay(reaction, parameters_.require(reaction.value));
      } else {
        add_exit(reaction);
      }
    }
    parameters_.note_unused(job_.warnings);
  }

 private:
  NodeValues read_factor(const std::string& name) {
    const auto& reactions = process_.model.reactions;
    const auto infects = [&](const Reaction& each) { return process_.model.infects(each); };
    if (!job_.has(name) || std::none_of(reactions.begin(), reactions.end(), infects)) {
      return NodeValues();
    }
    return read_node_values(job_.required(name), flag_name(name), name, network_, job_);
  }

  void add_exit(const Reaction& reaction) {
    auto [text, option, purpose] = parameters_.require(reaction.value);
    if (purpose.empty()) {
      purpose = fmt::format("reaction {}", &reaction - process_.model.reactions.data() + 1);
    }
    process_.exits.push_back({reaction.from, reaction.to, reaction.value,
                              read_node_values(text, option, purpose, network_, job_),
                              parameters_.chain(reaction.value)});
  }

  /// Factors may stand in for beta, or for a model's only parameter of transmission.
  bool defaults_to_one(const Contact& contact) {
    const Model& model = process_.model;
    const std::string& name = contact.follows.back();
    if (parameters_.find(name)) return false;
    if (name == "beta") return true;
    for (const Reaction& other : model.reactions) {
      if (model.infects(other) && parameters_.chain(other.value).back() != name) return false;
    }
    job_.warnings.add("{0} has no value, and was taken as 1; --set {0}=VALUE gives it one", name);
    return true;
  }

  void add_contact(const Reaction& reaction) {
    Contact contact{reaction.from, *reaction.by, reaction.to, reaction.value};
    contact.follows = parameters_.chain(reaction.value);
    if (const auto period = period_in_place_of(reaction.value)) {
      refuse(
          "{} takes the place of a parameter that the contact out of {} needs as a number; give "
          "that contact a value of its own",
          period->option, process_.model.states[reaction.from]);
    }
    const bool infects = process_.model.infects(reaction);
    if (infects) {
      contact.infectivity = infectivity_;
      contact.susceptibility = susceptibility_;
    }
    const bool has_factors =
        job_.has("infectivity") || job_.has("susceptibility") || job_.has("transmission_delay");
    const bool cascade_lacks_beta = process_.model.name == "cascade" && !parameters_.given("beta");
    if (cascade_lacks_beta && has_factors) {
      job_.warnings.add(
          "with --infectivity or --susceptibility, beta defaults to 1: this is an "
          "independent cascade, not the weighted one");
    }
    if (cascade_lacks_beta && !has_factors) {
      contact.susceptibility = weighted_cascade_chances(network_);
    } else if (!infects || !has_factors || !defaults_to_one(contact)) {
      read_beta(contact, parameters_.require(reaction.value));
    }
    process_.contacts.push_back(std::move(contact));
  }

  void read_beta(Contact& contact, const Parameters::Value& value) {
    if (const auto number = to_number(value.text)) {
      if (*number < 0) refuse("{}: {} is negative", value.option, value.text);
      contact.beta = *number;
      return;
    }
    const Spec spec(value.text, value.option);
    if (spec.kind() != "column") {
      refuse(
          "{}: give a number like 0.1, or column:NAME for an edge column. Values that differ "
          "by node go in --infectivity or --susceptibility",
          spec.where());
    }
    spec.finish(1, "column:NAME");
    contact.arc_betas = read_edge_betas(process_, contact, spec, job_);
  }

  /// A parameter that defaults to gamma or sigma also follows a period that is given in their
  /// place.
  std::optional<Parameters::Value> period_in_place_of(const std::string& parameter) {
    for (const std::string& replaced : parameters_.chain(parameter)) {
      if (replaced != "gamma" && replaced != "sigma") continue;
      const std::string name = replaced == "sigma" ? "latent_period" : "infectious_period";
      const auto text = job_.text(name);
      if (!text) continue;
      if (parameters_.given(replaced)) {
        refuse("{} takes the place of --{}; keep one of them", flag_name(name), replaced);
      }
      return Parameters::Value{*text, flag_name(name)};
    }
    return std::nullopt;
  }

  void note_rounding(const Distribution& period, const std::string& where) {
    if (process_.time != Time::discrete || period.mean() > 20) return;  // it moves by under a step
    double steps = 0, longer = 1;
    for (std::uint32_t step = 0; step < 5000 && longer > 1e-7; ++step) {
      steps += longer = period.steps_survival(step);
    }
    const bool whole_sum = longer <= 1e-7;
    if (steps <= 1.05 * period.mean() && (steps >= 0.95 * period.mean() || !whole_sum)) return;
    job_.warnings.add(
        "{}: rounded to whole steps of at least 1, its mean is {:.3g} and not {:g}; "
        "use shorter steps, or --time continuous",
        where, steps, period.mean());
  }

  void add_stay(const Reaction& reaction, const Parameters::Value& value) {
    Spec spec(value.text, value.option);
    const auto period = Distribution::read(spec);
    if (!period) {
      refuse(
          "{}: write a period like fixed:2, exponential:mean=5, gamma:shape=2,mean=5, "
          "lognormal:mean=5,sd=2, weibull:shape=2,mean=5 or uniform:3,7",
          spec.where());
    }
    if (period->mean() == 0) refuse("{}: a period must be above 0", spec.where());
    if (process_.time == Time::discrete && period->kind() == Distribution::Kind::fixed &&
        period->mean() != std::floor(period->mean())) {
      refuse("{}: in discrete time it must be a whole number of steps; or use --time continuous",
             spec.where());
    }
    for (const Stay& stay : process_.stays) {
      if (stay.from != reaction.from) continue;
      refuse("{}: the state {} has a period already, and can have only one", spec.where(),
             process_.model.states[stay.from]);
    }
    note_rounding(*period, spec.where());
    process_.stays.push_back({reaction.from, reaction.to, *period});
  }

  Process& process_;
  const Network& network_;
  Job& job_;
  Parameters parameters_;
  NodeValues infectivity_;
  NodeValues susceptibility_;
};

}  // namespace

void provide_immune_state(Model& model) {
  if (model.immune) return;
  const auto named = [&](std::string_view name) {
    return static_cast<State>(std::find(model.states.begin(), model.states.end(), name) -
                              model.states.begin());
  };
  const State r = named("R");
  const bool has_r = r < model.states.size();
  if (has_r && r != 0 && !model.infected(r)) {
    model.immune = r;
    return;
  }
  if (has_r || model.states.size() == max_states) {
    refuse("--immune: say in {} where immune nodes start, like immune = \"V\"", model.name);
  }
  model.states.emplace_back("R");
  model.immune = r;
}

OptionList model_options() {
  using enum OptionKind;
  return {
      {"model", value, "MODEL",
       "si, sis, sir (default), sirs, seir, seirs, rumor, two-strain, cascade, linear-threshold, "
       "bitstring, or a TOML file"},
      {"time", value, "KIND", "discrete (default): values are chances per step. continuous: rates"},
      {"beta", value, "VALUE", "Transmission per contact: a number, or column:NAME of the edges"},
      {"gamma", value, "VALUES",
       "Recovery. For each node: 0.1, column:NAME, by:COLUMN,A=0.1,B=0.3, scale:MEASURE,LOW,HIGH "
       "or uniform:LOW,HIGH"},
      {"sigma", value, "VALUES", "End of latency"},
      {"omega", value, "VALUES", "Loss of immunity"},
      {"set", list, "NAME=VALUE", "Any other parameter of the model"},
      {"infectivity", value, "VALUES", "A factor on beta for the node that infects"},
      {"susceptibility", value, "VALUES", "A factor on beta for the node that is infected"},
      {"infectious_period", value, "PERIOD",
       "In place of --gamma: fixed:2, gamma:shape=2,mean=5, lognormal:mean=5,sd=2 or "
       "weibull:shape=2,mean=5"},
      {"latent_period", value, "PERIOD", "In place of --sigma"},
  };
}

Process read_any_process(const Network& network, Job& job) {
  Process process;
  process.network = &network;
  process.model = read_model(job);
  if (makes_some_immune(job)) provide_immune_state(process.model);
  const bool discrete = job.choice("time", {"discrete", "continuous"}) == "discrete";
  process.time = discrete ? Time::discrete : Time::continuous;
  check_social_setting(process, job);
  ProcessReader(process, job).read();
  process.check_chances();
  return process;
}

Process read_process(const Network& network, Job& job) {
  Process process = read_any_process(network, job);
  if (process.model.rule != Rule::reactions) {
    refuse("--model {} is not made of states and reactions, which this command needs; use simulate",
           process.model.name);
  }
  return process;
}

}  // namespace netspread
