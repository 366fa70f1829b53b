#include "report/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

#include "base/error.hpp"

namespace netspread {

FolderLock::FolderLock(const std::filesystem::path& folder, const std::filesystem::path& file)
    : descriptor_(file.empty() ? ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)
                               : ::open(file.c_str(), O_RDWR | O_CLOEXEC)) {
  if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    ::close(descriptor_);
    refuse("--out: another process is writing to {}; wait for it, or choose another folder",
           folder.string());
  }
}

FolderLock::~FolderLock() {
  ::flock(descriptor_, LOCK_UN);  // Closing is not enough if a forked child has a copy.
  ::close(descriptor_);
}

}  // namespace netspread
