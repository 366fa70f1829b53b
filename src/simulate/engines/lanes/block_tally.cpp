#include "simulate/engines/lanes/block_tally.hpp"
#include <algorithm>
#include <bit>
#include "simulate/engines/engine.hpp"
#include "simulate/engines/lanes/block.hpp"
#include "simulate/engines/lanes/population.hpp"
#include "simulate/plan.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread::lanes {
namespace {

/// Up to so many, going lane by lane beats a pass over all of them.
constexpr std::uint32_t few_lanes = 48;

}  // namespace

BlockTally::BlockTally(const Plan& plan, const Layout& layout)
    : census(plan, lane_count), plan_(plan), layout_(layout), curves_(plan, lane_count) {
  std::ranges::copy_if(states_below(plan.state_count()), std::back_inserter(infectious_),
                       [&](State state) { return plan.process.model.infectious(state); });
}

void BlockTally::start(Batch batch, Series* grid) {
  census = Census(plan_, lane_count);
  curves_.start(batch.count);
  batch_ = batch;
  grid_ = grid;
  step_ = 0;
  tick_ = 0;
  tick_time_ = plan_.detail >= Detail::curves ? 0 : HUGE_VAL;
  moved_ = untimed_ = unrecorded_ = Word::first_lanes(batch.count);
  with_timers_ = {};
  peaks_ = peak_steps_ = {};
  end_times_ = {};
}

/// Returns the lanes that have moves; or all, if the moves are many.
Word BlockTally::count_in(std::size_t part, const MoveList& list, std::span<const Word> words) {
  std::size_t lanes = words.size();
  for (std::size_t i = 0; lanes <= few_lanes && i < words.size(); ++i)
    lanes += words[i].count() - 1;
  if (lanes > few_lanes) {
    LaneCounts counts;
    count_lanes(words, counts);
    census.count_moves(part, list.from, list.to, counts.data());
    return Word::first_lanes(batch_.count);
  }
  Word moved{};
  for (const Word& word : words) {
    moved = moved | word;
    word.for_each_of_few(
        [&](std::uint32_t lane) { census.count_move(part, list.from, list.to, lane); });
  }
  return moved;
}

void BlockTally::count(const MoveList& list) {
  const Moves& moves = list.moves;
  const Word moved = count_in(0, list, {moves.words.get(), moves.count});
  moved_ = moved_ | moved;
  untimed_ = untimed_ | moved;
  if (plan_.part_count() == 1) return;
  const auto part_of = [&](std::size_t i) {
    return plan_.groups.of_node[layout_.node_at[moves.nodes[i]]] + 1;
  };
  for (std::size_t begin = 0, end = 0; begin < moves.count; begin = end) {
    const std::size_t part = part_of(begin);
    while (end < moves.count && part_of(end) == part) ++end;
    count_in(part, list, {&moves.words[begin], end - begin});
  }
}

void BlockTally::note_timers(std::uint32_t lane) {
  std::uint32_t present = 0;
  for (StateSet states = layout_.timed_states; states != 0; states &= states - 1)
    present += census.present(0, std::countr_zero(states))[lane];
  std::uint64_t& part = with_timers_.parts[lane / 64];
  part ^= ((part >> (lane % 64) & 1) ^ (present > 0 ? 1 : 0)) << (lane % 64);
}

Word BlockTally::with_timers() {
  if (layout_.timed_states != 0)
    std::exchange(untimed_, {}).for_each_of_few([&](std::uint32_t lane) { note_timers(lane); });
  return with_timers_;
}

void BlockTally::note_peaks() {
  if (!moved_.any()) return;
  const auto note_peak = [&](std::uint32_t lane) {
    std::uint32_t infectious = 0;
    for (const State state : infectious_) infectious += census.present(0, state)[lane];
    peak_steps_[lane] = infectious > peaks_[lane] ? step_ : peak_steps_[lane];
    peaks_[lane] = std::max(peaks_[lane], infectious);
  };
  moved_.count() > few_lanes ? moved_.for_each_lane(note_peak) : moved_.for_each_of_few(note_peak);
  note_change(std::exchange(moved_, {}));
}

void BlockTally::record_curves() {
  if (unrecorded_.count() > few_lanes) {
    curves_.record(tick_, census);
  } else {
    unrecorded_.for_each_of_few(
        [&](std::uint32_t lane) { curves_.record_lane(tick_, census, lane); });
  }
  unrecorded_ = {};
}

void BlockTally::advance(std::uint32_t next) {
  if (next == step_) return;  // Its policies are still to act.
  note_peaks();
  step_ = next;
  if (next <= tick_time_) return;
  if (unrecorded_.any()) record_curves();
  const auto every = static_cast<std::uint32_t>(plan_.every);
  const std::uint32_t tick = (next + every - 1) / every;
  grid_->reach(tick);
  tick_ = grid_->next_kept(tick);
  tick_time_ = plan_.time_of(tick_);
}

void BlockTally::finish(const Block& block, Tally& tally, Outcomes& outcomes) {
  note_peaks();
  LaneCounts ever{};
  for (std::size_t group = 0, begin = 0; group < tally.ever_by_group.size(); ++group) {
    const std::size_t end = layout_.group_ends[group];
    if (end == begin) continue;
    count_lanes(block.ever_infected().subspan(begin, end - begin), ever);
    tally.ever_by_group[group].add(std::span(ever).first(batch_.count));
    begin = end;
  }
  count_lanes(block.ever_infected(), ever);
  const auto rows = std::span(outcomes.rows).subspan(batch_.first, batch_.count);
  for (std::uint32_t lane = 0; lane < batch_.count; ++lane) {
    rows[lane] = {ever[lane], peaks_[lane], static_cast<double>(peak_steps_[lane]),
                  end_times_[lane]};
    outcomes.record_counts(plan_, batch_.first + lane, census, lane);
  }
  if (plan_.detail >= Detail::curves) {
    record_curves();
    curves_.finish(rows, tally);
  }
  if (plan_.detail == Detail::nodes) record_nodes(block, tally);
}

void BlockTally::record_nodes(const Block& block, Tally& tally) {
  const std::size_t size = layout_.node_at.size(), states = plan_.state_count();
  std::vector<std::uint32_t> runs((states + 1) * size);
  for (const State state : states_below(states))
    count_bits(block.population().words[state], &runs[state * size]);
  count_bits(block.ever_infected(), &runs[states * size]);
  for (NodeId place = 0; place < size; ++place) {
    const NodeId node = layout_.node_at[place];
    for (const State state : states_below(states))
      tally.ended_in(node, state) += runs[state * size + place];
    tally.ever_infected(node) += runs[states * size + place];
    tally.add_infection_time(node, block.infection_steps()[place]);
  }
}

}  // namespace netspread::lanes
