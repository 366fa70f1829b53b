#include "store/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "base/error.hpp"

namespace netspread {
namespace {

[[noreturn]] void refuse_second_writer(const std::filesystem::path& folder) {
  refuse("--out: another process is writing to {}; wait for it, or choose another folder",
         folder.string());
}

bool is_still_at(int descriptor, const std::filesystem::path& path) {
  struct stat opened {};
  struct stat named {};
  return ::fstat(descriptor, &opened) == 0 && ::stat(path.c_str(), &named) == 0 &&
         opened.st_dev == named.st_dev && opened.st_ino == named.st_ino;
}

}  // namespace

bool lock_descriptor(int descriptor, const std::filesystem::path& folder) {
  if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0) return true;
  if (errno == EWOULDBLOCK || errno == EACCES) refuse_second_writer(folder);  // SMB says EACCES.
  return false;
}

std::string no_locks_note(const std::filesystem::path& folder) {
  return fmt::format(
      "the file system of {} has no locks, so nothing keeps two commands from writing there at "
      "once; start only one",
      folder.string());
}

FolderLock::FolderLock(const std::filesystem::path& folder)
    : descriptor_(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)) {
  held_ = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
  // What was opened may have been another writer's stand-in, which has left since.
  if (held_ ? is_still_at(descriptor_, folder) : errno != EWOULDBLOCK) return;
  ::close(descriptor_);
  refuse_second_writer(folder);
}

bool FolderLock::is_on(const std::filesystem::path& folder) const {
  return is_still_at(descriptor_, folder);
}

FolderLock::~FolderLock() {
  ::flock(descriptor_, LOCK_UN);  // Closing is not enough if a forked child has a copy.
  ::close(descriptor_);
}

}  // namespace netspread
