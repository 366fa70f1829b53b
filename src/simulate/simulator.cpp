#include "simulate/simulator.hpp"

#include "simulate/drawn_parameters.hpp"

#include <algorithm>

namespace netspread {
void Simulator::load(Plan plan, const EngineInfo* engine) {
  if (plan.process.network != plan_.process.network || plan.groups.of_node != plan_.groups.of_node)
    engine_.reset();
  plan_ = std::move(plan);
  split_layers();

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
