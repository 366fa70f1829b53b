#include "model/starts.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace netspread {
namespace {

void add_immune(std::vector<Starts::Draw>& wishes, const Model& model, const Network& network,
                Job& job) {
  for (const std::string& text : job.list("immune")) {
    Spec spec(text, "--immune");
    wishes.push_back({read_choice(spec, "immune", network, job), model.immune.value()});
  }
}

void add_infected(std::vector<Starts::Draw>& wishes, const Model& model, const Network& network,
                  Job& job) {
  std::vector<std::string> texts = job.list("infect");
  if (texts.empty()) texts.assign(model.start.size(), "random:1");
  std::size_t next_start = 0;
  for (const std::string& text : texts) {
    Spec spec(text, "--infect");
    const auto named = spec.take("state");
    const State state = named ? model.state(*named, spec.where())
                              : model.start[std::min(next_start++, model.start.size() - 1)];
    if (!model.infected(state)) refuse("{}: {} is not an infected state", spec.where(), *named);
    wishes.push_back({read_choice(spec, "infect", network, job), state});
  }
  for (const State state : model.start) {
    const auto fills = [&](const Starts::Draw& wish) { return wish.state == state; };
    if (model.start.size() == 1 || std::any_of(wishes.begin(), wishes.end(), fills)) continue;
    job.warnings.add("nobody starts in {0}; add a choice like --infect random:1,state={0}",
                     model.states[state]);
  }
}

void place_named(const Starts::Draw& wish, Starts& starts, const Model& model,
                 const Network& network) {
  for (const NodeId node : wish.choice.candidates) {
    const State before = std::exchange(starts.fixed[node], wish.state);
    if (before == 0 || before == wish.state) continue;
    refuse("{}: the node {} is also named to start {}; take it out of one list", wish.choice.where,
           quote(network.labels[node]),
           before == model.immune ? "immune" : "in " + model.states[before]);
  }
}

void keep_draw(Starts::Draw wish, Starts& starts) {
  Choice& choice = wish.choice;
  std::erase_if(choice.candidates, [&](NodeId node) { return starts.fixed[node] != 0; });
  std::size_t free_count = choice.candidates.size();
  for (const Starts::Draw& earlier : starts.draws) {
    const auto& others = earlier.choice.candidates;
    if (std::includes(choice.candidates.begin(), choice.candidates.end(), others.begin(),
                      others.end())) {
      free_count -= std::min<std::size_t>(earlier.choice.count, free_count);
    }
  }
  if (free_count < choice.count) choice.refuse_shortage(free_count);
  if (choice.count > 0) starts.draws.push_back(std::move(wish));
}

/// Whether earlier draws could take so many of its candidates that a draw falls short.
bool may_fall_short(const Starts& starts) {
  std::size_t taken = 0;
  for (const Starts::Draw& draw : starts.draws) {
    taken += draw.choice.count;
    if (taken > draw.choice.candidates.size()) return true;
  }
  return false;
}

/// Where draws overlap in part, a shortage is a matter of chance. Trials with a seed of their own
/// refuse it for every command alike.
void try_draws(const Starts& starts, const Control& control) {
  if (!may_fall_short(starts)) return;
  const std::size_t trials = std::clamp<std::size_t>(10'000'000 / starts.fixed.size(), 2, 1000);
  Random random(0, "trial starts");
  for (std::size_t trial = 0; trial < trials; ++trial) {
    control.check();
    starts.drawn(random);
  }
}

}  // namespace

std::vector<State> Starts::drawn(Random& random) const {
  std::vector<State> states = fixed;
  draw(random, [&](NodeId node, State state) {
    if (states[node] != 0) return false;
    states[node] = state;
    return true;
  });
  return states;
}

std::vector<NodeId> Starts::counts(std::size_t state_count) const {
  std::vector<NodeId> count(state_count);
  for (const State state : fixed) ++count[state];
  for (const auto& [choice, state] : draws) {
    count[state] += choice.count;
    count[0] -= std::min(choice.count, count[0]);
  }
  return count;
}

std::vector<std::vector<double>> Starts::chances(std::size_t state_count) const {
  std::vector<std::vector<double>> chance(state_count, std::vector<double>(fixed.size()));
  for (NodeId node = 0; node < fixed.size(); ++node) chance[fixed[node]][node] = 1;
  for (const auto& [choice, state] : draws) {
    double free_count = 0;
    for (const NodeId node : choice.candidates) free_count += chance[0][node];
    const double share = std::min(1.0, choice.count / free_count);
    for (const NodeId node : choice.candidates) {
      chance[state][node] += share * chance[0][node];
      chance[0][node] *= 1 - share;
    }
  }
  return chance;
}

OptionList start_options() {
  return {
      {"infect", OptionKind::list, "CHOICE",
       "Who starts infected: nodes:a,b, file:PATH, random:10, top:5%, bottom:5% or "
       "typical:MEASURE. Add "
       "in=COLUMN:GROUP or state=E. Default: random:1"},
      {"immune", OptionKind::list, "CHOICE", "Who starts immune, chosen in the same ways"},
  };
}

Starts read_starts(const Model& model, const Network& network, Job& job) {
  std::vector<Starts::Draw> wishes;
  add_immune(wishes, model, network, job);
  add_infected(wishes, model, network, job);
  Starts starts{.fixed = std::vector<State>(network.node_count())};
  const auto is_free = [&](NodeId node) { return starts.fixed[node] == 0; };
  for (const Starts::Draw& wish : wishes) {
    if (wish.choice.kind == Choice::Kind::named) place_named(wish, starts, model, network);
  }
  for (const Starts::Draw& wish : wishes) {
    if (wish.choice.kind != Choice::Kind::ranked) continue;
    for (const NodeId node : wish.choice.best(is_free)) starts.fixed[node] = wish.state;
  }
  for (Starts::Draw& wish : wishes) {
    if (wish.choice.kind == Choice::Kind::random) keep_draw(std::move(wish), starts);
  }
  try_draws(starts, job.control);
  return starts;
}

}  // namespace netspread
