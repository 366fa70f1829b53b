#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "base/job.hpp"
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

/// Reads `0.1`, `column:NAME`, `by:COLUMN,A=0.1,B=0.3`, `scale:MEASURE,LOW,HIGH` or a distribution,
/// which is drawn from once for all runs. No value is negative. `option` names it in messages.
/// `purpose` is what the values are for, and values for different purposes are independent.
NodeValues read_node_values(std::string_view text, std::string_view option,
                            const std::string& purpose, const Network& network, Job& job);

}  // namespace netspread
