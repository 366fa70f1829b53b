// A root search for the first value, in which each trial solves for all the later ones.
#include "numerics/nested_search.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace netspread {
namespace {

class NestedSearch {
 public:
  NestedSearch(const SharesAt& shares_at, const std::vector<double>& targets,
               const std::vector<double>& highest, std::vector<double>& values)
      : shares_at_(shares_at),
        targets_(targets),
        highest_(highest),
        values_(values),
        strides_(values.size(), 0.1) {}

  /// Leaves the shares of the values that it ends on.
  void solve_from(std::size_t index) {
    while (index < values_.size() && highest_[index] == 0) ++index;
    if (index == values_.size()) {
      shares_ = shares_at_(values_);
      return;
    }
    const double first = values_[index];
    find_root(index);
    strides_[index] = std::clamp(std::abs(values_[index] / first - 1), 1e-12, 0.1);
  }

 private:
  /// Relative to the target, and exactly 0 when close enough.
  double excess_at(std::size_t index, double value) {
    values_[index] = value;
    solve_from(index + 1);
    const double excess = shares_[index] / targets_[index] - 1;
    return std::abs(excess) < 1e-10 ? 0 : excess;
  }

  void find_root(std::size_t index) {
    const std::function<double(double)> excess = [&](double at) { return excess_at(index, at); };
    double near = values_[index], at_near = excess(near), far = near, at_far = at_near;
    for (double stride = strides_[index]; at_near * at_far > 0;) {
      if (at_far < 0 && far == highest_[index]) return;
      near = far;
      at_near = at_far;
      far = at_near < 0 ? std::min(near * (1 + stride), highest_[index]) : near / (1 + stride);
      at_far = excess(far);
      stride = std::min(8 * stride, 10.0);
    }
    if (at_far == 0) return;
    if (far < near) {
      std::swap(near, far);
      std::swap(at_near, at_far);
    }
    boost::uintmax_t steps = 100;
    boost::math::tools::toms748_solve(excess, near, far, at_near, at_far,
                                      boost::math::tools::eps_tolerance<double>(), steps);
  }

  const SharesAt& shares_at_;
  const std::vector<double>& targets_;
  const std::vector<double>& highest_;
  std::vector<double>& values_;
  std::vector<double> strides_;  // how far each value moved last time, relative to itself
  std::vector<double> shares_;
};

}  // namespace

void search_nested(const SharesAt& shares_at, const std::vector<double>& targets,
                   const std::vector<double>& highest, std::vector<double>& values) {
  NestedSearch(shares_at, targets, highest, values).solve_from(0);
}

}  // namespace netspread
