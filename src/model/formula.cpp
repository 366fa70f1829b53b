#include "model/formula.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace netspread {
namespace {

double operated(Expression::Kind kind, double a, double b) {
  using enum Expression::Kind;
  switch (kind) {
    case add:
      return a + b;
    case subtract:
      return a - b;
    case multiply:
      return a * b;
    case divide:
      return a / b;
    case power:
      return std::pow(a, b);
    case exp:
      return std::exp(a);
    default:
      return std::log(a);
  }
}

/// Null unless it goes by just one of the three.
std::vector<double> Factored::*list_for(const Needs& needs) {
  return needs == Needs{.source = true}   ? &Factored::source
         : needs == Needs{.target = true} ? &Factored::target
         : needs == Needs{.arc = true}    ? &Factored::arcs
                                          : nullptr;
}

}  // namespace

Formula::Formula(Needs by, std::vector<double> table)
    : kind_(Expression::Kind::name), needs_(by), table_(std::move(table)), rows_(table_.size()) {}

Formula::Formula(Expression::Kind kind, Formula left, Formula right) {
  if (left.is_constant() && right.is_constant()) {
    number_ = operated(kind, left.number_, right.number_);
    return;
  }
  const Needs &a = left.needs_, &b = right.needs_;
  kind_ = kind;
  needs_ = {a.source || b.source, a.target || b.target, a.arc || b.arc, a.time || b.time,
            a.counts | b.counts};
  rows_ = std::max(left.rows_, right.rows_);
  operands_.push_back(std::move(left));
  operands_.push_back(std::move(right));
}

double Formula::at(const Situation& situation) const {
  if (is_constant()) return number_;
  if (!operands_.empty())
    return operated(kind_, operands_[0].at(situation), operands_[1].at(situation));
  if (needs_.time) return situation.time;
  if (needs_.counts != 0) return situation.counts[std::countr_zero(needs_.counts)];
  return table_[needs_.arc ? situation.arc : needs_.source ? situation.source : situation.target];
}

std::optional<Factored> Formula::tabulated() const {
  const auto list = list_for(needs_);
  if (list == nullptr) return std::nullopt;
  Factored result;
  result.*list = table_;
  (result.*list).resize(rows_);
  for (std::size_t row = table_.size(); row < rows_; ++row)
    (result.*list)[row] = at({row, row, row});
  return result;
}

std::optional<Factored> Formula::factored() const {
  using enum Expression::Kind;
  if (is_constant()) return Factored{number_};
  const bool raises_product =
      kind_ == power && operands_[1].is_constant() && list_for(needs_) == nullptr;
  if (kind_ != multiply && kind_ != divide && !raises_product) return tabulated();

  std::optional<Factored> left = operands_[0].factored();
  const std::optional<Factored> right = operands_[1].factored();
  if (!left || !right) return std::nullopt;
  left->scale = operated(kind_, left->scale, right->scale);
  for (const auto list : {&Factored::source, &Factored::target, &Factored::arcs}) {
    std::vector<double>& own = *left.*list;
    const std::vector<double>& other = *right.*list;
    if (own.empty()) own.assign(other.size(), 1);
    const double constant = raises_product ? right->scale : 1;
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i] = operated(kind_, own[i], other.empty() ? constant : other[i]);
  }
  return left;
}

}  // namespace netspread
