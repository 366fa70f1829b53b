// Whom a policy reaches when it fires.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include "simulate/plan.hpp"
#include "simulate/policies/single_lane.hpp"

namespace netspread {

/// Nodes, each once, with the lanes in which they were added.
template <typename Lanes>
class NodeBatch {
 public:
  explicit NodeBatch(NodeId nodes) : lanes_(nodes), listed_(nodes), nodes_(nodes + 1) {}

  void add(NodeId node, const Lanes& lanes) {
    if (!lanes.any()) return;
    enlist(node);
    lanes_[node] = lanes_[node] | lanes;
  }
  void add_lane(NodeId node, std::uint32_t lane) {
    enlist(node);
    lanes_[node].set(lane);
  }

  const Lanes& operator[](NodeId node) const { return lanes_[node]; }

  void clear() {
    for (const NodeId node : std::span(nodes_).first(std::exchange(count_, 0))) {
      lanes_[node] = {};
      listed_[node] = 0;
    }
  }

  /// Empties it into a list.
  void take(std::vector<NodeLanes<Lanes>>& list) {
    if (Lanes::width > 1) sort();  // Words are large, so they are read in order.
    list.resize(std::exchange(count_, 0));
    for (std::size_t i = 0; i < list.size(); ++i) {
      list[i] = {std::exchange(lanes_[nodes_[i]], {}), nodes_[i]};
      listed_[nodes_[i]] = 0;
    }
  }

  auto state() { return members(lanes_, shared(listed_), shared(nodes_), count_); }

 private:
  void enlist(NodeId node) {
    nodes_[count_] = node;
    count_ += 1 - std::exchange(listed_[node], 1);
  }

  void sort() {
    if (count_ * 32 < lanes_.size()) return std::sort(nodes_.data(), nodes_.data() + count_);
    for (NodeId node = 0, count = 0; node < lanes_.size(); count += listed_[node++])
      nodes_[count] = node;
  }

  std::vector<Lanes> lanes_;
  std::vector<std::uint16_t> listed_;  // not bytes, whose stores could alias anything
  std::vector<NodeId> nodes_;
  std::size_t count_ = 0;
};

/// Leaves at most left[lane] entries in each lane, picked at random, and counts them off.
template <typename Lanes>
void ration(std::vector<NodeLanes<Lanes>>& entries, std::uint64_t* left, Random& random) {
  std::vector<Lanes> chosen(entries.size());
  std::vector<std::uint32_t> rest;
  const auto size = static_cast<std::uint32_t>(entries.size());
  Lanes present{};
  for (const auto& entry : entries) present = present | entry.lanes;
  present.for_each_lane([&](std::uint32_t lane) {
    const auto is_open = [&](std::uint32_t i) {
      return entries[i].lanes.has(lane) && !chosen[i].has(lane);
    };
    const auto choose = [&](std::uint32_t i) { chosen[i].set(lane), --left[lane]; };
    // Where the lane has many, a few blind tries find enough.
    for (std::uint32_t tries = left[lane] < size / 4 ? size / 4 : 0; tries > 0 && left[lane] > 0;
         --tries) {
      if (const std::uint32_t i = random.below(size); is_open(i)) choose(i);
    }
    rest.clear();
    for (std::uint32_t i = 0; i < size && left[lane] > 0; ++i) {
      if (is_open(i)) rest.push_back(i);
    }
    if (rest.size() > left[lane]) random.shuffle(rest);
    for (std::size_t i = 0; i < rest.size() && left[lane] > 0; ++i) choose(rest[i]);
  });
  for (std::uint32_t i = 0; i < size; ++i) entries[i].lanes = chosen[i];
  std::erase_if(entries, [](const auto& entry) { return !entry.lanes.any(); });
}

/// The same, but the nodes with the highest scores come first, and only ties go at random.
template <typename Lanes>
void ration_in_order(std::vector<NodeLanes<Lanes>>& entries, std::span<const double> scores,
                     std::uint64_t* left, Random& random) {
  std::erase_if(entries, [](const auto& entry) { return !entry.lanes.any(); });
  Lanes present{}, open{};
  for (const auto& entry : entries) present = present | entry.lanes;
  present.for_each_lane([&](std::uint32_t lane) {
    if (left[lane] > 0) open.set(lane);
  });
  const auto score_of = [&](const NodeLanes<Lanes>& entry) { return scores[entry.node]; };
  std::ranges::make_heap(entries, {}, score_of);
  std::vector<NodeLanes<Lanes>> taken, tied;
  while (!entries.empty() && open.any()) {
    tied.clear();
    for (const double best = score_of(entries[0]); !entries.empty() && score_of(entries[0]) == best;
         entries.pop_back()) {
      std::ranges::pop_heap(entries, {}, score_of);
      if (const Lanes lanes = entries.back().lanes & open; lanes.any())
        tied.push_back({lanes, entries.back().node});
    }
    ration(tied, left, random);
    for (const auto& entry : tied) {
      taken.push_back(entry);
      entry.lanes.for_each_lane([&](std::uint32_t lane) {
        if (left[lane] == 0 && open.has(lane)) open.flip(lane);
      });
    }
  }
  entries = std::move(taken);
}

/// Goes down a ranked choice, and calls visit(node, lanes) until each lane has its count of those
/// who are eligible(node, lanes).
template <typename Lanes, typename Eligible, typename Visit>
void take_best(const NodeSelector& ranked, Lanes open, Eligible eligible, Visit visit) {
  std::array<NodeId, Lanes::width> taken{};
  Lanes tied{};  // full, but with the score at hand
  double score = HUGE_VAL;
  for (const NodeId node : ranked.candidates) {
    if (!ranked.with_ties || !ranked.ties_with(node, score)) {
      tied = {};
      score = ranked.scores[node];
    }
    if (ranked.count == 0 || !(open | tied).any()) return;
    const Lanes lanes = eligible(node, open | tied);
    if (!lanes.any()) continue;
    visit(node, lanes);
    if (ranked.count == ranked.candidates.size()) continue;
    (lanes & open).for_each_lane([&](std::uint32_t lane) {
      if (++taken[lane] < ranked.count) return;
      open.flip(lane);
      tied.set(lane);
    });
  }
}

/// The contacts of a node for a policy: either way round, in its layers, and met in its window.
class ContactFinder {
 public:
  /// `shift` is the run's place in a temporal network.
  ContactFinder(const Plan& plan, const Policy& policy, double now, double shift)
      : network_(plan.network()),
        temporal_(plan.temporal ? &*plan.temporal : nullptr),
        layers_(policy.layers),
        start_(std::max(now - policy.window, 0.0) + shift),
        end_(now + shift) {}

  template <typename Visit>
  void for_each(NodeId node, Visit visit) const {
    const Adjacency& out = network_.out;
    for (ArcId arc = out.offsets[node]; arc < out.offsets[node + 1]; ++arc) {
      if (counts(arc)) visit(out.ends[arc]);
    }
    if (!network_.directed) return;
    for (const NodeId other : network_.reversed[node]) {
      const bool seen =
          std::ranges::binary_search(out[node], other) && counts(out.arc_between(node, other));
      if (!seen && counts(out.arc_between(other, node))) visit(other);
    }
  }

 private:
  bool counts(ArcId arc) const {
    if (temporal_ == nullptr && layers_ == UINT32_MAX) return true;
    if (network_.layers.empty()) return counts({0, arc});
    return std::ranges::any_of(network_.layer_arcs[arc],
                               [&](LayerArcs::Arc each) { return counts(each); });
  }
  bool counts(LayerArcs::Arc arc) const {
    if (((layers_ >> arc.layer) & 1) == 0) return false;
    return temporal_ == nullptr || !temporal_->is_timed(arc.layer) ||
           temporal_->time_in_contact(temporal_->arc_of(arc.layer, arc.arc), start_, end_) > 0;
  }

  const Network& network_;
  const TemporalNetwork* temporal_;
  std::uint32_t layers_;
  double start_, end_;
};

}  // namespace netspread
