// What libarchive reads: zip and tar archives, and xz, zstd and bzip2 streams.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "formats/io/byte_stream.hpp"

namespace netspread {

/// A zip or tar archive, held in memory so that its members can be listed first.
class Archive {
 public:
  /// Uses up the file's bytes.
  Archive(const OpenedFile& file, const Control& control);

  const std::string& name() const { return name_; }
  /// Paths, which are empty for all but plain files.
  const std::vector<std::string>& members() const { return members_; }
  OpenedFile open(std::size_t member) const;

 private:
  std::string name_;
  std::shared_ptr<const std::string> whole_;
  std::vector<std::string> members_;
};

/// By a file's first 512 bytes.
bool starts_like_archive(std::string_view start);

/// Takes off xz, zstd or bzip2. False if the file has none of them.
bool decompress(OpenedFile& file);

[[noreturn]] void refuse_damaged(std::string_view name, const char* cause);

}  // namespace netspread
