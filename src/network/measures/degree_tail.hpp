#pragma once

#include <optional>
#include <string>
#include <vector>

#include "network/network.hpp"

namespace netspread {

/// The law p(k) ~ k^-exponent * exp(-decay * k - curvature * k^2), with the terms of one class.
struct TailFit {
  std::string name;
  std::optional<double> exponent, decay, curvature;
  double log_likelihood = 0;
  double bic = 0;  // the Bayesian information criterion: lower is better
};

struct DegreeTail {
  /// "scale-free", "broad-scale", "exponential", "single-scale" or "undecided".
  std::string verdict = "undecided";
  std::string reason;
  ArcId min_degree = 0;       // where the tail starts
  NodeId nodes = 0;           // in the tail
  std::vector<TailFit> fits;  // best first; without those whose best law lies outside their class
};

/// `counts` has the number of nodes of each degree, from 0 to the largest.
DegreeTail classify_degree_tail(const std::vector<NodeId>& counts);

}  // namespace netspread
