#include "simulate/engines/lanes/lanes.hpp"

#include <algorithm>
#include <bit>

#include "model/social.hpp"
#include "simulate/engines/lanes/block.hpp"
#include "simulate/engines/lanes/block_log.hpp"

namespace netspread::lanes {
namespace {

using LaneCounts = std::array<std::uint32_t, lane_count>;

/// Steps a block, and keeps its statistics.
class LanesRunner : public Runner {
 public:
  LanesRunner(const Plan& plan, const Layout& layout)
      : plan_(plan),
        layout_(layout),
        block_(plan, layout),
        counts_(plan.cell_count() * lane_count) {}

  void run(Batch batch, Tally& tally, Outcomes& outcomes, const Control& control) override {
    block_.start(Random(plan_.seed, "lanes", batch.first / lane_count), batch.count, control);
    count_states();
    std::optional<BlockLog> log;
    if (batch.first < plan_.logged_runs) log.emplace(plan_, layout_, block_, batch, outcomes);
    const auto rows = std::span(outcomes.rows).subspan(batch.first, batch.count);
    const bool curves = plan_.detail >= Detail::curves;
    const auto every = static_cast<std::uint32_t>(plan_.every);
    Word running = Word::first_lanes(batch.count);
    for (std::uint32_t step = 0;; ++step) {
      note_peaks(step, rows);
      const Word possible = plan_.until && step >= *plan_.until ? Word{} : block_.propose(control);
      running.without(possible).for_each_lane([&](auto lane) { rows[lane].end_time = step; });
      running = possible;
      if (!running.any()) {
        if (curves) tally.series.add_final(plan_.tick_from(step), counts_, batch.count);
        break;
      }
      check_step(step, control);
      if (curves && step % every == 0) tally.series.add(step / every, counts_, batch.count);
      block_.apply();
      for (const Block::Reaction& reaction : block_.reactions()) count_moves(reaction);
      if (log) log->add_step(step + 1, control);
    }
    if (log) log->finish();
    record_runs(batch, tally, outcomes);
    if (plan_.detail == Detail::nodes) record_nodes(tally);
  }

 private:
  std::uint32_t* counts_of(std::size_t part, State state) {
    return &counts_[plan_.cell(part, state) * lane_count];
  }

  /// Calls visit(part, counts) for the whole and for the group, for each group's range of words.
  template <typename End, typename Visit>
  void count_by_part(const Word* words, End end_of, Visit visit) {
    std::size_t begin = 0;
    for (std::size_t group = 0; group < layout_.group_ends.size(); ++group) {
      const std::size_t end = end_of(layout_.group_ends[group]);
      if (end == begin) continue;
      LaneCounts counts;
      count_lanes({words + std::exchange(begin, end), words + end}, counts);
      visit(0, counts);
      if (plan_.part_count() > 1) visit(group + 1, counts);
    }
  }

  void count_states() {
    std::fill(counts_.begin(), counts_.end(), 0);
    for (const State state : states_below(plan_.state_count())) {
      count_by_part(block_.words(state).data(), std::identity(),
                    [&](std::size_t part, const LaneCounts& counts) {
                      add(counts, 1, counts_of(part, state));
                    });
    }
  }

  void count_moves(const Block::Reaction& reaction) {
    const NodeId* nodes = reaction.moves.nodes.get();
    const auto end_of = [&](NodeId place) {
      return std::lower_bound(nodes, nodes + reaction.moves.count, place) - nodes;
    };
    count_by_part(reaction.moves.words.get(), end_of,
                  [&](std::size_t part, const LaneCounts& counts) {
                    add(counts, -1, counts_of(part, reaction.from));
                    add(counts, 1, counts_of(part, reaction.to));
                  });
  }

  static void add(const LaneCounts& counts, int sign, std::uint32_t* __restrict totals) {
    for (std::uint32_t lane = 0; lane < lane_count; ++lane) totals[lane] += sign * counts[lane];
  }

  void note_peaks(std::uint32_t step, std::span<Outcomes::Row> rows) {
    LaneCounts infectious{};
    for (const State state : states_below(plan_.state_count())) {
      if (!plan_.process.model.infectious(state)) continue;
      const std::uint32_t* counts = counts_of(0, state);
      for (std::uint32_t lane = 0; lane < lane_count; ++lane) infectious[lane] += counts[lane];
    }
    for (std::size_t lane = 0; lane < rows.size(); ++lane) {
      if (infectious[lane] <= rows[lane].peak) continue;
      rows[lane].peak = infectious[lane];
      rows[lane].peak_time = step;
    }
  }

  void record_runs(Batch batch, Tally& tally, Outcomes& outcomes) {
    LaneCounts ever{};
    count_by_part(block_.ever_infected().data(), std::identity(),
                  [&](std::size_t part, const LaneCounts& counts) {
                    if (part == 0) return add(counts, 1, ever.data());
                    tally.ever_by_group[part - 1].add(std::span(counts).first(batch.count));
                  });
    for (std::uint32_t lane = 0; lane < batch.count; ++lane) {
      const std::size_t run = batch.first + lane;
      outcomes.rows[run].ever_infected = ever[lane];
      for (const State state : states_below(plan_.state_count())) {
        outcomes.finals[run * plan_.state_count() + state] = counts_of(0, state)[lane];
      }
    }
  }

  void record_nodes(Tally& tally) {
    std::vector<std::uint32_t> runs(layout_.node_at.size());
    for (const State state : states_below(plan_.state_count())) {
      count_bits(block_.words(state), runs.data());
      for (NodeId node = 0; node < runs.size(); ++node) {
        tally.ended_in(node, state) += runs[layout_.place_of[node]];
      }
    }
    count_bits(block_.ever_infected(), runs.data());
    for (NodeId node = 0; node < runs.size(); ++node) {
      tally.ever_infected(node) += runs[layout_.place_of[node]];
    }
  }

  const Plan& plan_;
  const Layout& layout_;
  Block block_;
  std::vector<std::uint32_t> counts_;  // [cell][lane]
};

class Lanes : public Engine {
 public:
  Lanes(const Plan& plan, const Control& control) : plan_(plan), layout_(plan, control) {}

  std::uint32_t batch_size() const override { return lane_count; }
  std::unique_ptr<Runner> runner() const override {
    return std::make_unique<LanesRunner>(plan_, layout_);
  }
  bool rebind(const Control& control) override {
    layout_.bind(plan_, control);
    return true;
  }

 private:
  const Plan& plan_;
  Layout layout_;
};

}  // namespace
}  // namespace netspread::lanes

namespace netspread {

std::unique_ptr<Engine> make_lanes(const Plan& plan, const Control& control) {
  return std::make_unique<lanes::Lanes>(plan, control);
}

double lanes_bytes(const Plan& plan, std::size_t threads) {
  constexpr std::size_t planes_per_sojourn = 6;
  const Process& process = plan.process;
  const std::size_t nodes = plan.network().node_count(), arcs = plan.network().out.arc_count();
  std::size_t shared = 8 * (arcs + nodes * (2 + process.spontaneous.size()));
  StateSet inducers = 0, induced = 0;
  for (const InducedTransition& transition : process.induced) {
    const bool by_node = lanes::goes_by_count(process, transition);
    shared += 8 * (by_node ? nodes : arcs);
    inducers |= only(transition.inducer);
    induced |= only(transition.from);
  }
  const std::size_t words = plan.state_count() * (plan.logged_runs > 0 ? 2 : 1) + 1 +
                            std::popcount(inducers & induced) + process.model.reactions.size() +
                            planes_per_sojourn * process.sojourns.size();
  const std::size_t counts = plan.state_count() + process.model.reactions.size() + 2;
  const std::size_t own =
      (words * nodes + (process.thresholds.drawn ? arcs : 0)) * sizeof(lanes::Word) +
      4 * counts * nodes;
  const std::size_t blocks = (plan.runs + lanes::lane_count - 1) / lanes::lane_count;
  return static_cast<double>(shared + std::min(threads, blocks) * own);
}

double lanes_work_per_step(const Plan& plan) {
  const Process& process = plan.process;
  const double nodes = plan.network().node_count();
  const double arcs = plan.network().out.arc_count();
  double work =
      1000 + 10 * nodes * static_cast<double>(process.spontaneous.size() + process.sojourns.size());
  if (process.model.dynamics == Dynamics::linear_threshold) work += 10 * nodes + 3 * arcs;
  for (const InducedTransition& transition : process.induced) {
    const bool by_count = lanes::goes_by_count(process, transition);
    work += by_count ? 25 * nodes + arcs : 5 * nodes + 10 * arcs;
  }
  return work;
}

}  // namespace netspread
