#include "store/replacement.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <optional>
#include <tuple>
#include <vector>

#include "base/platform.hpp"
#include "formats/io/output_file.hpp"
#include "store/folder_lock.hpp"
#include "store/scenario_writer.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

// Both count as leftovers of an OutputFile, so no check takes them for a user's.
constexpr std::string_view ready_name = ".netspread-part-ready";
constexpr std::string_view probe_name = ".netspread-part-probe";

/// Listed first, as a folder that changes while it is read may skip a name.
std::vector<fs::path> entries_of(const fs::path& folder) {
  return {fs::directory_iterator(folder), fs::directory_iterator()};
}

bool is_real_folder(const fs::path& path) {
  std::error_code unknown;
  return fs::is_directory(fs::symlink_status(path, unknown));
}

bool is_listed(const Record& record, const fs::path& file) {
  return std::ranges::count(record.files, file.filename().string()) > 0 && !is_real_folder(file);
}

/// Keeps the steps in order across a power cut. Not every file system can.
void sync_folder(const fs::path& folder) {
  const int descriptor = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  ::fsync(descriptor);
  ::close(descriptor);
}

/// Leaves scenario.toml, which lists every file of a result that is there, wherever a kill falls.
void remove_listed_files(const fs::path& folder) {
  const Record record = recorded_in(folder);
  if (is_listed(record, folder / "summary.json")) fs::remove(folder / "summary.json");
  for (const fs::path& file : entries_of(folder)) {
    if (is_listed(record, file) && file.filename() != "scenario.toml") fs::remove(file);
  }
}

/// Can be stopped anywhere, and called again.
void move_ready_files(const fs::path& folder) {
  const fs::path ready = folder / ready_name;
  const auto move_in = [&](const fs::path& name) { fs::rename(ready / name, folder / name); };
  if (fs::exists(ready / "scenario.toml")) {
    remove_listed_files(folder);
    sync_folder(folder);
    move_in("scenario.toml");
  }
  for (const fs::path& file : entries_of(ready)) {
    if (file.filename() != "summary.json") move_in(file.filename());
  }
  if (fs::exists(ready / "summary.json")) move_in("summary.json");
  fs::remove(ready);
  sync_folder(folder);
}

void replace_in_place(const fs::path& folder, const fs::path& staged_name) {
  sync_folder(folder / staged_name);
  fs::rename(folder / staged_name, folder / ready_name);
  move_ready_files(folder);
}

fs::path stand_in_for(const fs::path& folder) {
  return folder.parent_path() / (".netspread-swap-" + folder.filename().string());
}

/// Asked before any link is made, as network file systems are loath to remove links to open files.
bool can_exchange_in(const fs::path& folder) {
  const fs::path probe = folder / probe_name;
  fs::create_directories(probe / "a");
  fs::create_directory(probe / "b");
  const bool can = platform::exchange(probe / "a", probe / "b");
  fs::remove_all(probe);
  return can;
}

void make_folder_like(const fs::path& model, const fs::path& copy) {
  struct stat status {};
  if (::stat(model.c_str(), &status) != 0 || ::mkdir(copy.c_str(), S_IRWXU) != 0) {
    throw fs::filesystem_error("cannot make", copy, {errno, std::generic_category()});
  }
  // Only root may give it away, but any member may keep the group.
  if (::chown(copy.c_str(), status.st_uid, status.st_gid) != 0) {
    std::ignore = ::chown(copy.c_str(), ::geteuid(), status.st_gid);
  }
  fs::permissions(copy, static_cast<fs::perms>(status.st_mode) & fs::perms::mask);
}

void link_tree(const fs::path& from, const fs::path& to) {
  if (!is_real_folder(from)) return fs::create_hard_link(from, to);
  make_folder_like(from, to);
  for (const fs::path& entry : entries_of(from)) link_tree(entry, to / entry.filename());
}

void fill_stand_in(const fs::path& stand_in, const fs::path& folder, const fs::path& staged) {
  link_tree(staged / "scenario.toml", stand_in / "scenario.toml");  // It tells what is ours.
  for (const fs::path& file : entries_of(staged)) {
    if (file.filename() != "scenario.toml") link_tree(file, stand_in / file.filename());
  }
  const Record earlier = recorded_in(folder);
  for (const fs::path& entry : entries_of(folder)) {
    if (is_listed(earlier, entry) || OutputFile::is_leftover(entry)) continue;
    if (!fs::exists(staged / entry.filename())) link_tree(entry, stand_in / entry.filename());
  }
  sync_folder(stand_in);
}

/// Removes a user's file from a stand-in. One that was saved between the exchanges has no other
/// link, and goes `home` unless a later one is there.
void give_back(const fs::path& entry, const fs::path& home) {
  struct stat here {};
  struct stat there {};
  if (::lstat(entry.c_str(), &here) != 0) return;
  const auto time = [](const struct stat& of) {
#ifdef __APPLE__
    return std::tie(of.st_mtimespec.tv_sec, of.st_mtimespec.tv_nsec);
#else
    return std::tie(of.st_mtim.tv_sec, of.st_mtim.tv_nsec);
#endif
  };
  if (S_ISDIR(here.st_mode)) {
    for (const fs::path& inner : entries_of(entry)) give_back(inner, home / inner.filename());
  } else if (here.st_nlink == 1 &&
             (::lstat(home.c_str(), &there) != 0 || time(there) < time(here))) {
    fs::create_directories(home.parent_path());
    fs::rename(entry, home);
  }
  fs::remove(entry);
}

/// In a shared parent such as /tmp, anybody could have made a folder of that name.
bool is_own_stand_in(const fs::path& stand_in, const fs::path& folder) {
  struct stat found {};
  struct stat own {};
  return ::lstat(stand_in.c_str(), &found) == 0 && S_ISDIR(found.st_mode) &&
         ::stat(folder.c_str(), &own) == 0 &&
         (found.st_uid == own.st_uid || found.st_uid == ::geteuid());
}

/// After a kill this may be the former folder, whose place the stand-in then keeps.
void clear_stand_in(const fs::path& folder) {
  const fs::path stand_in = stand_in_for(folder);
  if (!is_own_stand_in(stand_in, folder)) return;
  try {
    remove_listed_files(stand_in);
    fs::remove(stand_in / "scenario.toml");
    for (const fs::path& entry : entries_of(stand_in)) {
      if (OutputFile::is_leftover(entry) || entry.filename().string().starts_with(progress_name)) {
        fs::remove_all(entry);
      } else {
        give_back(entry, folder / entry.filename());
      }
    }
    fs::remove(stand_in);
  } catch (const fs::filesystem_error&) {
    return;  // The folder is sound without this, and the next writer tries again.
  }
}

/// A kill would leave the user's shell in the hidden folder.
bool holds_working_folder(const fs::path& folder) {
  std::error_code unknown;
  const fs::path working = fs::current_path(unknown);
  return std::ranges::mismatch(folder, working).in1 == folder.end();
}

/// False for a mount point, under a parent that can't be written, and on a file system that lacks
/// hard links or the exchange.
bool bring_in_stand_in(const fs::path& folder, const fs::path& staged,
                       std::optional<FolderLock>& lock) {
  if (holds_working_folder(folder)) return false;
  const fs::path stand_in = stand_in_for(folder);
  try {
    make_folder_like(folder, stand_in);
    lock.emplace(stand_in);
    if (!can_exchange_in(stand_in)) return false;
    fill_stand_in(stand_in, folder, staged);
  } catch (const fs::filesystem_error&) {
    return false;
  }
  return platform::exchange(stand_in, folder);
}

}  // namespace

void replace_result(const fs::path& folder, const fs::path& staged) {
  const fs::path real = fs::canonical(folder);  // The exchange would move a link, not its target.
  const fs::path name = staged.filename();
  std::optional<FolderLock> lock;  // of the stand-in, which is what a second writer may find
  if (entries_of(staged).size() > 1 && bring_in_stand_in(real, real / name, lock)) {
    sync_folder(real.parent_path());
    replace_in_place(stand_in_for(real), name);
    platform::exchange(stand_in_for(real), real);  // If this fails, the stand-in stays for good.
    sync_folder(real.parent_path());
  } else {
    replace_in_place(real, name);
  }
  clear_stand_in(real);
}

bool is_half_replaced(const fs::path& folder) {
  return is_real_folder(folder / ready_name);
}

void finish_replacing(const fs::path& folder) {
  if (is_half_replaced(folder)) move_ready_files(folder);
  clear_stand_in(fs::canonical(folder));
}

}  // namespace netspread
