#pragma once

#include <filesystem>

namespace netspread {

/// Keeps other processes from writing to a result folder, and refuses if one is. The system lets go
/// if this process dies.
class FolderLock {
 public:
  /// With a `file` in the folder it locks that, which also holds across a network file system.
  explicit FolderLock(const std::filesystem::path& folder, const std::filesystem::path& file = {});
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

 private:
  int descriptor_;
};

}  // namespace netspread
