// An expression, compiled: its parameters are looked up, and what is constant is folded away.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/expression.hpp"
#include "model/model.hpp"

namespace netspread {

/// What a value differs by. That of a node goes by the target.
struct Needs {
  bool source = false, target = false, arc = false, time = false;
  StateSet counts = 0;

  bool operator==(const Needs&) const = default;
};

/// Where and when a value is wanted. Only what it needs is read.
struct Situation {
  std::size_t source = 0, target = 0, arc = 0;
  double time = 0;
  std::span<const double> counts;  // by state
};

/// A number times a factor for each source, each target and each arc. A list that is empty is all
/// ones. Products keep their factors apart, so that the engines can still go by node.
struct Factored {
  double scale = 1;
  std::vector<double> source, target, arcs;
};

class Formula {
 public:
  explicit Formula(double number) : number_(number) {}
  /// A value that is read from the situation. By source, target or arc, it has a table.
  explicit Formula(Needs by, std::vector<double> table = {});
  /// A function ignores `right`.
  Formula(Expression::Kind kind, Formula left, Formula right);

  const Needs& needs() const { return needs_; }
  double at(const Situation& situation) const;

  /// Nothing if it is no such product, as when it adds values of both ends or needs the time.
  std::optional<Factored> factored() const;

 private:
  bool is_constant() const { return kind_ == Expression::Kind::number; }
  std::optional<Factored> tabulated() const;

  Expression::Kind kind_ = Expression::Kind::number;  // `name` if it is read from the situation
  Needs needs_;
  double number_ = 0;
  std::vector<double> table_;
  std::size_t rows_ = 0;  // of its longest table
  std::vector<Formula> operands_;
};

}  // namespace netspread
