// OPIM-C [Tang2018]. Greedy cover of reverse samples gives a choice, and an
// upper bound on the best reach; fresh samples give a lower bound on the choice's own. The samples
// double until the two are close enough.
//
// That proof comes early, while the later picks are still mostly noise. So sampling also goes on,
// within an allowance of work, until the last pick's gain is known to a share of about epsilon.
//
// Above the epidemic threshold many samples hold most of the network. A node that meets those is
// then settled for good, and later searches end on meeting it [Guo2020].
#include "decide/influence.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

#include <cmath>
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "decide/coverage.hpp"
#include "decide/reverse_sampler.hpp"

namespace netspread {
namespace {

constexpr std::uint64_t first_samples = 8;
constexpr std::uint64_t most_samples = 1 << 28;
constexpr std::size_t most_stored_members = 150'000'000;  // about 2 GB with their index
constexpr double most_rounds = 26;                        // from first_samples to most_samples

/// Each round's two bounds fail with a chance of exp(-this) each.
double log_odds_of_bounds() {
  return std::log(2 * most_rounds / (1 - influence_confidence));
}

/// Chernoff bounds on the expected number of samples that are met, given the number seen.
double expected_at_most(double seen) {
  const double half = log_odds_of_bounds() / 2;
  return std::pow(std::sqrt(seen + half) + std::sqrt(half), 2);
}

double expected_at_least(double seen) {
  const double odds = log_odds_of_bounds();
  const double root = std::max(0.0, std::sqrt(seen + 2 * odds / 9) - std::sqrt(odds / 2));
  return root * root - odds / 18;
}

/// The samples of one random stream.
struct SampleBatch {
  Adjacency sets;
  std::vector<NodeId> alone;
  std::uint64_t stopped = 0;
  std::uint64_t work = 0;
};

class StartSearch {
 public:
  StartSearch(const Plan& plan, NodeId budget, double epsilon, Control& control)
      : model_(plan),
        budget_(budget),
        epsilon_(epsilon),
        control_(control),
        roots_(static_cast<double>(model_.roots.size())),
        allowance_((1e8 + 10.0 * model_.in.arc_count()) * std::pow(0.05 / epsilon, 2)),
        samples_(model_.in.node_count()) {}

  double wanted_ratio() const { return 1 - 1 / std::numbers::e - epsilon_; }

  Influence run() {
    Influence found{.best_at_most = roots_};
    for (found.samples = first_samples;; found.samples *= 2) {
      add_samples(std::max(first_samples, found.samples / 2));
      const Cover cover =
          cover_greedily(samples_, model_.roots, budget_, model_.plan.network(), control_);
      const auto count = static_cast<double>(found.samples);
      found.best_at_most =
          std::min(found.best_at_most, expected_at_most(cover.most) * roots_ / count);
      if (is_worth_settling(cover)) samples_.settle(cover.nodes[samples_.settled.size()]);
      const bool full =
          found.samples == most_samples || 2 * samples_.sets.ends.size() > most_stored_members;
      if (!full && !is_precise(cover, count) && static_cast<double>(work_) < allowance_ / 2)
        continue;
      found.nodes = cover.nodes;
      found.at_least = reach_at_least(cover, count);
      if (full || found.ratio() >= wanted_ratio()) return found;
    }
  }

 private:
  /// A count of 8 / epsilon^2 is within a share epsilon of its mean, to nearly three standard
  /// errors. Gains of less than a node matter little, and need not be told apart.
  bool is_precise(const Cover& cover, double count) const {
    const double unit = 1 / (epsilon_ * epsilon_);
    const auto last_gain = static_cast<double>(cover.gains.back());
    return count >= 100 * unit && (last_gain >= 8 * unit || count >= 8 * unit * roots_);
  }

  /// Settled nodes loosen the upper bound, so they stay a small part of the budget.
  bool is_worth_settling(const Cover& cover) const {
    const std::size_t stored = samples_.sets.ends.size();
    return samples_.settled.size() < std::min(budget_ - 1, std::max(budget_ / 4, 1U)) &&
           stored >= 1 << 22 && cover.gains.front() >= 16 && 4 * cover.first_bulk >= stored;
  }

  std::vector<SampleBatch> draw(std::uint64_t count, std::span<const NodeId> stops, bool keep) {
    std::vector<SampleBatch> batches(std::min<std::uint64_t>(count, 256));
    std::vector<std::optional<ReverseSampler>> samplers(worker_count());
    control_.begin(fmt::format("Drawing {}", counted(count, "sample")),
                   static_cast<double>(batches.size()));
    parallel_for(batches.size(), [&](std::size_t index, std::size_t worker) {
      if (!samplers[worker]) samplers[worker].emplace(model_, stops);
      ReverseSampler sampler = std::move(*samplers[worker]);  // off its neighbours' cache lines
      Random random(model_.plan.seed, "reverse samples", streams_ + index);
      SampleBatch batch;
      for (std::uint64_t sample = index; sample < count; sample += batches.size()) {
        control_.check();
        const bool stopped = sampler.draw(random);
        batch.stopped += stopped ? 1 : 0;
        batch.work += sampler.work();
        if (keep && !stopped) store(sampler.members(), batch);
      }
      batch.sets.ends.shrink_to_fit();
      batches[index] = std::move(batch);
      samplers[worker].emplace(std::move(sampler));
      control_.advance();
    });
    streams_ += batches.size();
    return batches;
  }

  static void store(const std::vector<NodeId>& members, SampleBatch& batch) {
    if (members.size() == 1) {
      batch.alone.push_back(members[0]);
      return;
    }
    batch.sets.ends.insert(batch.sets.ends.end(), members.begin(), members.end());
    batch.sets.offsets.push_back(static_cast<ArcId>(batch.sets.ends.size()));
  }

  void add_samples(std::uint64_t count) {
    std::vector<SampleBatch> batches = draw(count, samples_.settled, true);
    Adjacency& sets = samples_.sets;
    std::size_t members = sets.ends.size();
    for (const SampleBatch& batch : batches) members += batch.sets.ends.size();
    if (members > std::numeric_limits<ArcId>::max()) {
      refuse("outbreaks on this network are too large to keep samples of; limit them with --until");
    }
    sets.ends.reserve(members);
    for (SampleBatch& batch : batches) {
      const ArcId start = sets.arc_count();
      for (const ArcId end : std::span(batch.sets.offsets).subspan(1))
        sets.offsets.push_back(start + end);
      sets.ends.insert(sets.ends.end(), batch.sets.ends.begin(), batch.sets.ends.end());
      for (const NodeId node : batch.alone) ++samples_.alone[node];
      samples_.met_by_settled += batch.stopped;
      work_ += batch.work;
      batch = {};
    }
  }

  /// From samples that the choice has not seen: enough for a bound that is within about epsilon
  /// / 2.
  double reach_at_least(const Cover& cover, double count) {
    const double enough = 100 / (epsilon_ * epsilon_) * count / static_cast<double>(cover.met);
    const double fresh = std::ceil(std::min(enough, 2 * count));
    double met = 0;
    for (const SampleBatch& batch : draw(static_cast<std::uint64_t>(fresh), cover.nodes, false)) {
      met += static_cast<double>(batch.stopped);
    }
    return std::max<double>(budget_, expected_at_least(met) * roots_ / fresh);
  }

  const ReverseModel model_;
  NodeId budget_;
  double epsilon_;
  Control& control_;
  double roots_;
  double allowance_;  // of nodes and arcs to look at, for precision beyond the proof
  SampleSets samples_;
  std::uint64_t streams_ = 0;
  std::uint64_t work_ = 0;
};

}  // namespace

Influence choose_starts(const Plan& plan, NodeId budget, double epsilon, Context& context) {
  const Control::Phase phase(context.control, "choosing the starts");
  StartSearch search(plan, budget, epsilon, context.control);
  Influence found = search.run();
  if (found.ratio() < search.wanted_ratio()) {
    context.warnings.add(
        "the limit on samples allows a proof of {} of the best reach, short of the {} "
        "that --epsilon asks for",
        percent(found.ratio()), percent(search.wanted_ratio()));
  }
  return found;
}

}  // namespace netspread
