// The only door to Spectra and Eigen, whose headers are slow to compile.
#pragma once

#include <complex>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/control.hpp"

namespace netspread {

/// An iteration ran out of steps, so there is no number to give.
class NotConverged : public std::runtime_error {
 public:
  explicit NotConverged(const std::string& what) : std::runtime_error(what + " did not converge") {}
};

/// The residual at which an eigenvector is accepted, relative to its eigenvalue.
inline constexpr double eigen_tolerance = 1e-10;

inline constexpr std::string_view eigen_phase = "finding the leading eigenvalue";

struct Perron {
  double radius = 0;
  std::vector<double> vector;  // of length 1, with no negative entry; all zeros if the radius is 0
};

/// A matrix that is known by its products. Its spectral radius must be an eigenvalue, with an
/// eigenvector that has no negative entry.
struct LinearMap {
  std::size_t size = 0;
  std::size_t cost = 0;  // of one product, in entries
  bool symmetric = false;
  std::function<void(const double* x, double* y)> multiply;
  /// For a symmetric map, if it has a way to the vector that is quicker than a long iteration.
  std::function<std::vector<double>(std::vector<double> start, const Control::Phase&)> shortcut;
};

/// The start must have a part along the wanted vector, as any positive one has. Unless the map is
/// symmetric, the radius must be above 0. Throws NotConverged.
Perron leading_pair(const LinearMap& map, std::vector<double> start, const Control& control);

/// All eigenvalues of a small dense matrix, given row by row. Cubic time.
std::vector<std::complex<double>> all_eigenvalues(const std::vector<double>& entries,
                                                  std::size_t size);

}  // namespace netspread
