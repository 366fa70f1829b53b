#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/context.hpp"
#include "model/value.hpp"
#include "network/network.hpp"

namespace netspread {

/// A number for each node, stored once if all are alike.
class NodeValues {
 public:
  NodeValues() : NodeValues(1.0) {}
  explicit NodeValues(double all) : values_{all}, max_(all) {}
  explicit NodeValues(std::vector<double> each);

  bool uniform() const { return values_.size() == 1; }
  double operator[](NodeId node) const { return values_[uniform() ? 0 : node]; }
  /// One for each node, unless uniform().
  const double* data() const { return values_.data(); }
  double max() const { return max_; }
  double min() const { return *std::min_element(values_.begin(), values_.end()); }
  double mean() const;

 private:
  std::vector<double> values_;
  double max_;
};

/// None is negative. A distribution is drawn from once for all runs, and independently for each
/// `purpose`.
NodeValues bind_to_nodes(const Value& value, const std::string& purpose, const Network& network,
                         Context& context);

}  // namespace netspread
