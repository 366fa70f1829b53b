// Runs to hold equations against. Their seed is fixed, so that a prediction depends on the problem
// alone.
#pragma once

#include <functional>

#include "simulate/simulator.hpp"
#include "simulate/statistics/statistics.hpp"
#include "theory/mean_field/curves.hpp"

namespace netspread {

class TrialRuns {
 public:
  /// Makes a few runs.
  TrialRuns(const Process& process, const InitialConditions& starts, const Groups& groups,
            const TimeGrid& grid, Control& control);

  /// How many such runs are quickly had.
  double affordable() const;
  /// Makes that many instead, if it is a gain.
  void make_more(Control& control, double at_most = HUGE_VAL);

  std::uint32_t count() const { return plan_.runs; }
  Statistics ever_infected() const;
  Statistics infected_at_end() const;
  /// The number in a state at the end of the runs that still have cases then.
  Statistics in_lasting_runs(State state) const;
  double lasting_share() const;
  /// Whether they are over, or the mean of each state kept its level through their second half.
  bool are_steady() const;
  PredictedCurves mean_curves() const;

 private:
  void run(Control& control);
  Statistics outcome(const std::function<double(std::size_t run)>& of_run) const;
  double at_end(std::size_t run, StateSet states) const;
  bool lasts(std::size_t run) const { return at_end(run, plan_.process.model.infected_states) > 0; }
  const Outcomes::Row& row(std::size_t run) const { return ensemble_->outcomes.rows[run]; }

  Plan plan_;
  std::optional<Ensemble> ensemble_;
  Table series_;
};

/// Whether the chances of each node, and their sum in each group, are those seen in so many runs.
bool agrees_in_detail(const std::vector<double>& predicted, const std::vector<double>& seen,
                      double runs, const Groups& groups);

}  // namespace netspread
