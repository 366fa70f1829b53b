#include "options/unknowns.hpp"

#include "base/text.hpp"
#include "options/model.hpp"
#include "options/plan.hpp"
#include "options/selectors.hpp"
#include "options/values.hpp"

namespace netspread {
namespace {

Unknown read_unknown(const std::string& text) {
  const std::string where = "--unknown " + quote(text);
  const std::size_t equals = text.find('=');
  Unknown unknown{std::string(trim(text.substr(0, equals)))};
  const std::string prior(equals == std::string::npos ? "" : trim(text.substr(equals + 1)));
  const std::vector<std::string> ends = split(prior, ':');
  if (ends.size() == 2 && to_number(ends[0])) {
    unknown.low = *to_number(ends[0]);
    unknown.high = parse_number(ends[1], where);
  } else if (ends.size() == 2) {
    Spec spec(prior, "--unknown " + unknown.name);
    unknown.law = read_distribution(spec);
  }
  if (!is_name(unknown.name) || ends.size() != 2 || (!unknown.law && !to_number(ends[0])))
    refuse("{}: write it like beta=0:0.2, or beta=gamma:shape=2,mean=0.1", where);
  if (unknown.law && unknown.law->is_fixed())
    refuse("{}: that leaves nothing to fit; use --set", where);
  if (unknown.law && unknown.law->kind() == Distribution::Kind::uniform)
    unknown = {unknown.name, unknown.law->shape(), 2 * unknown.law->mean() - unknown.law->shape()};
  if (!unknown.law && !(unknown.low < unknown.high && unknown.high - unknown.low < 1e100))
    refuse("{}: give the lower end first, and a range of under 1e100", where);
  if (unknown.name == "chain")
    refuse("{}: chain is a column of samples.csv; rename that parameter", where);
  return unknown;
}

std::vector<Unknown> read_unknowns(Job& job) {
  std::vector<Unknown> unknowns;
  for (const std::string& text : job.list("unknown")) {
    unknowns.push_back(read_unknown(text));
    if (std::ranges::count(unknowns, unknowns.back().name, &Unknown::name) > 1)
      refuse("--unknown {} is given twice; keep one", unknowns.back().name);
    if (unknowns.size() > max_unknowns) refuse("--unknown: the limit is {}", max_unknowns);
  }
  return unknowns;
}

/// A part of the prior may give a chance above 1, say, so it tries other values than the medians.
Problem bind_at_some_values(const OpenPlan& open, Job& job) {
  const std::vector<Unknown>& unknowns = open.unknowns;
  const Provenance before = job;
  Random random(0, "first values");
  Tuple values(unknowns.size());
  std::ranges::transform(unknowns, values.begin(),
                         [](const Unknown& each) { return each.quantile(0.5); });
  std::string first_fault;
  for (int tries = 0, repeats = 0; tries < 200 && repeats < 3; ++tries) {
    try {
      return bind_problem(open.problem, open.named(values), job);
    } catch (const InputError& error) {
      if (unknowns.empty()) throw;
      if (tries == 0) first_fault = error.what();
      repeats += first_fault == error.what() ? 1 : 0;  // Then the values are not the cause.
      static_cast<Provenance&>(job) = before;
    }
    values = values_at(unknowns, draw_trial_coordinates(unknowns, random));
  }
  throw InputError(first_fault);
}

}  // namespace

OptionList unknown_options() {
  return {{"unknown", OptionKind::list, OptionType::text, "NAME=PRIOR",
           "A parameter to fit, with a range like beta=0:0.2 or a law like "
           "gamma=lognormal:mean=0.2,sd=0.05"},
          {"until", OptionKind::value, OptionType::time, "T",
           "The end of observation. Default: the time of the last row"}};
}

OptionList fitted_options() {
  return joined(
      {model_options(), start_options(),
       picked(condition_options(), {"transmission_delay", "temporal", "intervene", "policy"}),
       time_unit_options()});
}

OpenPlan read_open_plan(const Network& network, Job& job, const std::vector<std::string>& others) {
  OpenPlan open;
  open.unknowns = read_unknowns(job);
  for (const Unknown& each : open.unknowns)
    open.parameters.push_back(std::ranges::count(others, each.name) > 0 ? "" : each.name);
  open.problem = read_open_problem(network, job);
  for (const std::string& name : open.parameters) check_unknown(name, open.problem);
  open.plan = begin_plan(bind_at_some_values(open, job), job);

  auto classes = std::make_shared<std::vector<ArcClasses>>();
  for (const Network& layer : network.layers_or_self()) classes->emplace_back(layer);
  open.problem.parameters.arc_classes = *classes;
  open.arc_classes = std::move(classes);
  return open;
}

}  // namespace netspread
