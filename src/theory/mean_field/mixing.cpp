#include "theory/mean_field/mixing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "numerics/sparse_matrix.hpp"
#include "theory/contact_matrix.hpp"

namespace netspread {
namespace {

bool all_meet_all(const Network& network) {
  const std::uint64_t nodes = network.node_count();
  return nodes > 1 && network.out.arc_count() == nodes * (nodes - 1);
}

struct ContactTotals {
  std::vector<double> in;
  std::vector<double> out;
};

/// In discrete time a pair's layers make one contact, with the chance that any of them transmits.
double pooled_factor(const Transmission& transmission, NodeId source, NodeId target, ArcId arc) {
  if (transmission.layers.empty() || transmission.time == Time::continuous)
    return transmission.arc_factor(arc);
  const double common =
      transmission.beta * transmission.infectivity[source] * transmission.susceptibility[target];
  return common > 0 ? transmission.along(source, target, arc) / common
                    : transmission.arc_factor(arc);
}

/// Each node's sums of its arcs' factors, or else their mean for everyone.
ContactTotals contact_totals(const Transmission& transmission, bool keep_degrees) {
  const Network& network = *transmission.network;
  const NodeId nodes = network.node_count();
  ContactTotals totals{std::vector<double>(nodes), std::vector<double>(nodes)};
  network.out.for_each_arc([&](NodeId source, NodeId target, ArcId arc) {
    const double factor = pooled_factor(transmission, source, target, arc);
    totals.out[source] += factor;
    totals.in[target] += factor;
  });
  if (keep_degrees) return totals;
  // The classical equations of a clique count all N nodes as contacts, not N - 1.
  const double mean = std::accumulate(totals.in.begin(), totals.in.end(), 0.0) /
                      (all_meet_all(network) ? nodes - 1 : nodes);
  return {std::vector(nodes, mean), std::vector(nodes, mean)};
}

}  // namespace

Mixing Mixing::quenched(const Process& process, Classes alike) {
  const Network& network = *process.network;
  const bool plain =
      std::ranges::count(process.induced, Transmission::Shape::by_arc, &Transmission::shape) == 0 &&
      network.weights.empty();
  if (!plain || !all_meet_all(network) || alike.count() > network.node_count() / 4) {
    Mixing mixing(process, Classes::one_for_each(network.node_count()));
    for (const InducedTransition& transition : process.induced) {
      std::vector<double> strengths = transition.by_in_arc();
      if (process.time == Time::continuous) {
        mixing.sorted_.emplace_back(network.in(), strengths);
      } else {
        mixing.strengths_.push_back(std::move(strengths));
      }
    }
    return mixing;
  }
  Mixing mixing(process, std::move(alike));
  const Classes& classes = mixing.classes_;
  mixing.strengths_.resize(process.induced.size());
  for (NodeId row = 0; row < classes.count(); ++row) {
    for (NodeId source = 0; source < classes.count(); ++source) {
      const double others = classes.sizes[source] - (source == row ? 1 : 0);
      if (others == 0) continue;
      mixing.own_rows_.ends.push_back(source);
      mixing.repeats_.push_back(others);
      for (std::size_t c = 0; c < process.induced.size(); ++c) {
        mixing.strengths_[c].push_back(
            process.induced[c].along(classes.first[source], classes.first[row], 0));
      }
    }
    mixing.own_rows_.offsets.push_back(static_cast<ArcId>(mixing.repeats_.size()));
  }
  return mixing;
}

Mixing Mixing::heterogeneous(const Process& process, Classes alike) {
  return with_pool(process, std::move(alike), true);
}

Mixing Mixing::well_mixed(const Process& process, Classes alike) {
  return with_pool(process, std::move(alike), false);
}

Mixing Mixing::with_pool(const Process& process, Classes alike, bool keep_degrees) {
  const std::vector<double> counts = contact_totals({process.network}, keep_degrees).in;
  alike.split_by([&](NodeId node) { return counts[node]; });
  std::vector<ContactTotals> totals;
  for (const InducedTransition& transition : process.induced) {
    totals.push_back(contact_totals(transition, keep_degrees));
    alike.split_by([&](NodeId node) { return totals.back().in[node]; });
    alike.split_by([&](NodeId node) { return totals.back().out[node]; });
  }
  Mixing mixing(process, std::move(alike));
  const Classes& classes = mixing.classes_;
  mixing.strengths_.resize(totals.size());
  mixing.pool_shares_.resize(totals.size());
  for (const NodeId node : classes.first) {
    if (counts[node] > 0) mixing.repeats_.push_back(counts[node]);
    mixing.own_rows_.offsets.push_back(static_cast<ArcId>(mixing.repeats_.size()));
  }
  mixing.own_rows_.ends.resize(mixing.repeats_.size());
  for (std::size_t c = 0; c < totals.size(); ++c) {
    const InducedTransition& transition = process.induced[c];
    const double most = transition.infectivity.max();
    const double all = most * std::accumulate(totals[c].out.begin(), totals[c].out.end(), 0.0);
    for (NodeId row = 0; row < classes.count(); ++row) {
      const NodeId node = classes.first[row];
      const double offered =
          classes.sizes[row] * totals[c].out[node] * transition.infectivity[node];
      mixing.pool_shares_[c].push_back(all > 0 ? offered / all : 0);
      if (counts[node] == 0) continue;
      mixing.strengths_[c].push_back(transition.beta * most * transition.susceptibility[node] *
                                     totals[c].in[node] / counts[node]);
    }
  }
  return mixing;
}

double Mixing::pooled(const std::vector<double>& source, std::size_t transition) const {
  return std::inner_product(source.begin(), source.end(), pool_shares_[transition].begin(), 0.0);
}

double Mixing::force_from_pool(NodeId row, double pool, std::size_t transition) const {
  return force_alone(row, transition, &pool);
}

double Mixing::force_alone(NodeId row, std::size_t transition, const double* source) const {
  const Adjacency& all = rows();
  const ArcId first = all.offsets[row], last = all.offsets[row + 1];
  const auto term = [=, of = strengths_[transition].data(), ends = all.ends.data()](ArcId arc) {
    return of[arc] * source[ends[arc]];
  };
  const bool discrete = process_->time == Time::discrete;
  if (repeats_.empty()) {
    return discrete ? combined<Time::discrete>(first, last, term)
                    : combined<Time::continuous>(first, last, term);
  }
  const double rate = combined<Time::continuous>(first, last, [&](ArcId arc) {
    return repeats_[arc] * (discrete ? -std::log1p(-std::min(term(arc), 1.0)) : term(arc));
  });
  return discrete ? -std::expm1(-rate) : rate;
}

/// A neighbour is in one state at a time, so contacts by different states exclude each other.
void Mixing::competing_forces(NodeId row, const std::vector<std::size_t>& rivals,
                              const Probabilities& sources, Probabilities& force) const {
  const Adjacency& all = rows();
  const std::vector<InducedTransition>& induced = process_->induced;
  double total = 0, successes = 0;
  for (ArcId arc = all.offsets[row]; arc < all.offsets[row + 1]; ++arc) {
    double chance = 0;
    for (const std::size_t c : rivals) {
      double first_to_succeed = strengths_[c][arc] * sources[c][all.ends[arc]];
      successes += repeats_.empty() ? first_to_succeed : repeats_[arc] * first_to_succeed;
      for (const std::size_t other : rivals) {
        if (other < c && induced[other].inducer == induced[c].inducer) {
          first_to_succeed *= 1 - strengths_[other][arc];
        }
      }
      chance += first_to_succeed;
    }
    if (!repeats_.empty()) chance = -std::expm1(repeats_[arc] * std::log1p(-std::min(chance, 1.0)));
    total = either(total, chance);
  }
  for (const std::size_t c : rivals) force[c][row] = 0;
  const auto differs = [&](std::size_t c) { return induced[c].to != induced[rivals[0]].to; };
  if (total == 0 || std::none_of(rivals.begin(), rivals.end(), differs)) {
    force[rivals[0]][row] = total;
    return;
  }
  share_out(row, rivals, sources, 12 / std::max(12.0, successes), force);
  double sum = 0;
  for (const std::size_t c : rivals) sum += force[c][row];
  for (const std::size_t c : rivals) force[c][row] *= sum != 0 ? total / sum : 0;
}

/// Choosing among successes is like giving each a uniform time, and taking the first. This
/// integrates over that time, up to `reach`, by Gauss's rule: exact for up to 16 neighbours.
void Mixing::share_out(NodeId row, const std::vector<std::size_t>& rivals,
                       const Probabilities& sources, double reach, Probabilities& force) const {
  using Points = std::array<double, 8>;
  constexpr Points times = {0.019855071751231884, 0.10166676129318664, 0.2372337950418355,
                            0.4082826787521751,   0.5917173212478249,  0.7627662049581645,
                            0.8983332387068134,   0.9801449282487681};
  constexpr std::array<double, 4> weights = {0.05061426814518813, 0.11119051722668724,
                                             0.15685332293894363, 0.181341891689181};
  const Adjacency& all = rows();
  const std::vector<InducedTransition>& induced = process_->induced;
  std::array<Points, max_reactions> hazard, density;
  std::fill_n(hazard.begin(), rivals.size(), Points{});
  Points spared;
  spared.fill(1);
  for (ArcId arc = all.offsets[row]; arc < all.offsets[row + 1]; ++arc) {
    Points silent;  // this neighbour has not succeeded by then
    silent.fill(1);
    for (std::size_t r = 0; r < rivals.size(); ++r) {
      const std::size_t c = rivals[r];
      density[r].fill(strengths_[c][arc] * sources[c][all.ends[arc]]);
      for (std::size_t o = 0; o < rivals.size(); ++o) {
        if (induced[rivals[o]].inducer != induced[c].inducer) continue;
        const double other = reach * strengths_[rivals[o]][arc];
        for (std::size_t k = 0; o == r && k < 8; ++k) silent[k] -= density[r][k] * reach * times[k];
        for (std::size_t k = 0; o != r && k < 8; ++k) density[r][k] *= 1 - other * times[k];
      }
    }
    const double repeats = repeats_.empty() ? 1 : repeats_[arc];
    for (std::size_t k = 0; k < 8; ++k) {
      spared[k] *= repeats == 1 ? silent[k] : std::pow(silent[k], repeats);
      silent[k] = repeats / silent[k];
    }
    for (std::size_t r = 0; r < rivals.size(); ++r) {
      for (std::size_t k = 0; k < 8; ++k) hazard[r][k] += density[r][k] * silent[k];
    }
  }
  for (std::size_t r = 0; r < rivals.size(); ++r) {
    for (std::size_t k = 0; k < 8; ++k) {
      force[rivals[r]][row] += weights[std::min(k, 7 - k)] * spared[k] * hazard[r][k];
    }
  }
}

void Mixing::force_of_infection(const Probabilities& sources, Probabilities& force) const {
  const std::vector<InducedTransition>& induced = process_->induced;
  Probabilities pools;
  for (std::size_t c = 0; c < pool_shares_.size(); ++c) pools.push_back({pooled(sources[c], c)});
  const Probabilities& met = pools.empty() ? sources : pools;
  force.resize(induced.size());
  for (std::vector<double>& each : force) each.resize(classes_.count());
  for (std::size_t c = 0; c < induced.size(); ++c) {
    if (!sorted_.empty()) {
      sorted_[c].multiply(met[c].data(), force[c].data());
      continue;
    }
    std::vector<std::size_t> rivals;
    for (std::size_t other = 0; other < induced.size(); ++other) {
      const bool same_step = process_->time == Time::discrete || other == c;
      if (same_step && induced[other].from == induced[c].from) rivals.push_back(other);
    }
    if (rivals[0] != c) continue;
    for_row_ranges(rows(), [&](NodeId first, NodeId last) {
      for (NodeId row = first; row < last; ++row) {
        if (rivals.size() == 1) {
          force[c][row] = force_alone(row, c, met[c].data());
        } else {
          competing_forces(row, rivals, met, force);
        }
      }
    });
  }
}

}  // namespace netspread
