#include "options/interventions.hpp"
#include <algorithm>
#include <cmath>
#include "network/layers.hpp"
#include "options/dates.hpp"
#include "options/selectors.hpp"
#include "options/spec.hpp"
#include "options/values.hpp"

namespace netspread {
namespace {

constexpr std::size_t max_lined_up = 500'000'000;
constexpr const char* intervention_usage =
    "immunize:random:10%,at=5 or isolate:nodes:a,b,from=2,to=9 or scale:beta=0.5,from=2,to=9 or "
    "infect:random:3,at=20";

void read_interval(OpenIntervention& intervention, Spec& spec, OpenProblem& open) {
  const bool instant = spec.has("at"), ends = spec.has("to");
  const bool moves = intervention.kind == OpenIntervention::Kind::move;
  if (instant == (spec.has("from") || ends) || (moves && !instant && !ends))
    refuse("{}: say when, with either at=TIME or from=TIME,to=TIME", spec.where());
  for (const char* key : {"at", "from", "to"}) {
    if (const auto text = spec.take(key))
      intervention.times[key] = read_moment(*text, spec.where(), open);
  }
}

void read_scaling(OpenIntervention& scaling, Spec& spec, OpenProblem& open, Job& job) {
  const Network& network = *open.network;
  if (spec.has("in")) {
    scaling.group.resize(network.node_count());
    for (const NodeId node : take_pool(spec, network, job)) scaling.group[node] = true;
  }
  if (spec.has("layer") && Spec(spec).take_all().size() > 1)
    scaling.layer = find_layer(network, spec.take("layer").value_or(""), spec.where());
  const Spec::Pairs pairs = spec.take_all();
  if (pairs.size() != 1 || !spec.arguments().empty())
    refuse("{}: name one parameter and its factor, as in scale:beta=0.5,from=2,to=9", spec.where());
  scaling.scaled = pairs[0].first;
  scaling.factor = read_value_or_name(pairs[0].second, spec.where());
  open.model.other_values.push_back(scaling.factor);
}

OpenIntervention read_intervention(std::string_view text, OpenProblem& open, Job& job) {
  const std::size_t colon = text.find(':');
  const std::string action(trim(text.substr(0, colon)));
  if (colon == std::string_view::npos || !is_one_of(action, "immunize infect isolate scale"))
    refuse("--intervene {}: write it like {}", quote(text), intervention_usage);
  using enum OpenIntervention::Kind;
  // What follows the other actions is a choice of nodes, which is a spec of its own.
  Spec spec = action == "scale" ? Spec(text, "--intervene")
                                : Spec(text.substr(colon + 1), "--intervene " + action);
  OpenIntervention intervention{action == "scale"     ? scale
                                : action == "isolate" ? isolate
                                                      : move,
                                spec.where()};
  read_interval(intervention, spec, open);
  if (action == "scale") {
    read_scaling(intervention, spec, open, job);
    return intervention;
  }
  Model& model = open.model;
  if (action == "immunize") intervention.state = model.immune.value();
  if (action == "infect") {
    const auto named = spec.take("state");
    intervention.state = named ? model.state(*named, spec.where()) : model.start[0];
    if (!model.infected(intervention.state))
      refuse("{}: {} is not an infected state", spec.where(), *named);
  }
  intervention.who = read_selector(spec, "intervene", *open.network, job);
  if (intervention.who.size) model.other_values.push_back(*intervention.who.size);
  return intervention;
}

}  // namespace

void read_interventions(OpenProblem& open, Job& job) {
  const std::vector<std::string> texts = job.list("intervene");
  if (texts.size() > max_interventions)
    refuse("--intervene may be given at most {} times", readable(max_interventions));
  std::size_t lined_up = 0;
  for (const std::string& text : texts) {
    job.control.check();
    open.policies.interventions.push_back(read_intervention(text, open, job));
    lined_up += open.policies.interventions.back().who.selector.candidates.size();
    if (lined_up <= max_lined_up) continue;
    refuse("--intervene: together they may choose from at most {}; join some with from= and to=",
           counted(max_lined_up, "node"));
  }
}

bool intervenes_by(std::string_view action, const Job& job) {
  return std::ranges::any_of(job.peek_all("intervene"), [&](const std::string& text) {
    return trim(text).starts_with(action);
  });
}

}  // namespace netspread
