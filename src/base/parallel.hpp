// The only door to oneTBB, whose headers are slow to compile.
#pragma once

#include <cstddef>
#include <functional>

namespace netspread {

inline constexpr std::size_t max_threads = 1024;

/// Runs `work`, letting the parallel loops inside it use `threads` threads. 0 means one for each
/// core that the affinity mask and the CPU quota allow.
void with_threads(std::size_t threads, const std::function<void()>& work);

/// How many workers a parallel loop may use here.
std::size_t worker_count();

/// Calls body(index, worker) for each index below `count`, handing them out in order as workers
/// come free. No two calls at once share a `worker`, so it can index scratch space. If calls throw,
/// the exception of the lowest index is rethrown.
void parallel_for(std::size_t count, const std::function<void(std::size_t, std::size_t)>& body);

/// Calls `work` `count` times side by side. A thread whose call has returned helps with the
/// parallel loops inside the others. Call it while holding no lock.
void side_by_side(std::size_t count, const std::function<void()>& work);

}  // namespace netspread
