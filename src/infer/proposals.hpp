// The proposals of the Metropolis chains, on the unknowns' coordinates.
#pragma once

#include "infer/unknown.hpp"

namespace netspread {

/// A centre and a covariance.
class Ellipsoid {
 public:
  /// A ball.
  Ellipsoid(Tuple middle, double radius);
  /// Those of the points, with this share of the covariance of `wider` added.
  explicit Ellipsoid(std::span<const Tuple> points, const Ellipsoid* wider = nullptr,
                     double share = 0);

  /// `origin`, moved by a vector that is given in standard deviations.
  Tuple moved(Tuple origin, const Tuple& standard) const;

  /// Student's t around the centre, whose tails outweigh those of any prior.
  Tuple draw(Random& random) const;
  double log_density(const Tuple& point) const;

  /// Multiplies the variance along a standard vector by 1 + change.
  void stretch(const Tuple& standard, double change);

  Tuple centre;

 private:
  std::vector<double> factor_;  // Cholesky's, by columns
};

Tuple standard_normals(std::size_t count, Random& random);

/// What the chains' pasts say of the posterior.
class Proposals {
 public:
  Proposals(std::span<const Unknown> unknowns, std::span<const std::span<const Tuple>> chains);

  /// A draw that ignores where the chain is: from the region of all chains or of one, from one of
  /// the slices that follow a bent ridge, or from the prior.
  Tuple leap(Random& random) const;
  double log_density_of_leap(const Tuple& point) const;

  /// A symmetric step, along the difference of two past points [TerBraak2008].
  Tuple step(Tuple from, Random& random) const;

  const Ellipsoid& whole() const { return regions_[0]; }

 private:
  std::span<const Unknown> unknowns_;
  std::vector<Tuple> past_;
  std::vector<Ellipsoid> regions_;
  std::vector<double> weights_;  // of those
};

}  // namespace netspread
