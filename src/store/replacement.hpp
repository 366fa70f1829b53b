// Puts a staged result in the place of a folder's earlier one, so that a kill can't mix the two.
//
// In the folder itself all old files go before a new one comes. summary.json, without which no
// reader accepts a folder, goes first and comes last. What a kill leaves undone can be finished.
//
// Meanwhile a stand-in takes the folder's name, if the system allows: a sibling with hard links to
// the new files and to the user's own, exchanged with the folder in one step. The two are exchanged
// back, so the folder keeps its owner, access lists and lock, and any shell that is in it.
#pragma once

#include <filesystem>
#include <string_view>

namespace netspread {

/// The files in which an unfinished study keeps its work start with this.
inline constexpr std::string_view progress_name = ".netspread-progress";

/// `staged` is a subfolder whose files are on the disk, with a scenario.toml that lists them. The
/// caller holds a FolderLock.
void replace_result(const std::filesystem::path& folder, const std::filesystem::path& staged);

/// Whether a new result is whole on the disk, but not all in its place.
bool is_half_replaced(const std::filesystem::path& folder);

/// Finishes what a killed replace_result() began, if anything. The caller holds a FolderLock.
void finish_replacing(const std::filesystem::path& folder);

}  // namespace netspread
