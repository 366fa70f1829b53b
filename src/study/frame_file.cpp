#include "study/frame_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>

#include "base/error.hpp"
#include "base/platform.hpp"
#include "formats/io/byte_stream.hpp"
#include "store/folder_lock.hpp"

namespace netspread {
namespace {

constexpr std::size_t size_bytes = 8;
constexpr std::size_t crc_bytes = 4;
constexpr std::size_t frame_head_bytes = size_bytes + crc_bytes;

std::string little_endian(std::uint64_t number, std::size_t count) {
  std::string bytes;
  for (; bytes.size() < count; number >>= 8) bytes += static_cast<char>(number & 255);
  return bytes;
}

std::uint64_t from_little_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) {
    number = number << 8 | static_cast<unsigned char>(bytes[i]);
  }
  return number;
}

}  // namespace

FrameFile::FrameFile(std::filesystem::path path) : path_(std::move(path)) {
  if (path_.empty()) {
    std::string name = std::filesystem::temp_directory_path() / "netspread-XXXXXX";
    descriptor_ = ::mkostemp(name.data(), O_CLOEXEC);
    path_ = name;
    if (descriptor_ >= 0) ::unlink(name.c_str());
  } else {
    descriptor_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  }
  if (descriptor_ < 0) fail("write");
  size_ = ::lseek(descriptor_, 0, SEEK_END);
}

FrameFile::~FrameFile() {
  if (locked_) ::flock(descriptor_, LOCK_UN);  // A forked child may have a copy of the descriptor.
  ::close(descriptor_);
}

bool FrameFile::lock() {
  locked_ = lock_descriptor(descriptor_, path_.parent_path());
  size_ = ::lseek(descriptor_, 0, SEEK_END);  // The last holder may have written since.
  return locked_;
}

void FrameFile::fail(const char* verb) const {
  const int cause = errno;
  throw std::system_error(cause, std::generic_category(),
                          fmt::format("cannot {} {}", verb, path_.string()));
}

bool FrameFile::read_fully(std::string& bytes, std::uint64_t offset) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::pread(descriptor_, bytes.data() + done, bytes.size() - done,
                                  static_cast<off_t>(offset + done));
    if (count == 0) return false;
    if (count < 0 && errno != EINTR) fail("read");
    if (count > 0) done += count;
  }
  return true;
}

std::optional<std::string> FrameFile::read_at(std::uint64_t offset) const {
  std::string head(frame_head_bytes, 0);
  if (!read_fully(head, offset)) return std::nullopt;
  const std::uint64_t size = from_little_endian(head.substr(0, size_bytes));
  if (size == 0 || size > size_) return std::nullopt;  // A power cut can leave zeros.
  std::string record(size, 0);
  if (!read_fully(record, offset + frame_head_bytes)) return std::nullopt;
  if (crc_of(record) != from_little_endian(head.substr(size_bytes))) return std::nullopt;
  return record;
}

std::optional<std::string> FrameFile::read_next() {
  auto record = read_at(end_);
  if (record) end_ += frame_head_bytes + record->size();
  return record;
}

std::string FrameFile::frame(std::string_view record) {
  std::string bytes =
      little_endian(record.size(), size_bytes) + little_endian(crc_of(record), crc_bytes);
  return bytes.append(record);
}

void FrameFile::append(std::string_view record) {
  if (size_ > end_ && ::ftruncate(descriptor_, static_cast<off_t>(end_)) != 0) fail("write");
  const std::string bytes = frame(record);
  size_ = end_ + bytes.size();
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count = ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                                   static_cast<off_t>(end_ + done));
    if (count < 0 && errno != EINTR) fail("write");
    if (count > 0) done += count;
  }
  end_ = size_;
  if (std::chrono::steady_clock::now() - synced_ < std::chrono::seconds(10)) return;
  if (!platform::sync_content(descriptor_)) fail("write");
  synced_ = std::chrono::steady_clock::now();
}

}  // namespace netspread
