// The entry point for libFuzzer. FUZZ_TARGET chooses the reader; see scripts/fuzz.
#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#include "fuzz/targets.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  static const char* const target = std::getenv("FUZZ_TARGET");
  static const int file = ::memfd_create("input", 0);
  if (::ftruncate(file, 0) != 0 || ::pwrite(file, bytes, size, 0) != static_cast<ssize_t>(size)) {
    std::abort();
  }
  netspread::test::read_or_refuse(target == nullptr ? "auto" : target,
                                  "/proc/self/fd/" + std::to_string(file));
  return 0;
}
