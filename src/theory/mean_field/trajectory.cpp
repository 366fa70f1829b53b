// Continuous time uses the Dormand-Prince pair of orders 5 and 4, with its interpolant
// [Dormand1980].
#include "theory/mean_field/trajectory.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>
#include <cmath>
#include <numeric>

#include "numerics/eigensolver.hpp"
#include "theory/natural_history.hpp"

namespace netspread {

namespace odeint = boost::numeric::odeint;

constexpr double relative_step_error = 1e-8;

/// Odeint's measure of a step's error, but with the first `drained` unknowns judged as if they were
/// a hundredth at least.
struct StepError {
  template <typename Algebra>
  double error(Algebra& /*algebra*/, const std::vector<double>& before,
               const std::vector<double>& slope, const std::vector<double>& errors,
               double step) const {
    double worst = 0;
    for (std::size_t i = 0; i < errors.size(); ++i) {
      const double size =
          std::abs(before[i]) + step * std::abs(slope[i]) + (i < drained ? 1e-2 : 0);
      const double allowed = absolute + relative_step_error * size;
      if (std::abs(errors[i]) > worst * allowed) worst = std::abs(errors[i]) / allowed;
    }
    return worst;
  }

  double absolute = 0;
  std::size_t drained = 0;
};

namespace {

using ControlledDopri =
    odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<std::vector<double>>, StepError>;

/// The chances of the first stage, if it only empties. Nothing can grow from them, so a hub's need
/// not be followed to eight digits on its way to 0, which would take most of the steps. Forces of
/// infection must fade, or else the noise would hide the end of the curves.
std::size_t drained_unknowns(const Equations& equations) {
  const Process& process = equations.process;
  if (process.can_go_on_for_ever() || process.can_enter(0)) return 0;
  for (const InducedTransition& transition : process.induced) {
    if (!process.model.infected(transition.inducer) ||
        std::isinf(NaturalHistory(process).times(transition.inducer)[transition.inducer].max()))
      return 0;
  }
  return equations.classes.count();
}

/// The fewest nodes that start in any infected stage that has some.
double least_start(const Equations& equations) {
  const std::vector<double>& sizes = equations.classes.sizes;
  double least = HUGE_VAL;
  for (std::size_t stage = 0; stage < equations.stages.size(); ++stage) {
    if (!equations.process.model.infected(equations.stages.list[stage].state)) continue;
    const double nodes = std::transform_reduce(sizes.begin(), sizes.end(),
                                               &equations.start[stage * sizes.size()], 0.0);
    if (nodes > 0) least = std::min(least, nodes);
  }
  if (least < 1e-60) refuse("--infect: the equations can't follow so few as {:g} nodes", least);
  return least;
}

/// Short beside the quickest change at the start.
double first_step(Equations& equations) {
  std::vector<double> slope(equations.start.size());
  equations.advance(equations.start, slope);
  double fastest = 0;
  for (const double value : slope) fastest = std::max(fastest, std::abs(value));
  const auto nodes = static_cast<double>(equations.classes.of_node.size());
  return fastest > 0 ? 1e-2 * std::min(least_start(equations), 1.0) / (fastest * nodes) : 1;
}

}  // namespace

struct Trajectory::Stepper : odeint::dense_output_runge_kutta<ControlledDopri> {
  explicit Stepper(StepError error) : dense_output_runge_kutta(ControlledDopri(error)) {}
};

Trajectory::Trajectory(Equations& equations, const Control& control)
    : equations_(equations), control_(control), other_(equations.start.size()) {
  const auto nodes = static_cast<double>(equations.classes.of_node.size());
  negligible_ = std::min({1e-8 * nodes, 1e-4, 1e-3 * least_start(equations)});
  if (equations.process.time == Time::discrete) {
    now_ = equations.start;
    return;
  }
  // The stepper's own noise must stay well below what counts as no change.
  stepper_ =
      std::make_unique<Stepper>(StepError{1e-4 * negligible_ / nodes, drained_unknowns(equations)});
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
