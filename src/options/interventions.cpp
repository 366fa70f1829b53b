#include "options/interventions.hpp"
#include <algorithm>
#include <cmath>
#include "network/layers.hpp"
#include "options/dates.hpp"
#include "options/selectors.hpp"
#include "options/spec.hpp"

namespace netspread {
namespace {

constexpr std::size_t max_lined_up = 500'000'000;
constexpr double latest_intervention = 1e15;
constexpr const char* intervention_usage =
    "immunize:random:10%,at=5 or isolate:nodes:a,b,from=2,to=9 or scale:beta=0.5,from=2,to=9 or "
    "infect:random:3,at=20";

void read_interval(Intervention& intervention, Spec& spec, const Plan& plan) {
  const auto take_time = [&](std::string_view key) {
    const std::string text = spec.take(key).value_or("");
    const auto of_date = read_date_as_time(text, plan, spec.where());
    const double value = of_date ? *of_date : parse_number(text, spec.where());
    if (value < 0 || value > latest_intervention) {
      refuse("{}: {} must be from 0 to 1e15", spec.where(), key);
    }
    if (plan.process.time == Time::discrete && value != std::floor(value)) {
      refuse("{}: in discrete time, {} must be a whole number of steps; or use --time continuous",
             spec.where(), key);
    }
    return value + 0.0;  // turns -0 into 0
  };
  const bool instant = spec.has("at");
  const bool moves = intervention.kind == Intervention::Kind::move;
  const bool ends = spec.has("to");
  if (instant == (spec.has("from") || ends) || (moves && !instant && !ends)) {
    refuse("{}: say when, with either at=TIME or from=TIME,to=TIME", spec.where());
  }
  if (instant || spec.has("from")) intervention.from = take_time(instant ? "at" : "from");
  intervention.to = moves ? intervention.from : HUGE_VAL;
  if (!ends) return;
  intervention.to = take_time("to");
  if (intervention.to <= intervention.from) refuse("{}: to must be after from", spec.where());
}

void read_scaling(Intervention& scaling, Spec& spec, const Process& process, Job& job) {
  if (spec.has("in")) {
    scaling.group.resize(process.network->node_count());
    for (const NodeId node : take_pool(spec, *process.network, job)) scaling.group[node] = true;
  }
  std::optional<std::uint32_t> layer;
  if (spec.has("layer") && Spec(spec).take_all().size() > 1)
    layer = find_layer(*process.network, spec.take("layer").value_or(""), spec.where());
  const Spec::Pairs pairs = spec.take_all();
  if (pairs.size() != 1 || !spec.arguments().empty()) {
    refuse("{}: name one parameter and its factor, as in scale:beta=0.5,from=2,to=9", spec.where());
  }
  const double factor = parse_number(pairs[0].second, spec.where()) + 0.0;  // never -0
  if (factor < 0 || factor > largest_factor) {
    refuse("{}: the factor must be from 0 to 1e12", spec.where());
  }
  find_scaled(scaling, pairs[0].first, factor, layer, process);
}

/// Returns how many nodes it chooses from.
std::size_t add_intervention(std::string_view text, Plan& plan, Job& job) {
  const Process& process = plan.process;
  const std::size_t colon = text.find(':');
  const std::string action(trim(text.substr(0, colon)));
  const bool moves = action == "immunize" || action == "infect";
  if (colon == std::string_view::npos || (!moves && action != "isolate" && action != "scale")) {
    refuse("--intervene {}: write it like {}", quote(text), intervention_usage);
  }
  using enum Intervention::Kind;
  Intervention intervention{.kind = moves ? move : scale};
  // What follows the other actions is a choice of nodes, which is a spec of its own.
  Spec spec = action == "scale" ? Spec(text, "--intervene")
                                : Spec(text.substr(colon + 1), "--intervene " + action);
  intervention.where = spec.where();
  read_interval(intervention, spec, plan);
  const Model& model = process.model;
  if (action == "immunize") intervention.state = model.immune.value();
  if (action == "infect") {
    const auto named = spec.take("state");
    intervention.state = named ? model.state(*named, spec.where()) : model.start[0];
    if (!model.infected(intervention.state)) {
      refuse("{}: {} is not an infected state", spec.where(), *named);
    }
  }
  if (action == "scale") {
    read_scaling(intervention, spec, process, job);
    plan.interventions.push_back(std::move(intervention));
    return 0;
  }
  NodeSelector selector = read_selector(spec, "intervene", *process.network, job);
  const std::size_t candidates = selector.candidates.size();
  if (moves) {
    line_up(intervention, std::move(selector));
    plan.interventions.push_back(std::move(intervention));
  } else {
    plan.policies.add_isolation(std::move(selector), intervention.from, intervention.to);
  }
  return candidates;
}

}  // namespace

void read_interventions(Plan& plan, Job& job) {
  const std::vector<std::string> texts = job.list("intervene");
  if (texts.size() > max_interventions) {
    refuse("--intervene may be given at most {} times", readable(max_interventions));
  }
  std::size_t lined_up = 0;
  for (const std::string& text : texts) {
    job.control.check();
    lined_up += add_intervention(text, plan, job);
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
