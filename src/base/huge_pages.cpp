#include "base/huge_pages.hpp"

#include <memory>

#include "base/platform.hpp"

namespace netspread {
namespace {

void advise(void* start, std::size_t bytes, void (*advice)(void*, std::size_t)) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, start, bytes) == nullptr) return;
  advice(start, bytes - bytes % huge_page);
}

}  // namespace

void prefer_huge_pages(void* start, std::size_t bytes) {
  advise(start, bytes, platform::prefer_huge);
}

void release_pages(void* start, std::size_t bytes) {
  advise(start, bytes, platform::discard);
}

}  // namespace netspread
