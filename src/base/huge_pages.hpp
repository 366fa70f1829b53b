#pragma once

#include <cstddef>
#include <vector>

namespace netspread {

/// Only a hint, which small blocks and some systems ignore.
void prefer_huge_pages(void* start, std::size_t bytes);

/// Gives the whole pages of a block back to the system. What they held is lost.
void release_pages(void* start, std::size_t bytes);

/// Zeros, for an array that is read at random: on a large network, looking up its pages costs as
/// much as reading them.
template <typename Item>
std::vector<Item> on_huge_pages(std::size_t size) {
  std::vector<Item> items;
  items.reserve(size);
  prefer_huge_pages(items.data(), size * sizeof(Item));
  items.resize(size);
  return items;
}

}  // namespace netspread
