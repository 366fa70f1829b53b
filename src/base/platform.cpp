#include "base/platform.hpp"

#include <fcntl.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdio>

namespace netspread::platform {

#if defined(__linux__) && !defined(NETSPREAD_PORTABLE)

std::optional<std::vector<bool>> affinity(std::size_t processors) {
  std::vector<cpu_set_t> mask(processors / CPU_SETSIZE + 1);
  const std::size_t bytes = mask.size() * sizeof(cpu_set_t);
  if (::sched_getaffinity(0, bytes, mask.data()) != 0) return std::nullopt;
  std::vector<bool> allowed(processors);
  for (std::size_t cpu = 0; cpu < processors; ++cpu)
    allowed[cpu] = CPU_ISSET_S(cpu, bytes, mask.data());
  return allowed;
}

bool exchange([[maybe_unused]] const std::filesystem::path& one,
              [[maybe_unused]] const std::filesystem::path& other) {
#ifdef RENAME_EXCHANGE
  return ::renameat2(AT_FDCWD, one.c_str(), AT_FDCWD, other.c_str(), RENAME_EXCHANGE) == 0;
#else
  return false;  // The C library is too old to offer it.
#endif
}

bool sync_content(int descriptor) {
  return ::fdatasync(descriptor) == 0;
}

void prefer_huge(void* start, std::size_t bytes) {
  ::madvise(start, bytes, MADV_HUGEPAGE);
}

void discard(void* start, std::size_t bytes) {
  ::madvise(start, bytes, MADV_DONTNEED);
}

#else

std::optional<std::vector<bool>> affinity(std::size_t /*processors*/) {
  return std::nullopt;
}

bool exchange(const std::filesystem::path& /*one*/, const std::filesystem::path& /*other*/) {
  return false;
}

bool sync_content(int descriptor) {
  return ::fsync(descriptor) == 0;
}

void prefer_huge(void* /*start*/, std::size_t /*bytes*/) {}

void discard(void* start, std::size_t bytes) {
  ::posix_madvise(start, bytes, POSIX_MADV_DONTNEED);
}

#endif

}  // namespace netspread::platform
