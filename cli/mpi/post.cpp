#include "post.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <thread>
#include <vector>

#include "base/cores.hpp"

namespace netspread::cli {
namespace {

// MPI counts in int, so a letter goes in pages, of which the last is not full.
constexpr std::size_t page_bytes = std::size_t{1} << 30;

std::size_t cores_of_this_rank() {
  MPI_Comm machine = MPI_COMM_NULL;
  int neighbours = 1;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &neighbours);
  const CpuAllowance own = cpu_allowance();
  std::vector<CpuAllowance> all(neighbours);
  MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, machine);
  MPI_Comm_free(&machine);
  return share_of_cores(own, all);
}

}  // namespace

Post::Post(int& count, char**& words) {
  int provided = 0;
  MPI_Init_thread(&count, &words, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
  cores_ = cores_of_this_rank();
}

Post::~Post() {
  // Most ranks are here while the first still writes the result, and MPI_Finalize would spin.
  MPI_Request all_here = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &all_here);
  int done = 0;
  for (unsigned idle = 0; done == 0; ++idle) {
    std::this_thread::sleep_for(pause_after(idle));
    MPI_Test(&all_here, &done, MPI_STATUS_IGNORE);
  }
  MPI_Finalize();
}

void Post::send(int rank, const std::string& bytes) const {
  for (std::size_t at = 0; at <= bytes.size(); at += page_bytes) {
    const auto size = static_cast<int>(std::min(page_bytes, bytes.size() - at));
    MPI_Send(bytes.data() + at, size, MPI_BYTE, rank, 0, MPI_COMM_WORLD);
  }
}

std::optional<Post::Letter> Post::look() const {
  int arrived = 0;
  MPI_Status status;
  // Open MPI takes messages in after it has looked, so the first look can miss one.
  for (int turn = 0; turn < 2 && arrived == 0; ++turn) {
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &arrived, &status);
  }
  if (arrived == 0) return std::nullopt;
  Letter letter{status.MPI_SOURCE, ""};
  for (int size = page_bytes; size == page_bytes;) {
    MPI_Probe(letter.sender, 0, MPI_COMM_WORLD, &status);
    MPI_Get_count(&status, MPI_BYTE, &size);
    const std::size_t at = letter.bytes.size();
    letter.bytes.resize(at + size);
    MPI_Recv(letter.bytes.data() + at, size, MPI_BYTE, letter.sender, 0, MPI_COMM_WORLD, &status);
  }
  return letter;
}

Post::Letter Post::wait() const {
  for (unsigned idle = 0;; ++idle) {
    if (auto letter = look()) return std::move(*letter);
    std::this_thread::sleep_for(pause_after(idle));
  }
}

void Post::abort(int status) const {
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

std::chrono::microseconds pause_after(unsigned idle_turns) {
  return std::chrono::microseconds(50 * std::min(idle_turns, 40U));
}

}  // namespace netspread::cli
