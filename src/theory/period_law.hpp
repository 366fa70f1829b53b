#pragma once

#include <vector>

#include "model/process.hpp"

namespace netspread {

/// A period as a short list of lengths and their chances, to take expectations over.
class PeriodLaw {
 public:
  PeriodLaw(const Distribution& period, Time time);

  /// The chance that the period ends before a spontaneous transition of this chance per step, or
  /// rate, is taken.
  double outlasts(double leaving) const;
  /// The mean time until one or the other.
  double mean_sojourn(double leaving) const;

 private:
  struct Atom {
    double length;
    double chance;
  };

  void add_steps(const Distribution& period);
  void add_quantiles(const Distribution& period);
  double rate_of(double leaving) const;

  Time time_;
  double mean_ = 0;
  std::vector<Atom> atoms_;
};

}  // namespace netspread
