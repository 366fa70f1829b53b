// The bounds of [Kocarev2014]. The upper one is p rounds of the fixed-point map, from its highest
// value. The lower one is the node's own level on its p-hop subgraph: the arcs with an end at an
// inner node, which is one within p - 1 hops. Hops go against the arcs, to those who can infect the
// node. That takes a solution for each node, at some ten passes over its subgraph.
#include "theory/bounds/hop_bounds.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <memory>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "theory/stationary/stationary.hpp"

namespace netspread {
namespace {

constexpr double lower_bound_tolerance = 1e-8;
constexpr std::size_t nodes_in_batch = 64;
constexpr double most_bound_rows = 100'000'000;

/// Searches from 64 nodes at once, with a bit for each.
class NeighbourhoodCounter {
 public:
  explicit NeighbourhoodCounter(const Adjacency& in)
      : in_(in), seen_(in.node_count()), next_(seen_) {}

  void count(HopBounds& bounds, std::size_t first, std::size_t last) {
    for (std::size_t i = first; i < last; ++i)
      reach(bounds.nodes[i], std::uint64_t{1} << (i - first));
    std::array<double, nodes_in_batch> arcs{};
    for (HopBounds::Hop& hop : bounds.hops) {
      frontier_.clear();
      for (const NodeId node : reached_)
        frontier_.emplace_back(node, std::exchange(next_[node], 0));
      reached_.clear();
      for (const auto& [node, bits] : frontier_) {
        for (auto left = bits; left != 0; left &= left - 1)
          arcs[std::countr_zero(left)] += in_.degree(node);
        if (&hop == &bounds.hops.back()) continue;
        for (const NodeId source : in_[node]) reach(source, bits);
      }
      std::copy_n(arcs.begin(), last - first, &hop.arcs[first]);
    }
    for (const NodeId node : touched_) seen_[node] = 0;
    touched_.clear();
  }

 private:
  void reach(NodeId node, std::uint64_t bits) {
    bits &= ~seen_[node];
    if (bits == 0) return;
    if (seen_[node] == 0) touched_.push_back(node);
    if (next_[node] == 0) reached_.push_back(node);
    seen_[node] |= bits;
    next_[node] |= bits;
  }

  const Adjacency& in_;
  std::vector<std::uint64_t> seen_;
  std::vector<std::uint64_t> next_;
  std::vector<NodeId> touched_;
  std::vector<NodeId> reached_;
  std::vector<std::pair<NodeId, std::uint64_t>> frontier_;
};

/// What all workers read.
struct WholeNetwork {
  const Network& network;
  EndemicEquations equations;
  std::vector<double> out_strengths;
  std::vector<double> stationary;
};

class SubgraphSolver {
 public:
  SubgraphSolver(const WholeNetwork& whole, const Control& control)
      : whole_(whole),
        in_(whole.network.in()),
        out_(whole.network.out),
        places_(in_.node_count()),
        local_{.time = whole.equations.time, .sources = &rows_},
        solver_(lower_bound_tolerance, control) {}

  double level(NodeId centre, std::size_t hops) {
    if (whole_.stationary[centre] == 0) return 0;
    gather(centre, hops);
    const bool complete = inner_ == members_.size();
    if (!complete) build();
    for (const NodeId node : members_) places_[node] = {};
    if (complete) return whole_.stationary[centre];
    if (whole_.network.directed) {
      solver_.solve(local_, x_);
    } else {
      solver_.solve_connected(local_, x_);
    }
    return std::min(x_[0], whole_.stationary[centre]);
  }

 private:
  static constexpr NodeId outside = std::numeric_limits<NodeId>::max(), no_row = outside - 1;

  struct Place {
    NodeId row = outside;
    ArcId sources = 0;  // inner ones, of an outer node; then those not yet entered in its row
  };

  void gather(NodeId centre, std::size_t hops) {
    members_.assign(1, centre);
    places_[centre].row = no_row;
    inner_ = 0;
    for (std::size_t hop = 0; hop < hops; ++hop) {
      for (const std::size_t end = members_.size(); inner_ < end; ++inner_) {
        for (const NodeId source : in_[members_[inner_]]) {
          Place& place = places_[source];
          if (place.row == outside) members_.push_back(source);
          place.row = no_row;
          place.sources += whole_.network.directed ? 0 : 1;
        }
      }
    }
    for (NodeId i = 0; i < inner_ && whole_.network.directed; ++i) {
      for (const NodeId target : out_[members_[i]]) {
        places_[target].sources += places_[target].row == no_row ? 1 : 0;
      }
    }
  }

  void add_row(NodeId node, ArcId arcs) {
    places_[node].row = rows_.node_count();
    rows_.offsets.push_back(rows_.arc_count() + arcs);
    local_.cycle_rate.push_back(whole_.equations.cycle_rate[node]);
    x_.push_back(whole_.stationary[node]);
    if (rows_.arc_count() <= rows_.ends.size()) return;
    rows_.ends.resize(2 * std::size_t{rows_.arc_count()});
    local_.strengths.resize(rows_.ends.size());
  }

  void build() {
    rows_.offsets.resize(1);
    local_.cycle_rate.clear();
    x_.clear();
    for (NodeId row = 0; row < inner_; ++row) add_row(members_[row], in_.degree(members_[row]));
    for (NodeId row = 0; row < inner_; ++row) add_outer_rows(row);
    for (std::size_t i = inner_; i < members_.size() && whole_.network.directed; ++i) {
      if (places_[members_[i]].row == no_row) add_row(members_[i], 0);
    }
    for (NodeId row = 0; row < inner_; ++row) {
      ArcId at = rows_.offsets[row];
      for (ArcId arc = in_.offsets[members_[row]]; at < rows_.offsets[row + 1]; ++arc, ++at) {
        rows_.ends[at] = places_[in_.ends[arc]].row;
        local_.strengths[at] = whole_.equations.strengths[arc];
      }
    }
    local_.ceiling.assign(x_.size(), 1);
  }

  /// Most outer nodes have a single source. Those of one source that are alike share a row.
  void add_outer_rows(NodeId source_row) {
    const NodeId source = members_[source_row];
    NodeId leaf = no_row;
    for (ArcId arc = out_.offsets[source]; arc < out_.offsets[source + 1]; ++arc) {
      const NodeId target = out_.ends[arc];
      Place& place = places_[target];
      if (place.row < inner_ || place.row == outside) continue;
      const double strength = whole_.out_strengths[arc];
      if (place.row == no_row) {
        if (place.sources == 1 && leaf != no_row &&
            strength == local_.strengths[rows_.offsets[leaf]] &&
            whole_.equations.cycle_rate[target] == local_.cycle_rate[leaf]) {
          place.row = leaf;
          continue;
        }
        add_row(target, place.sources);
        if (place.sources == 1) leaf = place.row;
      }
      const ArcId at = rows_.offsets[place.row] + --place.sources;
      rows_.ends[at] = source_row;
      local_.strengths[at] = strength;
    }
  }

  const WholeNetwork& whole_;
  const Adjacency& in_;
  const Adjacency& out_;
  std::vector<Place> places_;
  std::vector<NodeId> members_;  // the inner ones first
  NodeId inner_ = 0;
  Adjacency rows_;
  EndemicEquations local_;
  std::vector<double> x_;
  EndemicSolver solver_;
};

std::vector<double> values_at(const std::vector<double>& values, const std::vector<NodeId>& nodes) {
  std::vector<double> chosen;
  chosen.reserve(nodes.size());
  for (const NodeId node : nodes) chosen.push_back(values[node]);
  return chosen;
}

void add_upper_bounds(const WholeNetwork& whole, HopBounds& bounds, const Control& control) {
  std::vector<double> x = whole.equations.highest(), next(x.size());
  for (HopBounds::Hop& hop : bounds.hops) {
    control.check();
    for (NodeId node = 0; node < x.size(); ++node) {
      const double level =
          whole.equations.level(node, whole.equations.force_of_infection(node, x.data()));
      next[node] = std::max(level, whole.stationary[node]);  // which only rounding could undercut
    }
    x.swap(next);
    hop.upper = values_at(x, bounds.nodes);
  }
}

void search_neighbourhoods(const WholeNetwork& whole, HopBounds& bounds, Control& control) {
  struct Worker {
    NeighbourhoodCounter counter;
    SubgraphSolver solver;
    Worker(const WholeNetwork& all, const Control& context)
        : counter(all.network.in()), solver(all, context) {}
  };
  std::vector<std::unique_ptr<Worker>> workers(worker_count());
  const std::size_t count = bounds.nodes.size();
  control.begin("Searching neighbourhoods", static_cast<double>(count));
  parallel_for((count + nodes_in_batch - 1) / nodes_in_batch,
               [&](std::size_t batch, std::size_t id) {
                 if (!workers[id]) workers[id] = std::make_unique<Worker>(whole, control);
                 const std::size_t first = batch * nodes_in_batch,
                                   last = std::min(count, first + nodes_in_batch);
                 workers[id]->counter.count(bounds, first, last);
                 for (std::size_t i = first; i < last; ++i) {
                   double lower = 0;
                   for (std::size_t hop = 0;
                        hop < bounds.hops.size() && !bounds.hops[hop].lower.empty(); ++hop) {
                     if (lower < bounds.stationary[i]) {
                       lower = std::max(lower, workers[id]->solver.level(bounds.nodes[i], hop + 1));
                     }
                     bounds.hops[hop].lower[i] = lower;
                   }
                   control.advance();
                 }
               });
}

}  // namespace

EndemicEquations sis_equations(const Process& process) {
  if (!process.is_sis()) {
    refuse("these bounds are for --model sis with --gamma, not for {}{}", process.model.name,
           !process.branches.empty()  ? " with a branch"
           : process.sojourns.empty() ? ""
                                      : " with a period");
  }
  const auto loop = ReinfectionCycle::of(process);
  if (!loop) refuse("these bounds need --gamma above 0 at every node");
  return loop->on_network();
}

HopBounds find_hop_bounds(const Process& process, std::vector<NodeId> nodes, std::size_t hops,
                          bool with_lower, Control& control) {
  if (static_cast<double>(nodes.size() * hops) > most_bound_rows) {
    refuse(
        "that would be over 100 million bounds; ask for fewer --hops, or choose nodes with --at");
  }
  const Control::Phase phase(control, "finding the stationary state");
  WholeNetwork whole{*process.network, sis_equations(process)};
  whole.stationary = whole.equations.highest();
  EndemicSolver(stationary_tolerance, control).solve(whole.equations, whole.stationary);
  if (with_lower) {
    whole.out_strengths.resize(whole.equations.strengths.size());
    const std::vector<ArcId> out_arcs = out_arcs_of_in_arcs(whole.network);
    for (ArcId arc = 0; arc < out_arcs.size(); ++arc) {
      whole.out_strengths[out_arcs[arc]] = whole.equations.strengths[arc];
    }
  }
  HopBounds bounds{std::move(nodes)};
  bounds.stationary = values_at(whole.stationary, bounds.nodes);
  const std::vector<double> zeros(bounds.nodes.size());
  bounds.hops.assign(hops, {.lower = with_lower ? zeros : std::vector<double>(), .arcs = zeros});
  add_upper_bounds(whole, bounds, control);
  search_neighbourhoods(whole, bounds, control);
  return bounds;
}

}  // namespace netspread
