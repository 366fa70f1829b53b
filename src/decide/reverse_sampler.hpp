#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "base/random.hpp"
#include "decide/courses.hpp"
#include "numerics/reach_counts.hpp"
#include "simulate/plan.hpp"

namespace netspread {

/// Why reverse samples would not have the law of this plan's runs; empty if they would.
/// Of a plan that methods::influence accepts.
std::string reverse_sampling_obstacle(const Plan& plan);

/// The state or branch in which the chosen nodes start: the model's start, if a node there infects
/// as a later case does, and otherwise where later cases begin. A start that infected less than the
/// same node would as a case could lower the reach, and then no guarantee would hold.
State influence_entry(const Process& process);

/// A plan's arcs, seen from their targets. Read-only, and shared by all threads.
struct ReverseModel {
  enum class Search {
    one_neighbour,  // linear threshold
    skipping,       // all periods are equal, so arcs are independent
    each_arc,       // the arcs out of a node share its period, or its course
    timed,          // likewise, and the runs stop at `until`
  };

  explicit ReverseModel(const Plan& runs);

  /// How long a node is infectious. It may be infinite.
  double draw_period(NodeId node, Random& random) const;

  const Plan& plan;
  const Adjacency& in;
  std::vector<NodeId> roots;  // all but the immune
  Search search = Search::each_arc;
  std::optional<Courses> courses;  // unless each case is infectious in one and the same state
  const Sojourn* sojourn = nullptr;
  NodeValues leaving;  // the hazard of the infectious state's spontaneous transitions

  /// For each arc of `in`. one_neighbour: the running sum of a node's weights, or empty without
  /// weights. skipping: its chance as a share of the node's highest, or empty if all are 1.
  /// Otherwise its hazard.
  std::vector<double> arc_values;
  /// skipping: one over the hazard that a node's highest chance makes.
  std::vector<double> strides;

 private:
  void prepare_weights();
  void prepare_hazards(const InducedTransition& transition);
  void prepare_skipping(double period);
};

/// Draws a random node, and the set of those that would have reached it in one random run. A set
/// of starts meets such a sample with chance (its mean reach) / (the number of roots).
/// One thread's scratch space.
class ReverseSampler {
 public:
  /// A search ends as soon as it meets one of the `stops`.
  ReverseSampler(const ReverseModel& model, std::span<const NodeId> stops);

  /// Returns whether it met a stop. If not, members() is the whole sample.
  bool draw(Random& random);
  const std::vector<NodeId>& members() const { return members_; }
  /// The nodes and arcs that the last draw looked at.
  std::uint64_t work() const { return members_.size() + arcs_seen_; }

  /// For each node, those that would infect it in one random run. Only for a plan without `until`.
  Adjacency draw_all(Random& random);
  /// The same for a plan with `until`, and how long after its own infection each would.
  TimedArcs draw_all_timed(Random& random);

 private:
  enum class Mark : std::uint8_t { open, stop, member, immune };

  bool is_closed(NodeId node) const { return marks_[node] >= Mark::member; }
  void forget();
  bool admit(NodeId node);
  double period(NodeId node, Random& random);
  std::span<const Courses::Stay> course(NodeId node, Random& random);
  double draw_wait(NodeId source, ArcId arc, Random& random);
  /// These call meet(source) for each open source that would infect the node, until it is true.
  template <typename Meet>
  bool try_arcs(NodeId node, Random& random, Meet meet);
  template <typename Meet>
  bool try_one_neighbour(NodeId node, Random& random, Meet meet);
  template <typename Meet>
  bool try_skipping(NodeId node, Random& random, Meet meet);
  template <typename Meet>
  bool try_each_arc(NodeId node, Random& random, Meet meet);
  bool search(Random& random);
  bool search_timed(Random& random);

  const ReverseModel& model_;
  const Adjacency& in_;
  std::vector<Mark> marks_;
  std::vector<NodeId> members_;
  std::vector<double> periods_;  // negative until drawn
  std::vector<NodeId> with_period_;
  std::vector<Courses::Stay> stays_;
  std::vector<std::pair<std::size_t, std::size_t>>
      stays_of_;                   // each node's first, and their number
  std::vector<double> distances_;  // of members, to the root
  std::vector<std::pair<double, NodeId>> queue_;
  std::uint64_t arcs_seen_ = 0;
};

}  // namespace netspread
