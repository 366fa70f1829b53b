// A file of records that is only ever appended to. Each has its size and a checksum in front, so
// whatever a crash or a full disk cuts short is known for that, and dropped.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace netspread {

class FrameFile {
 public:
  /// Creates it if need be. With an empty path it is a nameless temporary file.
  explicit FrameFile(std::filesystem::path path);
  ~FrameFile();
  FrameFile(const FrameFile&) = delete;
  FrameFile& operator=(const FrameFile&) = delete;

  /// Keeps other writers out while it is open, and refuses if there is one. False if the file
  /// system has no locks. On SMB a lock bars every other descriptor, so it must be taken on this
  /// one.
  bool lock();

  /// Where the next record goes. It starts at 0, and read_next() moves it on.
  std::uint64_t end() const { return end_; }
  /// Nothing once the sound records are used up.
  std::optional<std::string> read_next();
  std::optional<std::string> read_at(std::uint64_t offset) const;
  /// Replaces whatever was not read. The record survives a kill at once, and a power cut after a
  /// few seconds.
  void append(std::string_view record);

  /// A record as the file holds it.
  static std::string frame(std::string_view record);

 private:
  [[noreturn]] void fail(const char* verb) const;
  bool read_fully(std::string& bytes, std::uint64_t offset) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
  bool locked_ = false;
  std::uint64_t end_ = 0;
  std::uint64_t size_ = 0;
  std::chrono::steady_clock::time_point synced_ = std::chrono::steady_clock::now();
};

}  // namespace netspread
