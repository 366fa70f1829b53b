#include "options/model.hpp"
#include <algorithm>
#include "options/interventions.hpp"
#include "options/model_text.hpp"
#include "options/selectors.hpp"
#include "options/values.hpp"
#include "simulate/methods.hpp"

namespace netspread {
namespace {

std::map<std::string, Value> read_given_values(Job& job) {
  std::map<std::string, Value> given;
  for (const char* name : {"beta", "gamma", "sigma", "omega"}) {
    if (const auto text = job.text(name)) given[name] = read_value(*text, flag_name(name));
  }
  for (const std::string& text : job.list("set")) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) refuse("--set {}: write NAME=VALUE", quote(text));
    const std::string name(trim(text.substr(0, equals)));
    if (!given.emplace(name, read_value(trim(text.substr(equals + 1)), "--set " + name)).second) {
      refuse("{} is given twice; keep one", name);
    }
  }
  return given;
}

void refuse_without_unknown(const std::string& unknown, const Model& model) {
  const auto has_it = [&](const Reaction& reaction) {
    return unknown == "beta" ? reaction.value.text == "beta" : model.infects(reaction);
  };
  const auto defaults_to_it = [&](const auto& entry) { return entry.second.text == unknown; };
  if (!model.has_reactions() || std::ranges::any_of(model.reactions, has_it) ||
      std::ranges::any_of(model.defaults, defaults_to_it)) {
    return;
  }
  if (unknown == "beta") {
    refuse(
        "--r0 finds beta, but no reaction of the model {} goes by that name; write beta as the "
        "value of the contacts that are to be scaled",
        model.name);
  }
  refuse(
      "--target finds the susceptibility, but no contact of the model {} leads from a healthy "
      "state to an infected one",
      model.name);
}

}  // namespace

OptionList model_options() {
  using enum OptionKind;
  return {
      {"model", value, OptionType::model, "MODEL",
       "si, sis, sir (default), sirs, seir, seirs, rumor, two-strain, cascade, linear-threshold, "
       "bitstring, or a TOML file"},
      {"time", value, OptionType::name, "KIND",
       "discrete (default): values are chances per step. continuous: rates"},
      {"beta", value, OptionType::text, "VALUE",
       "Transmission per contact: a number, column:NAME of the edges, or "
       "by:layer,home=0.1,work=0.02"},
      {"gamma", value, OptionType::node_values, "VALUES",
       "Recovery. For each node: 0.1, column:NAME, by:COLUMN,A=0.1,B=0.3, scale:MEASURE,LOW,HIGH "
       "or uniform:LOW,HIGH"},
      {"sigma", value, OptionType::node_values, "VALUES", "End of latency"},
      {"omega", value, OptionType::node_values, "VALUES", "Loss of immunity"},
      {"set", list, OptionType::text, "NAME=VALUE", "Any other parameter of the model or a policy"},
      {"infectivity", value, OptionType::node_values, "VALUES",
       "A factor on beta for the node that infects"},
      {"susceptibility", value, OptionType::node_values, "VALUES",
       "A factor on beta for the node that is infected"},
      {"infectious_period", value, OptionType::period, "PERIOD",
       "In place of --gamma: fixed:2, gamma:shape=2,mean=5, lognormal:mean=5,sd=2, "
       "normal:mean=5,sd=1 or "
       "weibull:shape=2,mean=5"},
      {"latent_period", value, OptionType::period, "PERIOD", "In place of --sigma"},
      {"rounding", value, OptionType::name, "HOW",
       "Of periods and delays to whole steps: keep-mean (default) rescales a law whose mean would "
       "move by over 5%; nearest never does"},
  };
}

Tracked<Rounding> read_rounding(Job& job) {
  return job.tracked("rounding", [](const std::string& text) {
    if (!is_one_of(lower(text), "keep-mean nearest"))
      refuse("--rounding: {} is not one of keep-mean, nearest", quote(text));
    return lower(text) == "nearest" ? Rounding::nearest : Rounding::keep_mean;
  });
}

Parameters read_parameters(Job& job) {
  const auto tracked = [&](const std::string& name) {
    return job.tracked(name,
                       [&](const std::string& text) { return read_value(text, flag_name(name)); });
  };
  const bool discrete = job.choice("time", {"discrete", "continuous"}) == "discrete";
  return {.time = discrete ? Time::discrete : Time::continuous,
          .given = read_given_values(job),
          .infectivity = tracked("infectivity"),
          .susceptibility = tracked("susceptibility"),
          .infectious_period = tracked("infectious_period"),
          .latent_period = tracked("latent_period"),
          .rounding = read_rounding(job),
          .delayed = job.has("transmission_delay"),

          .scaled_by = intervenes_by("scale", job) ? "--intervene" : ""};
}

OpenProblem read_open_model(const Network& network, Job& job) {
  OpenProblem open{&network, read_model(job), read_parameters(job)};
  if (job.has("immune") || intervenes_by("immunize", job)) provide_immune_state(open.model);
  for (const char* option : {"infect", "immune"}) {
    for (const std::string& text : job.peek_all(option))
      add_selector_value(text, flag_name(option), open.model);
  }
  return open;
}

OpenProblem read_open_model_without(const std::string& unknown, const std::string& wanted,
                                    const Network& network, Job& job) {
  if (job.has(unknown)) refuse("{} is what calibrate finds here; leave it out", flag_name(unknown));
  OpenProblem open = read_open_model(network, job);
  refuse_without_unknown(unknown, open.model);
  open.parameters.scaled_by = flag_name(wanted);
  const Value zero = read_value("0", flag_name(unknown));
  if (unknown != "beta") {
    open.parameters.susceptibility = {zero, nullptr};
  } else if (!open.parameters.given.emplace(unknown, zero).second) {
    refuse("{} is given twice; keep one", unknown);
  }
  return open;
}

Process process_for_theory(OpenProblem& open, Job& job) {
  Problem problem = bind_problem(open, {}, job);
  methods::theory.require(traits_of(problem));
  if (job.used_seed()) open.seed = job.seed();
  return std::move(problem.process);
}

Process read_process(const Network& network, Job& job) {
  OpenProblem open = read_open_model(network, job);
  return process_for_theory(open, job);
}

}  // namespace netspread
