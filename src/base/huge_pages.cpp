#include "base/huge_pages.hpp"

#include <sys/mman.h>

#include <memory>

namespace netspread {

void prefer_huge_pages(void* start, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, start, bytes) == nullptr) return;
  ::madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
}

}  // namespace netspread
