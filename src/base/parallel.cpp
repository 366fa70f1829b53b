#include "base/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <algorithm>
#include <atomic>
#include <exception>
#include <mutex>
#include <optional>

#include "base/cores.hpp"

#ifdef NETSPREAD_RACES
#include <sanitizer/tsan_interface.h>
#include <cmath>
#endif

namespace netspread {
namespace {

/// A task group whose ordering the thread sanitizer can see.
class TaskGroup {
 public:
  template <typename Task>
  void run(Task task) {
    release(&started_);
    group_.run([this, task] {
      acquire(&started_);
      task();
      release(&ended_);
    });
  }
  void wait() {
    group_.wait();
    acquire(&ended_);
  }

 private:
#ifdef NETSPREAD_RACES
  static void acquire(void* mark) {
    __tsan_acquire(mark);
  }
  static void release(void* mark) {
    __tsan_release(mark);
  }
#else
  static void acquire(void* /*mark*/) {}
  static void release(void* /*mark*/) {}
#endif

  tbb::task_group group_;
  char started_ = 0, ended_ = 0;
};

}  // namespace

void with_threads(std::size_t threads, const std::function<void()>& work) {
  const auto cores = static_cast<std::size_t>(tbb::info::default_concurrency());
  std::optional<tbb::global_control> more_than_cores;
  if (threads > cores) {
    more_than_cores.emplace(tbb::global_control::max_allowed_parallelism, threads);
  }
  static const double quota = std::ceil(cpu_quota().cores);  // TBB may heed only the affinity.
  if (threads == 0) threads = static_cast<std::size_t>(std::min(static_cast<double>(cores), quota));
  tbb::task_arena(static_cast<int>(threads)).execute(work);
}

std::size_t worker_count() {
  return static_cast<std::size_t>(tbb::this_task_arena::max_concurrency());
}

void parallel_for(std::size_t count, const std::function<void(std::size_t, std::size_t)>& body) {
  std::atomic<std::size_t> next = 0;
  std::mutex mutex;
  std::exception_ptr failure;
  std::size_t failed_index = count;
  const auto work = [&](std::size_t worker) {
    for (std::size_t index = next++; index < count; index = next++) {
      try {
        body(index, worker);
      } catch (...) {
        const std::lock_guard lock(mutex);
        if (index < failed_index) failure = std::current_exception();
        failed_index = std::min(index, failed_index);
        next = count;
      }
    }
  };
  // Isolated, so that a thread that waits here while holding a lock takes no outside task.
  tbb::this_task_arena::isolate([&] {
    TaskGroup group;
    for (std::size_t worker = 1; worker < std::min(count, worker_count()); ++worker) {
      group.run([&work, worker] { work(worker); });
    }
    work(0);
    group.wait();
  });
  if (failure) std::rethrow_exception(failure);
}

void side_by_side(std::size_t count, const std::function<void()>& work) {
  std::mutex mutex;
  std::exception_ptr failure;
  // Caught here, as TBB would cancel the loops inside the other calls and leave them half done.
  const auto guarded = [&] {
    try {
      work();
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
    }
  };
  TaskGroup group;
  for (std::size_t call = 1; call < count; ++call) group.run(guarded);
  guarded();
  group.wait();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace netspread
