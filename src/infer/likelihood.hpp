#pragma once

#include <functional>
#include <memory>
#include <string>

#include "infer/unknown.hpp"
#include "network/arc_classes.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// A plan, some of whose parameters are unknown.
struct OpenPlan {
  Plan plan;  // at some values that it can have
  std::vector<Unknown> unknowns;
  OpenProblem problem;
  std::vector<std::string>
      parameters;  // the names of the unknowns, but empty where it is not the model's
  std::shared_ptr<const std::vector<ArcClasses>> arc_classes;  // of each layer

  ParameterValues named(const Tuple& values) const {
    return parameter_values(parameters, values, "--unknown ");
  }
  /// Refuses values that the model can't have. Thread-safe.
  Problem at(const Tuple& values) const { return bind_problem(problem, named(values)); }
};

/// The chance of the data, for one chain.
class Likelihood {
 public:
  virtual ~Likelihood() = default;

  /// Its logarithm, or that of an unbiased estimate. It may give minus infinity as soon as it is
  /// sure to fall below `needed`. It refuses values that the model can't have.
  virtual double at(const Tuple& values, Random& random, double needed) = 0;

  /// Which row no values so far could explain.
  virtual std::string obstacle() const = 0;

  /// Whether rounding may have spoiled the last result.
  virtual bool is_imprecise() const { return false; }

  /// 0 if it is exact.
  virtual std::uint32_t particles() const { return 0; }
  virtual void set_particles(std::uint32_t /*count*/) {}
};

using MakeLikelihood = std::function<std::unique_ptr<Likelihood>()>;

}  // namespace netspread
