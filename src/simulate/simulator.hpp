#pragma once

#include "simulate/batch_runner.hpp"
#include "simulate/engines/engines.hpp"

namespace netspread {

/// All that the runs of a plan gave.
struct Ensemble {
  std::string engine;
  Tally tally;
  Outcomes outcomes;
};

/// Runs one plan after another, and keeps whatever it prepared that still holds.
class Simulator {
 public:
  Simulator() = default;
  Simulator(const Simulator&) = delete;  // Its engine points into it.
  Simulator& operator=(const Simulator&) = delete;

  /// Without an `engine`, it chooses one. The last plan's network must still be alive.
  void load(Plan plan, const EngineInfo* engine = nullptr);
  /// Changes nothing else, and so prepares nothing again.
  void set_initial_conditions(InitialConditions starts) { plan_.starts = std::move(starts); }

  void set_seed(std::uint64_t seed) { plan_.seed = seed; }

  /// These two keep the network and the groups.
  void set_problem(Problem problem);
  void set_runs(std::uint32_t runs);

  /// Brings the engine up to date. Its runners are void after the next change.
  const Engine& prepare(const Control& control);

  /// On all workers.
  Ensemble run(Control& control);
  /// Only a part of the runs. It gives nothing while others are missing.
  std::optional<Ensemble> run(BatchRunner& batches, Control& control);

  /// As the engines see it: with split_by_layer() for its induced transitions.
  const Plan& plan() const { return plan_; }
  /// That which was last prepared.
  const EngineInfo& engine() const { return *prepared_; }
  /// As it was given.
  Plan release_plan();

 private:
  void split_layers();

  Plan plan_;
  std::vector<InducedTransition> unsplit_;
  const EngineInfo* wanted_ = nullptr;
  const EngineInfo* prepared_ = nullptr;
  std::unique_ptr<Engine> engine_;
  bool stale_ = false;  // the engine has the values of an earlier plan
};

/// For a plan that is run once.
Ensemble simulate(Plan plan, const EngineInfo* engine, Control& control);

}  // namespace netspread
