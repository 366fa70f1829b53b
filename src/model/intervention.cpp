#include "model/intervention.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "model/choice.hpp"

namespace netspread {
namespace {

constexpr std::size_t max_lined_up = 500'000'000;
constexpr double largest_factor = 1e12;
constexpr double latest_intervention = 1e15;
constexpr const char* intervention_usage =
    "immunize:random:10%,at=5 or isolate:nodes:a,b,from=2,to=9 or scale:beta=0.5,from=2,to=9 or "
    "infect:random:3,at=20";

void read_interval(Intervention& intervention, Spec& spec, Time time) {
  const auto take_time = [&](std::string_view key) {
    const double value = spec.take_number(key);
    if (value < 0 || value > latest_intervention) {
      refuse("{}: {} must be from 0 to 1e15", spec.where(), key);
    }
    if (time == Time::discrete && value != std::floor(value)) {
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

void read_lineup(Intervention& intervention, Spec& spec, const Network& network, Job& job) {
  Choice choice = read_choice(spec, "intervene", network, job);
  intervention.count = choice.count;
  intervention.named = choice.kind == Choice::Kind::named;
  intervention.shuffled = choice.kind == Choice::Kind::random;
  if (choice.kind == Choice::Kind::ranked) {
    intervention.count = static_cast<NodeId>(choice.best([](NodeId) { return true; }).size());
    std::ranges::stable_sort(choice.candidates, std::greater(),
                             [&](NodeId node) { return choice.scores[node]; });
  }
  intervention.lineup = std::move(choice.candidates);
}

void find_scaled(Intervention& scaling, const std::string& name, const Process& process) {
  const Model& model = process.model;
  std::vector<std::string> known = {"infectivity", "susceptibility"};
  const bool of_nodes = std::ranges::count(known, name) > 0;
  if (of_nodes) {
    scaling.side = name == known[0] ? Intervention::Side::source : Intervention::Side::target;
  }
  const auto matches = [&](const auto& reaction) {
    if (!is_name(reaction.parameter)) return false;
    if (std::ranges::count(known, reaction.parameter) == 0) known.push_back(reaction.parameter);
    return std::ranges::count(reaction.follows, name) > 0;
  };
  for (std::size_t i = 0; i < process.contacts.size(); ++i) {
    const Contact& contact = process.contacts[i];
    scaling.contacts[i] = matches(contact) || (of_nodes && infects(model, contact));
  }
  for (std::size_t i = 0; i < process.exits.size(); ++i) {
    scaling.exits[i] = matches(process.exits[i]);
  }
  if (scaling.contacts.any() || scaling.exits.any()) return;
  refuse("{}: {} is not a chance or rate of this model{}; scale one of {}", scaling.where,
         quote(name), process.stays.empty() ? "" : ", and periods can't be scaled", join(known));
}

void read_scaling(Intervention& scaling, Spec& spec, const Process& process, Job& job) {
  if (spec.has("in")) {
    scaling.group.resize(process.network->node_count());
    for (const NodeId node : take_pool(spec, *process.network, job)) scaling.group[node] = true;
  }
  const Spec::Pairs pairs = spec.take_all();
  if (pairs.size() != 1 || !spec.arguments().empty()) {
    refuse("{}: name one parameter and its factor, as in scale:beta=0.5,from=2,to=9", spec.where());
  }
  scaling.factor = parse_number(pairs[0].second, spec.where()) + 0.0;  // never -0
  if (scaling.factor < 0 || scaling.factor > largest_factor) {
    refuse("{}: the factor must be from 0 to 1e12", spec.where());
  }
  find_scaled(scaling, pairs[0].first, process);
}

Intervention read_intervention(std::string_view text, const Process& process, Job& job) {
  const std::size_t colon = text.find(':');
  const std::string action(trim(text.substr(0, colon)));
  const bool moves = action == "immunize" || action == "infect";
  if (colon == std::string_view::npos || (!moves && action != "isolate" && action != "scale")) {
    refuse("--intervene {}: write it like {}", quote(text), intervention_usage);
  }
  using enum Intervention::Kind;
  Intervention intervention{.kind = moves ? move : action == "scale" ? scale : isolate};
  // What follows the other actions is a choice of nodes, which is a spec of its own.
  Spec spec = intervention.kind == scale ? Spec(text, "--intervene")
                                         : Spec(text.substr(colon + 1), "--intervene " + action);
  intervention.where = spec.where();
  read_interval(intervention, spec, process.time);
  const Model& model = process.model;
  if (action == "immunize") intervention.state = model.immune.value();
  if (action == "infect") {
    const auto named = spec.take("state");
    intervention.state = named ? model.state(*named, spec.where()) : model.start[0];
    if (!model.infected(intervention.state)) {
      refuse("{}: {} is not an infected state", spec.where(), *named);
    }
  }
  if (intervention.kind == scale) {
    read_scaling(intervention, spec, process, job);
  } else {
    read_lineup(intervention, spec, *process.network, job);
  }
  return intervention;
}

constexpr double highest_scaled_chance = 1 + 1e-12;  // but for rounding

void check_scaled_contact(const Process& process, std::size_t index, const Scalings& scalings,
                          double time) {
  const double bound = scalings.contact_bound(index);
  if (bound <= 1) return;
  const Contact& contact = process.contacts[index];
  const Network& network = *process.network;
  for (NodeId source = 0; source < network.node_count(); ++source) {
    for (ArcId arc = network.out.offsets[source]; arc < network.out.offsets[source + 1]; ++arc) {
      const NodeId target = network.out.ends[arc];
      const double chance =
          contact.strength(source, target, arc) * scalings.of_contact(index, source, target);
      if (chance <= highest_scaled_chance) continue;
      refuse(
          "--intervene: from time {}, the chance from node {} to node {} is {:g}, which is above "
          "1; use a smaller factor",
          time, quote(network.labels[source]), quote(network.labels[target]), chance);
    }
  }
}

void check_scaled_exits(const Process& process, const Scalings& scalings, double time) {
  for (std::size_t raised = 0; raised < process.exits.size(); ++raised) {
    if (scalings.exit_bound(raised) <= 1) continue;
    const State state = process.exits[raised].from;
    for (NodeId node = 0; node < process.network->node_count(); ++node) {
      double chance = 0;
      for (std::size_t i = 0; i < process.exits.size(); ++i) {
        const Exit& exit = process.exits[i];
        if (exit.from == state) chance += exit.value[node] * scalings.of_exit(i, node);
      }
      if (chance <= highest_scaled_chance) continue;
      refuse(
          "--intervene: from time {}, the chance that node {} leaves {} is {:g}, which is above "
          "1; use a smaller factor, or --time continuous",
          time, quote(process.network->labels[node]), process.model.states[state], chance);
    }
  }
}

}  // namespace

std::vector<Intervention> read_interventions(const Process& process, bool delayed, Job& job) {
  const std::vector<std::string> texts = job.list("intervene");
  if (texts.size() > max_interventions) {
    refuse("--intervene may be given at most {} times", readable(max_interventions));
  }
  std::vector<Intervention> interventions;
  std::size_t lined_up = 0;
  for (const std::string& text : texts) {
    job.control.check();
    lined_up += interventions.emplace_back(read_intervention(text, process, job)).lineup.size();
    if (lined_up <= max_lined_up) continue;
    refuse("--intervene: together they may choose from at most {}; join some with from= and to=",
           counted(max_lined_up, "node"));
  }
  const bool discrete = process.time == Time::discrete;
  Scalings scalings;
  for (const double time : switch_times(interventions)) {
    job.control.check();
    scalings.set_time(interventions, time);
    for (std::size_t i = 0; i < process.contacts.size(); ++i) {
      if (scalings.contact_bound(i) > largest_factor) {
        refuse("--intervene: from time {}, the factors come to more than 1e12 together", time);
      }
      if (discrete || (delayed && infects(process.model, process.contacts[i]))) {
        check_scaled_contact(process, i, scalings, time);
      }
    }
    if (discrete) check_scaled_exits(process, scalings, time);
  }
  return interventions;
}

std::vector<double> switch_times(std::span<const Intervention> interventions) {
  std::vector<double> times;
  for (const Intervention& each : interventions) {
    if (each.kind == Intervention::Kind::move) continue;
    times.push_back(each.from);
    if (std::isfinite(each.to)) times.push_back(each.to);
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

void Scalings::set_time(std::span<const Intervention> interventions, double time) {
  active_.clear();
  for (const Intervention& each : interventions) {
    if (each.kind == Intervention::Kind::scale && each.from <= time && time < each.to) {
      active_.push_back(&each);
    }
  }
}

Scalings Scalings::lasting() const {
  Scalings kept = *this;
  std::erase_if(kept.active_, [](const Intervention* each) { return std::isfinite(each->to); });
  return kept;
}

double Scalings::contact_bound(std::size_t contact) const {
  double bound = 1;
  for (const Intervention* each : active_) {
    if (each->contacts[contact] && (each->group.empty() || each->factor > 1)) bound *= each->factor;
  }
  return bound;
}

double Scalings::exit_bound(std::size_t exit) const {
  double bound = 1;
  for (const Intervention* each : active_) {
    if (each->exits[exit] && (each->group.empty() || each->factor > 1)) bound *= each->factor;
  }
  return bound;
}

}  // namespace netspread
