#include "simulate/batch_runner.hpp"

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

PartialEnsemble::Part cut_part(RunRange range, const Engine& engine, const Plan& plan,
                               const Outcomes& outcomes) {
  const std::uint32_t first = batch_start(range.first, engine, plan);
  const std::uint32_t end = batch_start(range.end, engine, plan);
  const auto slice = [&](const auto& list, std::size_t width) {
    const auto at = [&](std::size_t run) {
      return list.data() + std::min(run * width, list.size());
    };
    return std::vector(at(first), at(end));
  };
  return {range,
          first,
          slice(outcomes.rows, 1),
          slice(outcomes.finals, plan.state_count()),
          slice(outcomes.figures, outcomes.places.width),
          slice(outcomes.logs, 1),
          slice(outcomes.stationary, 1)};
}

void paste_part(const PartialEnsemble::Part& part, const Plan& plan, Outcomes& outcomes) {
  const auto fits = [&](const auto& slice, const auto& whole) {
    return slice.empty() || part.first_run + slice.size() <= whole.size();
  };
  if (part.first_run + part.rows.size() > plan.runs || !fits(part.logs, outcomes.logs) ||
      !fits(part.stationary, outcomes.stationary) ||
      part.finals.size() != part.rows.size() * plan.state_count() ||
      part.figures.size() != part.rows.size() * outcomes.places.width) {
    throw std::runtime_error("runs that were done elsewhere belong to another ensemble");
  }
  std::ranges::copy(part.rows, outcomes.rows.data() + part.first_run);
  std::ranges::copy(part.finals, outcomes.finals.data() + part.first_run * plan.state_count());
  std::ranges::copy(part.figures, outcomes.figures.data() + part.first_run * outcomes.places.width);
  const auto paste = [&](const auto& slice, auto& whole) {
    if (!slice.empty()) std::ranges::copy(slice, whole.data() + part.first_run);
  };
  paste(part.logs, outcomes.logs);
  paste(part.stationary, outcomes.stationary);
}

}  // namespace

void PartialEnsemble::merge(PartialEnsemble other) {
  for (Part& part : other.parts) {
    if (part.range.first == part.range.end) continue;
    const auto later = [&](const Part& each) { return each.range.end > part.range.first; };
    const auto place = std::ranges::find_if(parts, later);
    if (place != parts.end() && place->range.first < part.range.end) {
      throw std::logic_error("some runs would be counted twice");
    }
    parts.insert(place, std::move(part));
  }
  merge_tallies(tally, std::move(other.tally));
}

std::vector<RunRange> PartialEnsemble::gaps() const {
  std::vector<RunRange> missing;
  std::uint32_t covered = 0;
  for (const Part& part : parts) {
    if (covered < part.range.first) missing.push_back({covered, part.range.first});
    covered = part.range.end;
  }
  if (covered < max_runs) missing.push_back({covered, max_runs});
  return missing;
}

std::optional<Tally> BatchRunner::run_batches(const Engine& engine, const Plan& plan,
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

std::optional<Tally> BatchRunner::gather(const Engine& engine, const Plan& plan, Outcomes& outcomes,
                                         Control& control) {
  std::optional<Tally> tally = run_batches(engine, plan, outcomes, control);
  if (range != RunRange()) {
    done.merge({{cut_part(range, engine, plan, outcomes)}, std::move(tally)});
    if (!done.gaps().empty()) return std::nullopt;
    for (const PartialEnsemble::Part& part : done.parts) paste_part(part, plan, outcomes);
    tally = std::move(done.tally);
  }
  tally->complete(plan);
  return tally;
}

}  // namespace netspread
