// The basic reproduction number r0, as the spectral radius of the next-generation matrix
// [Diekmann1990]. For SIS and SIR that is K G^-1, which has the eigenvalues of G^-1 K.
#include "theory/threshold/next_generation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/error.hpp"
#include "numerics/perron.hpp"
#include "theory/natural_history.hpp"

namespace netspread {
namespace {

/// From a value for each entry state and node to one for each node.
std::vector<double> summed_by_node(std::vector<double> vector, NodeId nodes) {
  if (vector.size() == nodes) return vector;
  for (std::size_t i = nodes; i < vector.size(); ++i) vector[i % nodes] += vector[i];
  vector.resize(nodes);
  double square = 0;
  for (const double value : vector) square += value * value;
  for (double& value : vector) value /= square > 0 ? std::sqrt(square) : 1;
  return vector;
}

}  // namespace

NextGeneration::NextGeneration(const Invasion& invasion)
    : nodes_(invasion.process.network->node_count()), leak_(invasion.leak) {
  const Process& process = invasion.process;
  if (process.induced.size() != 1 || process.induced[0].from != 0) {
    stack(invasion);
    return;
  }
  const InducedTransition& transition = process.induced[0];
  single_.emplace(transition);
  single_->scale_columns(
      finite_times(NaturalHistory(process).times(transition.to)[transition.inducer], 0));
  if (invasion.is_linear() && transition.arc_betas.empty() && transition.layers.empty() &&
      endless_.empty() && single_->row_scale.empty() && single_->column_scale.empty()) {
    multiple_of_adjacency_ = single_->factor;
  }
}

NodeValues NextGeneration::finite_times(const NodeValues& times, std::size_t entry) {
  if (std::isfinite(times.max())) return times;
  std::vector<double> finite(nodes_);
  for (NodeId node = 0; node < nodes_; ++node) {
    finite[node] = std::isinf(times[node]) ? 1 : times[node];
    if (std::isinf(times[node])) endless_.push_back(static_cast<NodeId>(entry * nodes_ + node));
  }
  return NodeValues(std::move(finite));
}

/// A kind of case is the state that it enters, and whether it was immune.
void NextGeneration::stack(const Invasion& invasion) {
  const Process& process = invasion.process;
  std::vector<std::pair<bool, State>> entries;
  const auto entry_of = [](const InducedTransition& transition) {
    return std::pair(transition.from != 0, transition.to);
  };
  for (const InducedTransition& transition :
       process.induced) {  // Those on the unprotected come first.
    if (std::ranges::count(entries, entry_of(transition)) > 0) continue;
    if (transition.from != 0)
      first_breakthrough_ = std::min(first_breakthrough_, entries.size() * nodes_);
    entries.push_back(entry_of(transition));
  }
  if (entries.size() * nodes_ > max_nodes) refuse("the network is too large for this model's r0");
  const NaturalHistory history(process);
  const Adjacency& in = process.network->in();
  struct Block {
    std::size_t source;
    NodeValues times;
    std::vector<double> strengths;
  };
  for (const auto& entry : entries) {
    std::vector<Block> blocks;
    for (std::size_t source = 0; source < entries.size(); ++source) {
      const std::vector<NodeValues> times = history.times(entries[source].second);
      for (const InducedTransition& transition : process.induced) {
        if (entry_of(transition) != entry || transition.beta == 0 ||
            times[transition.inducer].max() == 0)
          continue;
        blocks.push_back({source, finite_times(times[transition.inducer], source),
                          invasion.strengths(transition)});
      }
    }
    for (NodeId node = 0; node < nodes_; ++node) {
      for (const auto& [source, times, strengths] : blocks) {
        for (ArcId arc = in.offsets[node]; arc < in.offsets[node + 1]; ++arc) {
          stacked_.add(static_cast<NodeId>(source * nodes_ + in.ends[arc]),
                       strengths[arc] * times[in.ends[arc]]);
        }
      }
      stacked_.end_row();
    }
  }
}

void NextGeneration::sort_rows() {
  const SparseMatrix matrix = single_ ? single_->view() : stacked_.view();
  sorted_.emplace(*matrix.rows, matrix.values);
}

SparseMatrix NextGeneration::view(std::span<const double> immune,
                                  std::vector<double>& row_scale) const {
  SparseMatrix matrix = single_ ? single_->view() : stacked_.view();
  if (sorted_) matrix.sorted = &*sorted_;
  if (immune.empty()) return matrix;
  row_scale.assign(matrix.row_scale.begin(), matrix.row_scale.end());
  row_scale.resize(matrix.size(), 1);
  for (NodeId row = 0; row < matrix.size(); ++row)
    row_scale[row] *= row_factor(row, immune[row % nodes_]);
  matrix.row_scale = row_scale;
  return matrix;
}

double NextGeneration::r0_from(double radius, const SparseMatrix& matrix,
                               const Control& control) const {
  radius *= factor();
  if (radius == 0 || endless_.empty()) return radius;
  const StrongBlocks blocks = strong_blocks(matrix, control);
  const auto on_cycle = [&](NodeId row) { return blocks.members.degree(blocks.of_row[row]) > 1; };
  return std::any_of(endless_.begin(), endless_.end(), on_cycle) ? HUGE_VAL : radius;
}

double NextGeneration::r0(const Control& control, std::span<const double> immune) const {
  std::vector<double> row_scale;
  const SparseMatrix matrix = view(immune, row_scale);
  return r0_from(spectral_radius(matrix, control), matrix, control);
}

double NextGeneration::mean_r0(const Control& control, const ImmuneSets& sets,
                               std::span<const NodeId> also) const {
  double sum = 0;
  for (std::size_t index = 0; index < sets.count(); ++index)
    sum += r0(control, sets.set(index, also));
  return sum / static_cast<double>(sets.count());
}

double NextGeneration::mean_offspring(std::span<const double> immune) const {
  std::vector<double> row_scale, scratch;
  const SparseMatrix matrix = view(immune, row_scale);
  if (matrix.size() == 0) return 0;
  std::vector<double> cases(matrix.size(), 1), offspring(matrix.size());
  matrix.multiply(cases.data(), offspring.data(), scratch);
  return factor() * std::accumulate(offspring.begin(), offspring.end(), 0.0) / matrix.size();
}

SpectralR0 NextGeneration::solve(const Control& control, std::span<const double> immune,
                                 const SpectralR0* near) const {
  std::vector<double> row_scale;
  const SparseMatrix matrix = view(immune, row_scale);
  const SpectralR0 cold;
  if (near == nullptr || matrix.size() != nodes_) near = &cold;
  Perron right = perron(matrix, control, near->right);
  const double value = r0_from(right.radius, matrix, control);
  if (value == 0) return {0, std::vector<double>(nodes_), std::vector<double>(nodes_)};
  std::vector<double> left = left_vector(matrix, right, control, near->left);
  return {value, summed_by_node(std::move(right.vector), nodes_),
          summed_by_node(std::move(left), nodes_)};
}

}  // namespace netspread
