// The spectral radius of a sparse non-negative matrix, and the non-negative vector that goes with
// it. Any structure will do: disconnected, bipartite, acyclic or empty. Results are the same on any
// number of threads. All throw NotConverged rather than return a doubtful number.
//
// Eigenvector centrality, in which a node inherits from those that point to it, is
//   perron({.rows = &network.in(), .symmetric = !network.directed}, control).vector
#pragma once

#include <span>

#include "base/control.hpp"
#include "numerics/eigensolver.hpp"
#include "numerics/sparse_matrix.hpp"

namespace netspread {

/// M v = radius v. `start` may hold the vector of a similar matrix, which saves steps. A symmetric
/// matrix with scales may not have a diagonal here.
Perron perron(const SparseMatrix& matrix, const Control& control,
              std::span<const double> start = {});

/// The radius alone, which is less work unless the matrix is symmetric.
double spectral_radius(const SparseMatrix& matrix, const Control& control);

/// w M = radius w, given what perron() found. A single product if the matrix is symmetric.
std::vector<double> left_vector(const SparseMatrix& matrix, const Perron& right,
                                const Control& control, std::span<const double> start = {});

}  // namespace netspread
