#pragma once

#include <vector>

#include "model/process.hpp"

namespace netspread {

/// The different laws among a sojourn's periods.
struct DistinctPeriods {
  /// Refuses too many.
  DistinctPeriods(const Process& process, const Sojourn& sojourn);

  std::size_t place_of(NodeId node) const { return places.empty() ? 0 : places[node]; }

  std::vector<Distribution> laws;
  std::vector<std::uint16_t> places;  // in `laws`, for each node; empty if all have the first
};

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
  void add_quantiles() const;
  const std::vector<Atom>& atoms() const;
  double rate_of(double leaving) const;

  Distribution period_;
  Time time_;
  double mean_ = 0;
  mutable std::vector<Atom> atoms_;  // Quantiles are dear, so they wait until they are needed.
};

}  // namespace netspread
