#include "numerics/band.hpp"

#include <cmath>
#include <numbers>

#include "network/generated.hpp"
#include "numerics/perron.hpp"

namespace netspread::test {
namespace {

TEST(Band, LongStripsHaveTheirKnownEigenpairs) {
  constexpr double pi = std::numbers::pi;
  const Control control;
  for (const auto& [width, height] : {std::pair(200000, 1), {20000, 3}, {4, 5000}}) {
    const Network strip = generated(fmt::format("lattice:width={},height={}", width, height));
    const Perron found = perron({.rows = &strip.out, .symmetric = true}, control);
    EXPECT_NEAR(found.radius, 2 * std::cos(pi / (width + 1)) + 2 * std::cos(pi / (height + 1)),
                1e-11);
    const double corner = 2 * std::sin(pi / (width + 1)) * std::sin(pi / (height + 1)) /
                          std::sqrt((width + 1.0) * (height + 1));
    EXPECT_NEAR(found.vector[0] / corner, 1, 1e-4);
  }
}

TEST(Band, HeedsScalesAndADiagonal) {
  const Control control;
  const Network chain = generated("lattice:width=5000,height=1");
  const std::vector<double> threes(5000, 3);
  const double plain = 2 * std::cos(std::numbers::pi / 5001);
  EXPECT_NEAR(
      spectral_radius({.rows = &chain.out, .symmetric = true, .row_scale = threes}, control),
      3 * plain, 1e-11);
  EXPECT_NEAR(spectral_radius({.rows = &chain.out, .symmetric = true, .diagonal = threes}, control),
              3 + plain, 1e-11);
}

TEST(Band, IsOnlyForLongThinNetworks) {
  const Control control;
  EXPECT_EQ(narrow_band(generated("lattice:width=900,height=1").out, control).value().width, 1);
  EXPECT_FALSE(narrow_band(generated("lattice:width=100,height=100").out, control));
  EXPECT_FALSE(narrow_band(generated("erdos-renyi:n=5000,degree=4").out, control));
}

/// What a bar would show during the last product of a search.
Control::Progress shown_while_solving(const Control& control) {
  const Network grid = generated("lattice:width=20,height=20");
  Control::Progress shown;
  std::vector<double> scratch;
  const auto multiply = [&](const double* x, double* y) {
    SparseMatrix{.rows = &grid.out}.multiply(x, y, scratch);
    shown = control.progress();
  };
  leading_pair({400, 1600, true, multiply}, std::vector<double>(400, 1), control);
  return shown;
}

TEST(Progress, ASolverNamesItselfUnlessALargerTaskGoesOn) {
  Control control;
  control.begin("choosing", 2);
  control.advance();
  EXPECT_EQ(shown_while_solving(control).task, "choosing");
  EXPECT_EQ(control.progress().share, 0.5);
  control.end();
  EXPECT_EQ(shown_while_solving(control).task, eigen_phase);
  EXPECT_EQ(shown_while_solving(control).share, 1);
  EXPECT_EQ(control.progress().task, "working");
}

}  // namespace
}  // namespace netspread::test
