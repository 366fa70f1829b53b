#include "infer/proposals.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <set>

namespace netspread {
namespace {

constexpr double t_freedom = 6;
constexpr double prior_share = 0.02;

using SmallMatrix = Eigen::MatrixXd;

Eigen::Map<const Eigen::VectorXd> as_column(const Tuple& point) {
  return {point.data(), std::ssize(point)};
}

Eigen::Map<const SmallMatrix> as_square(const std::vector<double>& entries, const Tuple& like) {
  return {entries.data(), std::ssize(like), std::ssize(like)};
}

std::vector<double> cholesky_of(SmallMatrix covariance) {
  covariance.diagonal().array() = covariance.diagonal().array() * (1 + 1e-9) + 1e-20;
  const SmallMatrix factor = covariance.llt().matrixL();
  return {factor.data(), factor.data() + factor.size()};
}

SmallMatrix times_own_transpose(const SmallMatrix& matrix) {
  SmallMatrix product = SmallMatrix::Zero(matrix.rows(), matrix.rows());
  for (Eigen::Index k = 0; k < matrix.cols(); ++k)
    product += matrix.col(k).lazyProduct(matrix.col(k).transpose());
  return product;
}

/// By the first principal component of their correlations.
void sort_along_ridge(std::vector<Tuple>& points, const Tuple& centre) {
  SmallMatrix covariance = SmallMatrix::Zero(std::ssize(centre), std::ssize(centre));
  for (const Tuple& point : points)
    covariance += times_own_transpose(as_column(point) - as_column(centre));
  const Eigen::VectorXd variances = covariance.diagonal().array() + 1e-300;
  Eigen::VectorXd axis =
      Eigen::VectorXd::LinSpaced(variances.size(), 1, 2).cwiseQuotient(variances.cwiseSqrt());
  for (int round = 0; round < 30; ++round)
    axis = covariance.lazyProduct(axis).cwiseQuotient(variances).normalized().eval();
  std::ranges::stable_sort(points, {},
                           [&](const Tuple& point) { return axis.dot(as_column(point)); });
}

}  // namespace

Ellipsoid::Ellipsoid(Tuple middle, double radius)
    : centre(std::move(middle)), factor_(centre.size() * centre.size()) {
  for (std::size_t i = 0; i < centre.size(); ++i) factor_[i * (centre.size() + 1)] = radius;
}

Ellipsoid::Ellipsoid(std::span<const Tuple> points, const Ellipsoid* wider, double share)
    : centre(points[0].size()) {
  const auto count = static_cast<double>(points.size());
  for (const Tuple& point : points) {
    for (std::size_t i = 0; i < centre.size(); ++i) centre[i] += point[i] / count;
  }
  SmallMatrix deviations(centre.size(), points.size());
  for (Eigen::Index k = 0; k < deviations.cols(); ++k)
    deviations.col(k) = as_column(points[k]) - as_column(centre);
  SmallMatrix covariance = times_own_transpose(deviations) / count;
  if (wider != nullptr)
    covariance += share * times_own_transpose(as_square(wider->factor_, centre));
  factor_ = cholesky_of(covariance);
}

Tuple Ellipsoid::moved(Tuple origin, const Tuple& standard) const {
  for (std::size_t column = 0; column < origin.size(); ++column) {
    for (std::size_t row = column; row < origin.size(); ++row)
      origin[row] += factor_[column * origin.size() + row] * standard[column];
  }
  return origin;
}

Tuple Ellipsoid::draw(Random& random) const {
  Tuple standard = standard_normals(centre.size(), random);
  const double scale = std::sqrt(t_freedom / 2 / random.gamma(t_freedom / 2));
  for (double& each : standard) each *= scale;
  return moved(centre, standard);
}

double Ellipsoid::log_density(const Tuple& point) const {
  const auto factor = as_square(factor_, centre);
  const Eigen::VectorXd standard =
      factor.triangularView<Eigen::Lower>().solve(as_column(point) - as_column(centre));
  const auto size = static_cast<double>(centre.size());
  double sum = -std::log(boost::math::tgamma_delta_ratio(t_freedom / 2, size / 2)) -
               size / 2 * std::log(t_freedom * std::numbers::pi);
  for (Eigen::Index i = 0; i < factor.rows(); ++i) sum -= std::log(factor(i, i));
  return sum - (t_freedom + size) / 2 * std::log1p(standard.squaredNorm() / t_freedom);
}

void Ellipsoid::stretch(const Tuple& standard, double change) {
  const Tuple along = moved(Tuple(centre.size()), standard);
  factor_ = cholesky_of(times_own_transpose(as_square(factor_, centre)) +
                        change / as_column(standard).squaredNorm() *
                            times_own_transpose(as_column(along)));
}

Tuple standard_normals(std::size_t count, Random& random) {
  Tuple normals(count);
  for (double& each : normals) each = random.normal();
  return normals;
}

Proposals::Proposals(std::span<const Unknown> unknowns,
                     std::span<const std::span<const Tuple>> chains)
    : unknowns_(unknowns) {
  for (const std::span<const Tuple> chain : chains)
    past_.insert(past_.end(), chain.begin(), chain.end());
  const Ellipsoid all(past_);
  sort_along_ridge(past_, all.centre);
  const std::size_t moves = std::set(past_.begin(), past_.end()).size();
  const std::size_t slices = std::clamp<std::size_t>(moves / (15 * unknowns.size()), 1, 8);
  regions_.push_back(all);
  weights_.push_back(0.18);
  for (const std::span<const Tuple> chain : chains) {
    regions_.emplace_back(chain, &all, 0.02);
    weights_.push_back(0.1 / static_cast<double>(chains.size()));
  }
  for (std::size_t slice = 0; slice < slices; ++slice) {  // They overlap by half.
    const std::size_t first = slice * past_.size() / (slices + 1),
                      end = (slice + 2) * past_.size() / (slices + 1);
    regions_.emplace_back(std::span(past_).subspan(first, end - first), &all, 0.02);
    const bool is_outer = slices > 1 && (slice == 0 || slice + 1 == slices);
    weights_.push_back(0.7 * (is_outer ? 1.5 : 1) /
                       static_cast<double>(slices > 1 ? slices + 1 : 1));
  }
}

Tuple Proposals::leap(Random& random) const {
  double draw = random.uniform();
  for (std::size_t region = 0; region < regions_.size(); ++region) {
    draw -= weights_[region];
    if (draw < 0) return regions_[region].draw(random);
  }
  return draw_coordinates(unknowns_, random);
}

double Proposals::log_density_of_leap(const Tuple& point) const {
  double sum = prior_share * std::exp(log_prior(unknowns_, point));
  for (std::size_t region = 0; region < regions_.size(); ++region)
    sum += weights_[region] * std::exp(regions_[region].log_density(point));
  return std::log(sum);
}

Tuple Proposals::step(Tuple from, Random& random) const {
  const auto count = static_cast<std::uint32_t>(past_.size());
  const Tuple& first = past_[random.below(count)];
  const Tuple& second = past_[random.below(count)];
  // A whole difference may cross between modes, and a small part follows a bent ridge.
  const double usual = 2.38 / std::sqrt(2.0 * static_cast<double>(from.size()));
  const double scale = std::array{usual, usual, usual / 2, usual / 5, 1.0}[random.below(5)];
  for (std::size_t i = 0; i < from.size(); ++i) from[i] += scale * (first[i] - second[i]);
  Tuple jitter = standard_normals(from.size(), random);
  for (double& each : jitter) each *= 0.1 * scale;
  return whole().moved(std::move(from), jitter);
}

}  // namespace netspread
