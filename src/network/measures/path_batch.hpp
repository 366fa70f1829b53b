// Brandes's algorithm from several sources at once, each in a lane of a vector. Sources that lie
// close together reach a node at few different levels, and share the pass over its arcs at each
// [Then2014].
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "base/control.hpp"
#include "numerics/adjacency.hpp"

namespace netspread {

/// One thread's scratch space.
class PathBatch {
 public:
  static constexpr std::size_t width = 16;
  struct alignas(64) Values {
    std::array<double, width> lanes{};
  };
  /// Those at an even distance from a batch's centre start a level late. That halves the visits on
  /// a bipartite network, and lines a hub up with its leaves.
  struct Source {
    NodeId node;
    bool late;
  };
  /// A node, and the sources from which it is as far as its level.
  struct Visit {
    NodeId node;
    std::uint32_t sources;
  };
  struct Dependency {
    NodeId node;
    double sum;  // over the sources
  };

  PathBatch(const Adjacency& out, const Adjacency& in);

  /// False if the paths are too many for a double. The sources must differ.
  bool search(std::span<const Source> sources);
  const std::vector<Dependency>& dependencies() const { return dependencies_; }

 private:
  void find_levels(std::span<const Source> sources);
  std::size_t arrive_from(std::span<const Visit> level, std::size_t count);
  void add_level(std::size_t count);
  std::span<const Visit> level(std::size_t depth) const {
    return {visits_.data() + starts_[depth], visits_.data() + starts_[depth + 1]};
  }
  void collect();

  const Adjacency& out_;
  const Adjacency& in_;
  std::vector<Visit> visits_;
  std::vector<std::size_t> starts_;             // of each level in `visits_`
  std::vector<std::uint16_t> seen_, arriving_;  // sources, for each node
  std::vector<NodeId> next_;
  std::vector<Values> paths_;   // from each source; then the node's dependency
  std::vector<Values> shares_;  // (1 + dependency) / paths
  std::vector<Values> pending_;
  std::vector<Dependency> dependencies_;
};

/// All nodes, in such an order that each PathBatch::width of them lie close together.
std::vector<PathBatch::Source> in_close_batches(const Adjacency& out, const Control& control);

// The two passes over a level, which give the same bits at any vector width.

/// Returns the most paths to any node.
double count_level(std::span<const PathBatch::Visit> level, const Adjacency& in,
                   PathBatch::Values* paths, PathBatch::Values* pending);
void settle_level(std::span<const PathBatch::Visit> level, const Adjacency& out,
                  PathBatch::Values* paths, PathBatch::Values* shares, PathBatch::Values* pending);

}  // namespace netspread
