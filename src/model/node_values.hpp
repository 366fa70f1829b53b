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

  /// operation(own value, the other's) for each node.
  template <typename Operation>
  NodeValues combined(const NodeValues& other, Operation operation) const {
    std::vector<double> each(std::max(values_.size(), other.values_.size()));
    for (NodeId node = 0; node < each.size(); ++node)
      each[node] = operation((*this)[node], other[node]);
    return NodeValues(std::move(each));
  }

 private:
  std::vector<double> values_;
  double max_;
};

/// The value of each node, or one for all, unchecked.
std::vector<double> values_at_nodes(const Value& given, const std::string& purpose,
                                    const Network& network, Context& context);

/// Refuses a value that is negative or not finite.
NodeValues checked_values(std::vector<double> values, const Value& given, const Network& network);

/// None is negative. A distribution is drawn from once for all runs, and independently for each
/// `purpose`.
NodeValues bind_to_nodes(const Value& value, const std::string& purpose, const Network& network,
                         Context& context);

}  // namespace netspread
