#pragma once

#include <memory>
#include <vector>

#include "base/control.hpp"
#include "theory/mean_field/equations.hpp"

namespace netspread {

/// Follows equations through time, a step at a time. The only door to Boost.Odeint.
class Trajectory {
 public:
  Trajectory(Equations& equations, const Control& control);
  ~Trajectory();

  /// In continuous time, the step is as long as accuracy allows. Throws NotConverged.
  void step();

  double time() const { return time_; }
  double previous_time() const { return previous_time_; }
  const std::vector<double>& now() const;
  const std::vector<double>& before() const;
  /// For a time within the last step. The result lasts until the next call.
  const std::vector<double>& at(double time);

  /// From here on, discrete steps go only halfway. That has the same fixed points, and can't swing.
  void damp() { damped_ = true; }

  /// Whether it has done as much work as anyone would wait for, when no end was asked for.
  bool exhausted() const;
  /// A number of nodes so small that moving them changes no result.
  double negligible() const { return negligible_; }

 private:
  struct Stepper;

  Equations& equations_;
  const Control& control_;
  std::unique_ptr<Stepper> stepper_;  // null in discrete time
  std::vector<double> now_;
  std::vector<double> other_;
  double negligible_;
  double time_ = 0;
  double previous_time_ = 0;
  double evaluations_ = 0;
  bool damped_ = false;
};

}  // namespace netspread
