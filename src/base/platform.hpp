// The calls that only Linux has, and what stands in for each elsewhere. With the CMake option
// NETSPREAD_PORTABLE, Linux takes the stand-ins too, so that they can be tested.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <vector>

namespace netspread::platform {

/// For each of so many processors, whether this process may run on it. Nothing if that is unknown.
std::optional<std::vector<bool>> affinity(std::size_t processors);

/// Swaps two names in one step. False if the system or the file system can't.
bool exchange(const std::filesystem::path& one, const std::filesystem::path& other);

/// Waits until a file's content is on the disk. False on failure, with `errno` set.
bool sync_content(int descriptor);

// Hints about whole pages, which a system may ignore.
void prefer_huge(void* start, std::size_t bytes);
void discard(void* start, std::size_t bytes);

}  // namespace netspread::platform
