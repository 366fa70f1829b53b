#include "formats/io/output_file.hpp"

#include <unistd.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "base/error.hpp"
#include "base/random.hpp"

namespace netspread {
namespace {

constexpr std::string_view hidden_prefix = ".netspread-part-";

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
    stream_ = std::fopen(hidden_.c_str(), "wbx");
  }
  if (stream_ == nullptr) fail();
}

OutputFile::OutputFile(std::filesystem::path path, std::filesystem::path staged)
    : path_(std::move(path)),
      hidden_(std::move(staged)),
      stream_(std::fopen(hidden_.c_str(), "wbx")) {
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
