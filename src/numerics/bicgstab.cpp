// BiCGSTAB [Vorst1992].
#include "numerics/bicgstab.hpp"

#include <cmath>
#include <numeric>

#include "numerics/eigensolver.hpp"

namespace netspread {
namespace {

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

}  // namespace

void solve_linear(const LinearProduct& multiply, std::vector<double>& residual,
                  std::vector<double>& step) {
  const std::size_t size = residual.size();
  std::vector<double>& r = residual;
  std::vector<double> shadow = r, p = r, v(size), t(size);
  step.assign(size, 0);
  double rho = dot(r, r);
  const double enough = 1e-8 * rho;
  for (int round = 0; dot(r, r) > enough; ++round) {
    if (round == 50'000) throw NotConverged("the stationary state");
    multiply(p, v);
    const double alpha = rho / dot(shadow, v);
    if (!std::isfinite(alpha)) return;
    for (std::size_t i = 0; i < size; ++i) {
      step[i] += alpha * p[i];
      r[i] -= alpha * v[i];
    }
    if (dot(r, r) <= enough) return;
    multiply(r, t);
    const double omega = dot(t, r) / dot(t, t);
    for (std::size_t i = 0; i < size; ++i) {
      step[i] += omega * r[i];
      r[i] -= omega * t[i];
    }
    const double next_rho = dot(shadow, r), beta = next_rho / rho * alpha / omega;
    if (!std::isfinite(beta) || next_rho * next_rho < 1e-20 * dot(r, r) * dot(shadow, shadow)) {
      shadow = p = r;  // a breakdown: start afresh from here
      rho = dot(r, r);
      continue;
    }
    for (std::size_t i = 0; i < size; ++i) p[i] = r[i] + beta * (p[i] - omega * v[i]);
    rho = next_rho;
  }
}

}  // namespace netspread
