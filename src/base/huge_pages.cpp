#include "base/huge_pages.hpp"

#include <sys/mman.h>

#include <memory>

namespace netspread {
namespace {

void advise(void* start, std::size_t bytes, int advice) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, start, bytes) == nullptr) return;
  ::madvise(start, bytes - bytes % huge_page, advice);
}

}  // namespace

void prefer_huge_pages(void* start, std::size_t bytes) {
  advise(start, bytes, MADV_HUGEPAGE);
}

void release_pages(void* start, std::size_t bytes) {
  advise(start, bytes, MADV_DONTNEED);
}

}  // namespace netspread
