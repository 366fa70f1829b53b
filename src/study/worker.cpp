#include "study/worker.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <new>

#include "base/packing.hpp"
#include "base/parallel.hpp"
#include "base/version.hpp"
#include "commands/command.hpp"

namespace netspread {

Worker::Worker(std::string_view brief, Memory memory) : memory_(std::move(memory)) {
  Unpacker unpacker(brief);
  if (const auto wanted = unpacker.next<std::string>(); wanted != version()) {
    refuse("a worker has netspread {}, not {}; install the same everywhere", version(), wanted);
  }
  study_ = unpacker.next<Study>();
  sweeps_policies_ = sweeps_policies(study_);
}

std::string Worker::brief_for(const Study& study) {
  return pack(version()) + pack(study);
}

std::optional<Output> Worker::run_point(Point point, Task& task, Attempt& attempt, Control& control,
                                        Prepared* prepared) {
  BatchRunner batches;
  batches.range = task.range;
  batches.seconds = task.seconds;
  if (task.points.size() == 1) batches.done = std::move(task.share);
  Request request(study_.options_at(point), control);
  request.memory = &memory_;
  request.defaults = study_.defaults;
  if (study_.overwrite && study_.command == "generate") request.record("overwrite", "true");
  request.batches = &batches;
  if (prepared != nullptr) {
    request.simulator = &prepared->simulator;
    request.wants_nodes = std::ranges::count(study_.keep, "nodes") > 0;
  }
  PointResult result;
  request.loader = [&](Request& job) {
    auto network = job.use_held_network();
    if (!network) network = networks_.load(job);
    if (prepared != nullptr && prepared->network != network) {
      prepared->simulator.release_plan();
      prepared->network = network;
    }
    result.network_notes = job.warnings.lines();
    return network;
  };
  std::optional<Output> output = run_command_here(find_command(study_.command), request);
  if (request.unfinished) {
    output.reset();
    attempt.share = std::move(batches.done);
  } else {
    const auto& notes = request.warnings.lines();
    result.notes.assign(notes.begin() + std::ssize(result.network_notes), notes.end());
    attempt.result = std::move(result);
  }
  for (const InputFile& input : request.inputs) attempt.inputs.push_back({input});
  return output;
}

Attempt Worker::try_point(Point point, Task& task, Prepared& prepared, const Control& control) {
  const auto failed = [](const char* cause) { return Attempt{PointResult{cause}}; };
  try {
    Control own(&control);
    Attempt attempt;
    if (const auto output =
            run_point(point, task, attempt, own, study_.is_sweep() ? &prepared : nullptr)) {
      attempt.result->sheets = sheets_of(*output, study_, sweeps_policies_);
    }
    return attempt;
  } catch (const Interrupted&) {
    throw;
  } catch (const std::bad_alloc&) {
    return failed("out of memory");
  } catch (const std::exception& error) {
    return failed(error.what());
  }
}

Reply Worker::work(Task task, const Control& control) {
  const auto start = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  };
  Reply reply{std::vector<Attempt>(task.points.size())};
  std::atomic<std::size_t> next = 0;
  side_by_side(std::min(task.points.size(), worker_count()), [&] {
    Prepared prepared;
    for (std::size_t i = next++; i < task.points.size(); i = next++) {
      reply.attempts[i] = try_point(task.points[i], task, prepared, control);
      if (elapsed() > task.seconds / 2) return;
    }
  });
  reply.seconds = elapsed();
  return reply;
}

std::string Worker::work(std::string_view task, std::size_t threads, const Control& control) {
  Reply reply;
  with_threads(threads, [&] { reply = work(unpack<Task>(task), control); });
  return pack(reply);
}

}  // namespace netspread
