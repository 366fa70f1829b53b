#include "numerics/perron.hpp"

#include <cmath>
#include <map>
#include <numbers>

#include "base/random.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

using Entries = std::map<std::pair<NodeId, NodeId>, double>;

StoredMatrix matrix_of(NodeId size, const Entries& entries) {
  StoredMatrix matrix;
  auto entry = entries.begin();
  for (NodeId row = 0; row < size; ++row) {
    for (; entry != entries.end() && entry->first.first == row; ++entry) {
      matrix.add(entry->first.second, entry->second);
    }
    matrix.end_row();
  }
  return matrix;
}

void link(Entries& entries, NodeId a, NodeId b, double value = 1) {
  entries[{a, b}] = entries[{b, a}] = value;
}

void expect_eigenvector(const SparseMatrix& matrix, double radius, const std::vector<double>& v) {
  std::vector<double> product(matrix.size()), scratch;
  matrix.multiply(v.data(), product.data(), scratch);
  double length = 0, worst = 0;
  for (NodeId row = 0; row < matrix.size(); ++row) {
    worst = std::max({worst, -v[row], std::abs(product[row] - radius * v[row])});
    length += v[row] * v[row];
  }
  EXPECT_LE(worst, 1e-7 * radius);
  EXPECT_NEAR(length, radius > 0 ? 1 : 0, 1e-9);
}

/// Also checks both vectors.
double checked_radius(const SparseMatrix& matrix) {
  const Control control;
  const Perron found = perron(matrix, control);
  expect_eigenvector(matrix, found.radius, found.vector);
  expect_eigenvector(transposed(matrix).view(), found.radius, left_vector(matrix, found, control));
  return found.radius;
}

void expect_radius_both_ways(NodeId size, const Entries& entries, double radius) {
  const StoredMatrix matrix = matrix_of(size, entries);
  SparseMatrix view = matrix.view();
  EXPECT_NEAR(checked_radius(view), radius, 1e-8 * radius) << size;
  view.symmetric = true;
  EXPECT_NEAR(checked_radius(view), radius, 1e-9 * radius) << size;
}

TEST(Perron, StarsPathsAndBipartiteCliquesAtAnyScale) {
  for (const NodeId size : {2, 3, 7, 24, 25, 26, 300}) {
    for (const double scale : {1e-30, 1.0, 1e9}) {
      Entries star, path, clique;
      const NodeId side = std::min<NodeId>(size / 2, 5);
      for (NodeId i = 1; i < size; ++i) {
        link(star, 0, i, scale);
        link(path, i - 1, i, scale);
        for (NodeId j = 0; j < side && i >= side; ++j) link(clique, i, j, scale);
      }
      expect_radius_both_ways(size, star, scale * std::sqrt(size - 1));
      expect_radius_both_ways(size, path, scale * 2 * std::cos(std::numbers::pi / (size + 1)));
      expect_radius_both_ways(size, clique, scale * std::sqrt(side * (size - side)));
    }
  }
}

TEST(Perron, ALatticeWhoseBasisIsMadeTwice) {
  constexpr NodeId side = 280;
  Adjacency grid;
  for (NodeId node = 0; node < side * side; ++node) {
    if (node >= side) grid.ends.push_back(node - side);
    if (node % side > 0) grid.ends.push_back(node - 1);
    if (node % side < side - 1) grid.ends.push_back(node + 1);
    if (node + side < side * side) grid.ends.push_back(node + side);
    grid.offsets.push_back(static_cast<ArcId>(grid.ends.size()));
  }
  EXPECT_NEAR(spectral_radius({.rows = &grid, .symmetric = true}, Control()),
              4 * std::cos(std::numbers::pi / (side + 1)), 1e-11);
}

TEST(Perron, EmptyAndAcyclicMatricesHaveRadiusZero) {
  expect_radius_both_ways(1, {}, 0);
  expect_radius_both_ways(100, {}, 0);
  Entries chain;
  for (NodeId i = 1; i < 5000; ++i) chain[{i, i - 1}] = chain[{i, i / 2}] = 3;
  EXPECT_EQ(checked_radius(matrix_of(5000, chain).view()), 0);
}

TEST(Perron, EqualCyclesInARow) {
  Entries entries = {{{500, 0}, 1}, {{1000, 700}, 1}};
  for (NodeId i = 0; i < 500; ++i) {
    entries[{i, (i + 1) % 500}] = entries[{500 + i, 500 + (i + 1) % 500}] = i % 2 == 0 ? 1 : 4;
  }
  EXPECT_NEAR(checked_radius(matrix_of(1001, entries).view()), 2, 1e-12);
}

TEST(Perron, AWarmStartFindsALeaderElsewhere) {
  Entries entries;
  for (NodeId i = 0; i < 100; ++i) link(entries, i, (i + 1) % 100);
  link(entries, 100, 101, 2.001);
  const StoredMatrix matrix = matrix_of(102, entries);
  std::vector<double> start(100, 0.1);
  start.resize(102);
  const SparseMatrix view{.rows = &matrix.rows, .symmetric = true, .values = matrix.values};
  EXPECT_NEAR(perron(view, Control(), start).radius, 2.001, 1e-10);
}

TEST(Perron, AStrongDriftGivesTheRightRadiusOrNone) {
  Entries entries;
  for (NodeId i = 1; i < 200; ++i) entries[{i, i - 1}] = 0.9, entries[{i - 1, i}] = 0.1;
  try {
    EXPECT_NEAR(spectral_radius(matrix_of(200, entries).view(), Control()),
                0.6 * std::cos(std::numbers::pi / 201), 1e-6);
  } catch (const NotConverged& error) {
    EXPECT_THAT(error.what(), testing::HasSubstr("did not converge"));
  }
}

TEST(Perron, AgreesWithADenseSolverOnRandomMatrices) {
  for (std::uint32_t trial = 0; trial < 200; ++trial) {
    Random random(1, "perron", trial);
    const NodeId size = 2 + random.below(60);
    const bool symmetric = trial % 2 == 0;
    Entries entries;
    for (NodeId left = size + random.below(2 * size); left > 0; --left) {
      const NodeId a = random.below(size), b = random.below(size);
      entries[{a, b}] = trial % 3 == 0 ? 1 : random.uniform();
      if (symmetric) entries[{b, a}] = entries[{a, b}];
    }
    std::vector<double> left(size), right(size), dense(size * size);
    for (double& value : left) value = random.bernoulli(0.1) ? 0 : 0.5 + random.uniform();
    for (double& value : right) value = random.bernoulli(0.1) ? 0 : 0.5 + random.uniform();
    for (const auto& [at, value] : entries) {
      dense[at.first * size + at.second] = left[at.first] * value * right[at.second];
    }
    const StoredMatrix matrix = matrix_of(size, entries);
    const double radius = checked_radius({&matrix.rows, symmetric, matrix.values, left, right});
    double largest = 0;
    for (const auto value : all_eigenvalues(dense, size)) largest = std::max(largest, abs(value));
    // A dense solver smears the zero eigenvalues of long chains.
    EXPECT_NEAR(radius, largest, largest < 0.1 ? 0.1 : 1e-7) << trial;
  }
}

}  // namespace
}  // namespace netspread::test
