#pragma once

#include <filesystem>
#include <string>

namespace netspread {

/// Keeps other processes from writing to a result folder, and refuses if one is. The system lets go
/// if this process dies.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  ~FolderLock();
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;

  /// False if the file system has no locks.
  bool held() const { return held_; }
  /// False once the folder was removed, or another has taken its name.
  bool is_on(const std::filesystem::path& folder) const;

 private:
  int descriptor_ = -1;
  bool held_ = false;
};

/// Locks an open file of `folder`, which unlike a FolderLock holds across a network file system.
/// Refuses if another process has it, and returns false if there are no locks.
bool lock_descriptor(int descriptor, const std::filesystem::path& folder);

std::string no_locks_note(const std::filesystem::path& folder);

}  // namespace netspread
