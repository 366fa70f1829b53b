#include "simulate/sharing.hpp"

#include <algorithm>
#include <memory>
#include <mutex>
#include <stdexcept>

#include "base/parallel.hpp"

namespace netspread {
namespace {

struct BatchWorker {
  std::unique_ptr<Runner> runner;
  Tally tally;
};

void merge_tallies(std::optional<Tally>& into, std::optional<Tally> from) {
  if (into && from) into->merge(std::move(*from));
  if (!into) into = std::move(from);
}

/// The first run of the first batch that starts at `run` or later, or else the number of runs.
std::uint32_t batch_start(std::uint32_t run, const Engine& engine, const Plan& plan) {
  const std::uint32_t size = engine.batch_size();
  return std::min((run + size - 1) / size * size, plan.runs);
}

Share::Stretch cut_stretch(RunRange range, const Engine& engine, const Plan& plan,
                           const Outcomes& outcomes) {
  const std::uint32_t first = batch_start(range.first, engine, plan);
  const std::uint32_t end = batch_start(range.end, engine, plan);
  const auto part = [&](const auto& list, std::size_t width) {
    const auto at = [&](std::size_t run) {
      return list.data() + std::min(run * width, list.size());
    };
    return std::vector(at(first), at(end));
  };
  return {range,
          first,
          part(outcomes.rows, 1),
          part(outcomes.finals, plan.state_count()),
          part(outcomes.logs, 1),
          part(outcomes.stationary, 1)};
}

void paste_stretch(const Share::Stretch& stretch, const Plan& plan, Outcomes& outcomes) {
  const auto fits = [&](const auto& part, const auto& whole) {
    return part.empty() || stretch.first_run + part.size() <= whole.size();
  };
  if (stretch.first_run + stretch.rows.size() > plan.runs || !fits(stretch.logs, outcomes.logs) ||
      !fits(stretch.stationary, outcomes.stationary) ||
      stretch.finals.size() != stretch.rows.size() * plan.state_count()) {
    throw std::runtime_error("runs that were done elsewhere belong to another ensemble");
  }
  std::ranges::copy(stretch.rows, outcomes.rows.data() + stretch.first_run);
  std::ranges::copy(stretch.finals,
                    outcomes.finals.data() + stretch.first_run * plan.state_count());
  const auto paste = [&](const auto& part, auto& whole) {
    if (!part.empty()) std::ranges::copy(part, whole.data() + stretch.first_run);
  };
  paste(stretch.logs, outcomes.logs);
  paste(stretch.stationary, outcomes.stationary);
}

}  // namespace

void Share::merge(Share other) {
  for (Stretch& stretch : other.stretches) {
    if (stretch.range.first == stretch.range.end) continue;
    const auto later = [&](const Stretch& each) { return each.range.end > stretch.range.first; };
    const auto place = std::ranges::find_if(stretches, later);
    if (place != stretches.end() && place->range.first < stretch.range.end) {
      throw std::logic_error("some runs would be counted twice");
    }
    stretches.insert(place, std::move(stretch));
  }
  merge_tallies(tally, std::move(other.tally));
}

std::vector<RunRange> Share::gaps() const {
  std::vector<RunRange> missing;
  std::uint32_t covered = 0;
  for (const Stretch& stretch : stretches) {
    if (covered < stretch.range.first) missing.push_back({covered, stretch.range.first});
    covered = stretch.range.end;
  }
  if (covered < max_runs) missing.push_back({covered, max_runs});
  return missing;
}

std::optional<Tally> Sharing::run_batches(const Engine& engine, const Plan& plan,
                                          Outcomes& outcomes, Control& control) {
  const std::uint32_t size = engine.batch_size();
  const std::uint32_t first = batch_start(range.first, engine, plan);
  const std::uint32_t end = batch_start(range.end, engine, plan);
  std::vector<std::unique_ptr<BatchWorker>> workers(worker_count());

  // Stopping costs another set-up, and threads that wait for the last batch. Keep both small.
  const auto elapsed = [&] { return std::chrono::duration<double>(Clock::now() - made_).count(); };
  const double deadline = seconds == 0 ? 0 : std::max(seconds, 100 * elapsed());
  const std::size_t least_runs = size * (1 + 16 * (workers.size() - 1));
  std::mutex mutex;
  std::uint32_t next = first;
  const auto claim = [&]() -> std::optional<Batch> {
    const std::lock_guard lock(mutex);
    if (next - first >= least_runs && elapsed() > deadline) return std::nullopt;
    const Batch batch{next, std::min(size, end - next)};
    next += batch.count;
    return batch;
  };

  control.begin("Simulating", plan.runs);
  control.advance(first);
  parallel_for((end - first + size - 1) / size, [&](std::size_t /*index*/, std::size_t slot) {
    const auto batch = claim();
    if (!batch) return;
    auto& worker = workers[slot];
    if (!worker) worker = std::make_unique<BatchWorker>(BatchWorker{engine.runner(), Tally(plan)});
    worker->runner->run(*batch, worker->tally, outcomes, control);
    control.advance(batch->count);
  });
  if (next < end) range.end = next;
  std::optional<Tally> total;
  for (const auto& worker : workers) {
    if (worker) merge_tallies(total, std::move(worker->tally));
  }
  return total;
}

Tally Sharing::gather(const Engine& engine, const Plan& plan, Outcomes& outcomes,
                      Control& control) {
  std::optional<Tally> tally = run_batches(engine, plan, outcomes, control);
  if (range != RunRange()) {
    share.merge({{cut_stretch(range, engine, plan, outcomes)}, std::move(tally)});
    if (!share.gaps().empty()) throw Unfinished();
    for (const Share::Stretch& stretch : share.stretches) paste_stretch(stretch, plan, outcomes);
    tally = std::move(share.tally);
  }
  tally->complete(plan);
  return std::move(*tally);
}

}  // namespace netspread
