// Lanczos's three-term recurrence, with no restart and no reorthogonalisation. Its vectors lose
// orthogonality only as an eigenvector converges ([Golub2013], chapter 10), and here the first to
// do so is the one wanted. Restarted solvers spend as long on their basis as on the matrix, and
// need more products where eigenvalues lie close together, as on a lattice. A step costs one
// product. Vectors that don't fit in memory are made a second time.
#include "numerics/lanczos.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace netspread {
namespace {

constexpr std::size_t most_stored_numbers = 32'000'000;

struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> beside;  // the last one couples to the next step

  /// Factors shift I - T. Returns whether that is positive definite.
  bool factor(double shift, std::vector<double>& pivots) const {
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      pivots[i] =
          shift - diagonal[i] - (i == 0 ? 0 : beside[i - 1] * (beside[i - 1] / pivots[i - 1]));
      if (!(pivots[i] > 0)) return false;
    }
    return true;
  }

  /// By bisection, and inverse iteration from just above.
  Perron largest() const {
    const std::size_t size = diagonal.size();
    std::vector<double> pivots(size), vector(size, 1);
    double low = *std::max_element(diagonal.begin(), diagonal.end());
    double high = 2 * low + 3 * *std::max_element(beside.begin(), beside.end());
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (factor(middle, pivots) ? high : low) = middle;
    }
    factor(high, pivots);
    for (int round = 0; round < 3; ++round) {
      for (std::size_t i = 1; i < size; ++i)
        vector[i] += beside[i - 1] / pivots[i - 1] * vector[i - 1];
      for (std::size_t i = size; i-- > 0;) {
        vector[i] = (vector[i] + (i + 1 < size ? beside[i] * vector[i + 1] : 0)) / pivots[i];
      }
      const double length = std::sqrt(inner(vector, vector));
      for (double& value : vector) value /= length;
    }
    return {high, std::move(vector)};
  }
};

struct Recurrence {
  /// Moves on to the next vector, and returns the two new entries of the tridiagonal matrix.
  std::pair<double, double> step(const LinearMap& map, double coupling) {
    next.resize(now.size());
    map.multiply(now.data(), next.data());
    for (std::size_t i = 0; i < next.size(); ++i) next[i] -= coupling * before[i];
    const double along = inner(next, now);
    for (std::size_t i = 0; i < next.size(); ++i) next[i] -= along * now[i];
    const double length = std::sqrt(inner(next, next)), scale = length > 0 ? 1 / length : 0;
    for (double& value : next) value *= scale;
    before.swap(now);
    now.swap(next);
    return {along, length};
  }

  std::vector<double> now;
  std::vector<double> before;
  std::vector<double> next;
};

}  // namespace

double inner(const std::vector<double>& a, const std::vector<double>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

double share_converged(double residual) {
  return std::log(residual) / std::log(eigen_tolerance);
}

std::vector<double> lanczos_vector(const LinearMap& map, std::vector<double> start,
                                   std::size_t most_steps, const Control::Phase& phase) {
  const std::size_t room = std::max<std::size_t>(most_stored_numbers / map.size, 2);
  Recurrence walk{std::move(start), std::vector<double>(map.size)};
  std::vector<std::vector<double>> stored;
  Tridiagonal small;
  Perron best;
  for (std::size_t steps = 1, look_at = 1;; ++steps) {
    phase.check();
    if (stored.size() < room) stored.push_back(walk.now);
    const auto [along, length] = walk.step(map, steps == 1 ? 0 : small.beside.back());
    small.diagonal.push_back(along);
    small.beside.push_back(length);
    if (steps < std::min(look_at, most_steps) && length > 1e-6 * best.radius) continue;
    look_at = steps + 1 + steps / 32;
    best = small.largest();
    phase.reach(share_converged(length * best.vector.back() / best.radius));
    if (steps >= most_steps || length * best.vector.back() <= eigen_tolerance * best.radius) break;
  }
  std::vector<double> vector(map.size);
  for (std::size_t step = 0; step < best.vector.size(); ++step) {
    phase.check();
    if (step == room) walk = {std::move(stored[room - 1]), std::move(stored[room - 2])};
    if (step >= room) walk.step(map, small.beside[step - 2]);
    const std::vector<double>& basis = step < room ? stored[step] : walk.now;
    for (std::size_t i = 0; i < vector.size(); ++i) vector[i] += best.vector[step] * basis[i];
  }
  return vector;
}

}  // namespace netspread
