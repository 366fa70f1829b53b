// The bytes of a file or pipe, with any compression and archive around them taken off.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include "base/context.hpp"
#include "formats/io/row_source.hpp"

namespace netspread {

class ByteStream {
 public:
  virtual ~ByteStream() = default;

  /// The next `count` bytes, or all that are left, without using them up.
  std::string_view peek(std::size_t count);
  /// Some of the next bytes, valid until the next call. Empty at the end.
  std::string_view next();
  /// Of all its bytes, or 0 if that can't be told without reading them.
  virtual std::uint64_t known_size() const { return 0; }
  /// Whether more than `count` bytes are left. Uses them up, and keeps none.
  bool outlasts(std::uint64_t count, const Control& control);

 protected:
  static constexpr std::size_t block_size = 1 << 18;
  virtual std::string_view produce() = 0;

 private:
  std::string peeked_;
  bool peeked_is_used_ = false;
};

struct OpenedFile {
  std::unique_ptr<ByteStream> bytes;
  std::string name;        // for messages
  std::string inner_name;  // without folders and compression endings, or the archive's member
  std::unique_ptr<RowSource> rows;  // for a table that is no text; its `bytes` are then empty
  std::unique_ptr<OpenedFile> node_table;  // that came with a network, in its workbook or archive
};

/// Which of the tables in a workbook or archive is wanted.
struct TableChoice {
  enum class Role { other, network, nodes };
  Role role = Role::other;
  Tracked<std::string> sheet;
  Tracked<std::string> nodes_sheet;  // of a network's own workbook
};

/// Opens `path`, or standard input for "-". Once read to its end, the file is in context.inputs.
OpenedFile open_stored(const std::string& path, std::string_view option, Context& context);

/// The same, through gzip, xz, zstd, bzip2, zip and tar, which are told by their content. Of
/// a workbook it gives a sheet's rows.
OpenedFile open_unpacked(const std::string& path, std::string_view option, Context& context,
                         const TableChoice& choice = {});

/// A file that is only these rows.
OpenedFile open_rows(std::unique_ptr<RowSource> rows, std::string name);

std::uint32_t crc_of(std::string_view bytes);

/// As InputFile::checksum. Empty if there is no such file.
std::string checksum_of_file(const std::string& path, Control& control);

}  // namespace netspread
