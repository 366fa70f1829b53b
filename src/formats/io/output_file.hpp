#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace netspread {

/// Whether the user has let a file be replaced that may hold their own work.
enum class Overwrite { no, yes };

/// A file that appears whole or not at all. It is written under a hidden name beside its place,
/// and removed again unless commit() is reached. Failures throw, naming the file and the cause.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  /// Written at `staged`, for a caller that finishes it and then moves several files together. It
  /// takes the permissions of `model`.
  OutputFile(std::filesystem::path path, std::filesystem::path staged,
             const std::filesystem::path& model);
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  void write(std::string_view bytes);
  /// Gets the bytes onto the disk.
  void finish();
  /// Finishes, and tells whether a file with other bytes is in its place.
  bool would_destroy();
  /// Finishes if need be, and moves the file into place, with the permissions of what was there.
  void commit();

  /// A fresh hidden name in a folder.
  static std::filesystem::path hidden_in(const std::filesystem::path& folder);
  /// Whether a name is one of the hidden ones, as left behind by a killed process.
  static bool is_leftover(const std::filesystem::path& path);

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path hidden_;  // empty when writing straight to a device or pipe
  std::FILE* stream_ = nullptr;
};

}  // namespace netspread
