#include "simulate/simulator.hpp"

#include "simulate/drawn_parameters.hpp"

#include <algorithm>

namespace netspread {
namespace {

/// Whether cases are over so soon that a run will hardly outlast the points of its curves.
bool has_short_runs(const Plan& plan) {
  constexpr double longest_stay = 32;
  if (plan.process.time == Time::continuous || plan.until || plan.every_given || plan.varies() ||
      plan.draws ||
      Series::most_points(std::max(plan.cell_count(), plan.cells_shown), Time::discrete) < 10'000)
    return false;
  return std::ranges::all_of(transitions_by_state(plan.process), [](const StateTransitions& own) {
    double chance = own.sojourn != nullptr ? 1 / own.sojourn->period.mean() : 0;
    for (const SpontaneousTransition* transition : own.spontaneous)
      chance += transition->value.min();
    return !own.acts() || chance * longest_stay >= 1;
  });
}

}  // namespace

void Simulator::load(Plan plan, const EngineInfo* engine) {
  if (plan.process.network != plan_.process.network || plan.groups.of_node != plan_.groups.of_node)
    engine_.reset();
  plan_ = std::move(plan);
  split_layers();
  plan_.bets_on_short_runs = has_short_runs(plan_);
  wanted_ = engine;
  stale_ = true;
}

void Simulator::split_layers() {
  unsplit_.clear();
  if (!plan_.network().layers.empty())
    unsplit_ = std::exchange(plan_.process.induced, split_by_layer(plan_.process));
}

void Simulator::set_problem(Problem problem) {
  plan_.set_problem(std::move(problem));
  split_layers();
  plan_.bets_on_short_runs = false;
  stale_ = true;
}

void Simulator::set_runs(std::uint32_t runs) {
  plan_.runs = runs;
  stale_ = true;
}

const Engine& Simulator::prepare(const Control& control) {
  const EngineInfo& chosen = wanted_ != nullptr ? *wanted_
                             : plan_.draws      ? choose_engine_for_draws(plan_, control)
                                                : choose_engine(plan_, control);
  if (!engine_ || &chosen != prepared_ || plan_.draws || (stale_ && !engine_->rebind(control))) {
    engine_.reset();  // first, so that two never take memory at once
    engine_ = plan_.draws ? with_drawn_parameters(plan_, chosen) : chosen.make(plan_, control);
  }
  prepared_ = &chosen;
  stale_ = false;
  return *engine_;
}

Ensemble Simulator::run(Control& control) {
  BatchRunner all;
  return run(all, control).value();
}

std::optional<Ensemble> Simulator::run(BatchRunner& batches, Control& control) {
  const Engine& engine = prepare(control);
  Outcomes outcomes(plan_);
  std::optional<Tally> tally = batches.gather(engine, plan_, outcomes, control);
  if (!tally) return std::nullopt;
  if (plan_.bets_on_short_runs && tally->series.shift() > 0) {  // The same runs, recorded in full.
    plan_.bets_on_short_runs = false;
    return run(control);
  }
  return Ensemble{std::string(prepared_->name), std::move(*tally), std::move(outcomes)};
}

Plan Simulator::release_plan() {
  engine_.reset();
  if (!unsplit_.empty()) plan_.process.induced = std::exchange(unsplit_, {});
  return std::move(plan_);
}

Ensemble simulate(Plan plan, const EngineInfo* engine, Control& control) {
  Simulator simulator;
  simulator.load(std::move(plan), engine);
  return simulator.run(control);
}

}  // namespace netspread
