// The leading eigenpair by Lanczos iteration if the map is symmetric, and otherwise by Spectra's
// implicitly restarted Arnoldi iteration.
//
// Where eigenvalues lie close together, restarts lose most of the progress, so Arnoldi gets a
// second try on a power of the matrix. Power iteration serves maps too large to hold a basis for,
// and those on which the basis breaks down. Whatever the route, the residual is checked against the
// matrix.
#include "numerics/eigensolver.hpp"

// GCC 12 sees a use after free in Eigen's resizing, where there is none.
#if defined(__GNUC__) && !defined(__clang__) && __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif

#include <Spectra/GenEigsSolver.h>

#include <algorithm>
#include <cmath>

#include "numerics/lanczos.hpp"

namespace netspread {
namespace {

using VectorView = Eigen::Map<Eigen::VectorXd>;
using Product = std::function<void(const double*, double*)>;

constexpr std::size_t largest_dense_size = 24;
constexpr int filter_degree = 31;
constexpr std::size_t steps_before_shortcut = 100;

VectorView view_of(std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

struct SpectraOperator {
  using Scalar = double;

  Eigen::Index rows() const { return size; }
  Eigen::Index cols() const { return size; }
  void perform_op(const double* x, double* y) const { product(x, y); }

  Eigen::Index size;
  Product product;
};

/// Spectra hides its estimate until it has converged, and the filter needs it before that.
struct ArnoldiSolver : Spectra::GenEigsSolver<SpectraOperator> {
  using GenEigsSolver::GenEigsSolver;
  double estimate() const { return std::abs(m_ritz_val[0]); }
};

class LeadingSearch {
 public:
  LeadingSearch(const LinearMap& map, std::vector<double> start, const Control& control)
      : map_(map), control_(control), phase_(control, eigen_phase), x_(std::move(start)) {}

  Perron run() {
    if (settled(eigen_tolerance)) return result();
    if (map_.symmetric && map_.size > largest_dense_size) return search_lanczos();
    scale_ = radius_;
    if (map_.size <= largest_dense_size) {
      square_repeatedly();
      if (settled(100 * eigen_tolerance)) return result();
    } else if (basis_size() > 0 && search_arnoldi()) {
      return result();
    }
    for (std::size_t step = 0; step < most_products(); ++step) {
      if (settled(eigen_tolerance)) return result();
      view_of(x_) = view_of(y_) + radius_ / 8 * view_of(x_);  // the shift damps cycles
    }
    throw NotConverged("the leading eigenvalue");
  }

 private:
  std::size_t most_products() const {
    return std::clamp<std::size_t>(20'000'000'000 / (map_.cost + map_.size), 5'000, 100'000);
  }

  /// Restarting needs about twice the basis, and all of it should stay near half a gigabyte.
  Eigen::Index basis_size() const {
    if (map_.size > 4'500'000) return 0;
    return map_.size > 2'200'000 ? 6 : map_.size > 1'000'000 ? 10 : 20;
  }

  void multiply(const double* x, double* y) const {
    control_.check();
    map_.multiply(x, y);
    if (scale_ != 1) VectorView(y, static_cast<Eigen::Index>(map_.size)) *= 1 / scale_;
  }

  /// Normalises x, sets y to its product, and tells whether it is an eigenvector.
  bool settled(double tolerance) {
    y_.resize(map_.size);
    VectorView x = view_of(x_), y = view_of(y_);
    x = x.cwiseAbs() / x.norm();
    multiply(x.data(), y.data());
    radius_ = y.blueNorm();
    if (radius_ == 0) return true;
    const double residual = (y / radius_ - x).norm();
    phase_.reach(share_converged(residual));
    return residual <= tolerance;
  }

  Perron result() {
    if (radius_ == 0) view_of(x_).setZero();
    return {radius_ * scale_, std::move(x_)};
  }

  /// A power of M + I so high that only the leading vector is left. Nothing in it cancels.
  void square_repeatedly() {
    const auto size = static_cast<Eigen::Index>(map_.size);
    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size, size);
    Eigen::MatrixXd power(size, size), next(size, size);
    for (Eigen::Index i = 0; i < size; ++i) multiply(&identity.coeffRef(0, i), &power(0, i));
    power += identity;
    for (int round = 0; round < 60; ++round) {
      next.noalias() = power.lazyProduct(power);
      next /= next.maxCoeff();
      power.swap(next);
      if ((power - next).cwiseAbs().maxCoeff() < 1e-14) break;
    }
    view_of(x_) = power.rowwise().sum();
  }

  Perron search_lanczos() {
    if (map_.shortcut) {  // Uneven entries can set the radius well apart, even on a chain.
      x_ = lanczos_vector(map_, std::move(x_), steps_before_shortcut, phase_);
      if (settled(eigen_tolerance)) return result();
      x_ = map_.shortcut(std::move(x_), phase_);
      if (settled(10 * eigen_tolerance)) return result();
    }
    for (int attempt = 0; attempt < 3; ++attempt) {
      x_ = lanczos_vector(map_, std::move(x_), most_products(), phase_);
      if (settled(10 * eigen_tolerance)) return result();
    }
    throw NotConverged("the leading eigenvalue");
  }

  bool search_arnoldi() {
    if (try_arnoldi([&](const double* x, double* y) { multiply(x, y); }, 50)) return true;
    if (!(estimate_ > 0) || !std::isfinite(estimate_)) return false;
    std::vector<double> next(map_.size);
    const auto filtered = [&, shift = estimate_](const double* x, double* y) {
      VectorView now(y, static_cast<Eigen::Index>(map_.size));
      std::copy_n(x, map_.size, y);
      for (int degree = 0; degree < filter_degree; ++degree) {
        multiply(y, next.data());
        now = (now + view_of(next) * (1 / shift)) * 0.5;
      }
    };
    return try_arnoldi(filtered, most_products() * 2 / basis_size() / filter_degree);
  }

  bool try_arnoldi(Product product, std::size_t restarts) {
    SpectraOperator op{static_cast<Eigen::Index>(map_.size), std::move(product)};
    y_ = std::vector<double>();
    ArnoldiSolver solver(op, 1, basis_size());
    try {
      solver.init(x_.data());
      solver.compute(Spectra::SortRule::LargestReal, static_cast<Eigen::Index>(restarts),
                     eigen_tolerance);
    } catch (const std::runtime_error&) {  // Spectra's own decompositions failed
      control_.check();
      return false;
    }
    estimate_ = solver.estimate();
    if (solver.info() != Spectra::CompInfo::Successful) return false;
    const Eigen::MatrixXcd vectors = solver.eigenvectors();
    std::vector<double> found(map_.size);
    for (Eigen::Index i = 0; i < op.size; ++i) found[i] = std::abs(vectors(i, 0));
    x_.swap(found);
    if (settled(100 * eigen_tolerance) && radius_ > 0) return true;
    x_.swap(found);
    return false;
  }

  const LinearMap& map_;
  const Control& control_;
  Control::Phase phase_;
  std::vector<double> x_;
  std::vector<double> y_;
  double scale_ = 1;  // Spectra's thresholds assume eigenvalues near 1
  double radius_ = 0;
  double estimate_ = 0;
};

}  // namespace

Perron leading_pair(const LinearMap& map, std::vector<double> start, const Control& control) {
  return LeadingSearch(map, std::move(start), control).run();
}

std::vector<std::complex<double>> all_eigenvalues(const std::vector<double>& entries,
                                                  std::size_t size) {
  const auto n = static_cast<Eigen::Index>(size);
  Eigen::MatrixXd matrix = Eigen::Map<const Eigen::MatrixXd>(entries.data(), n, n);
  if (matrix.isZero(0)) return std::vector<std::complex<double>>(size);
  // Rotations to Hessenberg form, whose solver the Arnoldi iteration has compiled already.
  for (Eigen::Index column = 0; column + 2 < n; ++column) {
    for (Eigen::Index row = column + 2; row < n; ++row) {
      Eigen::JacobiRotation<double> rotation;
      rotation.makeGivens(matrix(column + 1, column), matrix(row, column));
      matrix.applyOnTheLeft(column + 1, row, rotation.adjoint());
      matrix.applyOnTheRight(column + 1, row, rotation);
      matrix(row, column) = 0;
    }
  }
  const Spectra::UpperHessenbergEigen<double> solver(matrix);
  return {solver.eigenvalues().begin(), solver.eigenvalues().end()};
}

}  // namespace netspread
