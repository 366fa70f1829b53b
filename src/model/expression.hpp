#pragma once

#include <cmath>
#include <string>
#include <vector>
#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {

/// Which node of a contact a value belongs to.
enum class End { none, source, target };

/// Arithmetic on numbers and parameters, as a tree.
struct Expression {
  enum class Kind { number, name, add, subtract, multiply, divide, power, exp, log };

  Kind kind = Kind::number;
  double number = 0;
  std::string name;
  End end = End::none;  // of a name
  std::vector<Expression> operands;
};

/// How a value goes with a parameter: as this power of it, or NaN if as no power.
struct Dependence {
  std::string name;
  End end = End::none;
  double power = 1;
};

/// What a value is multiplied by when the parameter is. Refuses if that is no one finite number.
inline double factor_through(const Dependence& dependence, double factor, std::string_view value,
                             std::string_view where) {
  if (std::isnan(dependence.power)) {
    refuse(
        "{}: {} is not proportional to a power of {}, so that can't be scaled; give the reaction a "
        "factor of its own",
        where, quote(value), dependence.name);
  }
  const double product = std::pow(factor, dependence.power);
  if (!std::isfinite(product)) refuse("{}: it would make {} infinite", where, quote(value));
  return product;
}

}  // namespace netspread
