#include "formats/io/output_file.hpp"

#include <unistd.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <algorithm>
#include <cerrno>
#include <fstream>
#include <system_error>
#include <tuple>
#include <utility>

#include "base/error.hpp"
#include "base/random.hpp"

namespace netspread {
namespace {

constexpr std::string_view hidden_prefix = ".netspread-part-";

/// A new file, which no more people can read than could read `model`, if there is one.
std::FILE* create_like(const std::filesystem::path& path, const std::filesystem::path& model) {
  struct stat old {};
  const bool has_model = ::stat(model.c_str(), &old) == 0 && S_ISREG(old.st_mode);
  const int descriptor =
      ::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, has_model ? 0600 : 0666);
  if (descriptor < 0) return nullptr;
  if (has_model) {
    // Only root may give it away. If it can't keep the group either, the new group gets nothing.
    const bool has_group = ::fchown(descriptor, old.st_uid, old.st_gid) == 0 ||
                           ::fchown(descriptor, ::geteuid(), old.st_gid) == 0;
    std::ignore = ::fchmod(descriptor, old.st_mode & (has_group ? 0777 : 0707));
  }
  return ::fdopen(descriptor, "wb");
}

}  // namespace

OutputFile::OutputFile(std::filesystem::path path) : path_(std::move(path)) {
  std::error_code unknown;
  const auto status = std::filesystem::status(path_, unknown);
  if (std::filesystem::exists(status) && !std::filesystem::is_regular_file(status)) {
    stream_ = std::fopen(path_.c_str(), "wb");  // Renaming would replace the device itself.
  } else {
    // Write through a link, or the rename would replace the link itself.
    if (std::filesystem::exists(status) && std::filesystem::is_symlink(path_, unknown)) {
      path_ = std::filesystem::canonical(path_);
    }
    hidden_ = hidden_in(path_.parent_path());
    stream_ = create_like(hidden_, path_);
  }
  if (stream_ == nullptr) fail();
}

OutputFile::OutputFile(std::filesystem::path path, std::filesystem::path staged,
                       const std::filesystem::path& model)
    : path_(std::move(path)), hidden_(std::move(staged)), stream_(create_like(hidden_, model)) {
  if (stream_ == nullptr) fail();
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) std::fclose(stream_);
  if (!hidden_.empty()) ::unlink(hidden_.c_str());
}

void OutputFile::write(std::string_view bytes) {
  if (!bytes.empty() && std::fwrite(bytes.data(), bytes.size(), 1, stream_) != 1) fail();
}

void OutputFile::finish() {
  if (stream_ == nullptr) return;
  if (std::fflush(stream_) != 0) fail();
  if (!hidden_.empty() && ::fsync(::fileno(stream_)) != 0) fail();
  if (std::fclose(std::exchange(stream_, nullptr)) != 0) fail();
}

bool OutputFile::would_destroy() {
  finish();
  std::error_code unknown;
  if (hidden_.empty() || !std::filesystem::exists(path_, unknown) ||
      std::filesystem::is_empty(path_, unknown))
    return false;
  std::ifstream old(path_, std::ios::binary), fresh(hidden_, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return !std::equal(Bytes(old), Bytes(), Bytes(fresh), Bytes());
}

void OutputFile::commit() {
  finish();
  if (!hidden_.empty() && std::rename(hidden_.c_str(), path_.c_str()) != 0) fail();
  hidden_.clear();
}

std::filesystem::path OutputFile::hidden_in(const std::filesystem::path& folder) {
  return folder / fmt::format("{}{:x}", hidden_prefix, fresh_seed());
}

bool OutputFile::is_leftover(const std::filesystem::path& path) {
  return path.filename().string().starts_with(hidden_prefix);
}

void OutputFile::fail() const {
  const int cause = errno;
  if (cause == ENOENT || cause == ENOTDIR || cause == EISDIR || cause == EACCES) {
    refuse("cannot write {}: {}", path_.string(), std::generic_category().message(cause));
  }
  throw std::system_error(cause, std::generic_category(), "cannot write " + path_.string());
}

}  // namespace netspread
