// Continuous time uses the Dormand-Prince pair of orders 5 and 4, with its interpolant.
#include "theory/trajectory.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <numeric>

#include "network/eigensolver.hpp"

namespace netspread {
namespace {

namespace odeint = boost::numeric::odeint;
using ControlledDopri =
    odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<std::vector<double>>>;

constexpr double relative_step_error = 1e-8;

/// Short beside the quickest change at the start.
double first_step(Equations& equations) {
  std::vector<double> slope(equations.start.size());
  equations.advance(equations.start, slope);
  double fastest = 0;
  for (const double value : slope) fastest = std::max(fastest, std::abs(value));
  const auto nodes = static_cast<double>(equations.classes.of_node.size());
  return fastest > 0 ? 1e-2 / (fastest * nodes) : 1;
}

}  // namespace

struct Trajectory::Stepper : odeint::dense_output_runge_kutta<ControlledDopri> {
  explicit Stepper(double absolute_error)
      : dense_output_runge_kutta(ControlledDopri(
            ControlledDopri::error_checker_type(absolute_error, relative_step_error))) {}
};

Trajectory::Trajectory(Equations& equations, const Control& control)
    : equations_(equations), control_(control), other_(equations.start.size()) {
  const auto nodes = static_cast<double>(equations.classes.of_node.size());
  negligible_ = std::min(1e-8 * nodes, 1e-4);
  if (equations.process.time == Time::discrete) {
    now_ = equations.start;
    return;
  }
  // The stepper's own noise must stay well below what counts as no change.
  stepper_ = std::make_unique<Stepper>(1e-4 * negligible_ / nodes);
  stepper_->initialize(equations.start, 0.0, first_step(equations));
}

Trajectory::~Trajectory() = default;

void Trajectory::step() {
  const auto advance = [&](const std::vector<double>& now, std::vector<double>& out, double) {
    control_.check();
    ++evaluations_;
    equations_.advance(now, out);
  };
  previous_time_ = time_;
  if (!stepper_) {
    advance(now_, other_, time_++);
    now_.swap(other_);
    for (std::size_t i = 0; i < now_.size(); ++i) {
      if (damped_) now_[i] = (now_[i] + other_[i]) / 2;
      if (now_[i] < 1e-100) now_[i] = 0;  // arithmetic on still smaller numbers gets very slow
    }
    return;
  }
  try {
    time_ = stepper_->do_step(advance).second;
  } catch (const odeint::odeint_error&) {
    time_ = previous_time_;
  }
  if (!(time_ > previous_time_) || !std::isfinite(std::reduce(now().begin(), now().end()))) {
    throw NotConverged("the integration of the equations");
  }
}

const std::vector<double>& Trajectory::now() const {
  return stepper_ ? stepper_->current_state() : now_;
}

const std::vector<double>& Trajectory::before() const {
  return stepper_ ? stepper_->previous_state() : other_;
}

const std::vector<double>& Trajectory::at(double time) {
  if (!stepper_ || time >= time_) return now();
  stepper_->calc_state(time, other_);
  return other_;
}

bool Trajectory::exhausted() const {
  const auto each = static_cast<double>(equations_.cost + 4 * other_.size() + 2000);
  return evaluations_ > 20'000 && evaluations_ * each > 4e10;
}

}  // namespace netspread
