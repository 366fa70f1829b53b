// Takes compression and archives off a stream, and finds the data among an archive's members.
// Gzip goes to zlib, as libarchive does not check its checksum.
#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "formats/io/archive.hpp"
#include "formats/io/byte_stream.hpp"
#include "formats/io/table_pair.hpp"
#include "formats/io/workbook.hpp"

namespace netspread {
namespace {

constexpr int most_layers = 4;

[[noreturn]] void refuse_office_file(std::string_view name, std::string_view kind) {
  refuse("{} is {}; open it, and choose File > Save As > .xlsx or CSV UTF-8", name, kind);
}

class GzipBytes final : public ByteStream {
 public:
  GzipBytes(std::unique_ptr<ByteStream> packed, std::string name)
      : packed_(std::move(packed)), name_(std::move(name)) {
    if (inflateInit2(&stream_, 16 + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  ~GzipBytes() override { inflateEnd(&stream_); }
  GzipBytes(const GzipBytes&) = delete;
  GzipBytes& operator=(const GzipBytes&) = delete;

 private:
  std::string_view produce() override {
    stream_.next_out = reinterpret_cast<Bytef*>(block_.data());
    stream_.avail_out = block_size;
    while (stream_.avail_out == block_size) {
      if (stream_.avail_in == 0) {
        const std::string_view input = packed_->next();
        stream_.next_in = reinterpret_cast<const Bytef*>(input.data());
        stream_.avail_in = static_cast<uInt>(input.size());
        if (input.empty() && between_members_) return {};
      }
      if (between_members_ && *stream_.next_in == 0) {  // padding
        ++stream_.next_in;
        --stream_.avail_in;
        continue;
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      between_members_ = status == Z_STREAM_END;
      if (between_members_) {
        inflateReset(&stream_);
      } else if (status != Z_OK) {
        refuse_damaged(name_, status == Z_BUF_ERROR ? "the gzip data ends early" : stream_.msg);
      }
    }
    return {block_.data(), block_size - stream_.avail_out};
  }

  std::unique_ptr<ByteStream> packed_;
  std::string name_;
  z_stream stream_{};
  std::string block_ = std::string(block_size, '\0');
  bool between_members_ = false;
};

/// 0 for what only accompanies data, 2 for a name that only networks have, else 1.
int member_rank(const std::filesystem::path& member) {
  const std::string name = lower(member.filename().string());
  if (name.empty() || member.string().starts_with("__MACOSX")) return 0;
  for (const char* start : {".", "readme", "licen", "meta.", "gprops."}) {
    if (name.starts_with(start)) return 0;
  }
  for (const char* ending : {".graphml", ".gexf", ".gml", ".net", ".dl", ".mtx", ".edges"}) {
    if (name.ends_with(ending)) return 2;
  }
  return name.starts_with("out.") ? 2 : 1;
}

OpenedFile unwrapped(OpenedFile file, const TableChoice& choice, int layers, Context& context);

OpenedFile open_table_pair(const Archive& archive, TablePair pair, const TableChoice& choice,
                           int layers, Context& context) {
  const auto open = [&](std::size_t member, const TableChoice& inner) {
    OpenedFile file = archive.open(member);
    file.name += fmt::format(" ({})", file.inner_name);
    return unwrapped(std::move(file), inner, layers + 1, context);
  };
  return open_pair(archive.name(), archive.members(), pair, choice, context, open);
}

OpenedFile open_member(const Archive& archive, const TableChoice& choice, int layers,
                       Context& context) {
  const std::vector<std::string>& members = archive.members();
  if (is_workbook(archive)) return open_workbook(archive, choice, context);
  if (std::ranges::count(members, "mimetype") > 0) {
    refuse_office_file(archive.name(), "an OpenDocument file, such as an .ods workbook");
  }
  if (std::ranges::count(members, "[Content_Types].xml") > 0) {
    refuse_office_file(archive.name(), "an .xlsb workbook or another office file");
  }
  std::vector<std::size_t> ranked[3];
  for (std::size_t i = 0; i < members.size(); ++i) ranked[member_rank(members[i])].push_back(i);
  const std::vector<std::size_t>& best = ranked[2].empty() ? ranked[1] : ranked[2];
  if (best.empty()) refuse("{} holds no data file", archive.name());
  if (const auto pair = find_table_pair(members, best, choice); pair && ranked[2].empty()) {
    return open_table_pair(archive, *pair, choice, layers, context);
  }
  if (best.size() > 1) {
    refuse("{} holds several files, such as {} and {}; unpack it and name one", archive.name(),
           quote(members[best[0]]), quote(members[best[1]]));
  }
  if (ranked[1].size() + ranked[2].size() > 1) {
    context.warnings.add("{} holds several files; {} was read", archive.name(),
                         quote(members[best[0]]));
  }
  return unwrapped(archive.open(best[0]), choice, layers + 1, context);
}

/// `layers` have been taken off already.
OpenedFile unwrapped(OpenedFile file, const TableChoice& choice, int layers, Context& context) {
  if (layers > most_layers) refuse("{} is packed too many times over; unpack it first", file.name);
  const std::string_view start = file.bytes->peek(512);
  if (start.starts_with("\xD0\xCF\x11\xE0")) {
    refuse_office_file(file.name, "an old .xls workbook, or an office file with a password");
  }
  if (starts_like_archive(start)) {
    return open_member(Archive(file, context.control), choice, layers, context);
  }
  if (start.starts_with("\x1F\x8B")) {
    file.bytes = std::make_unique<GzipBytes>(std::move(file.bytes), file.name);
  } else if (!decompress(file)) {
    return file;
  }
  for (const std::string_view ending : {".gz", ".xz", ".zst", ".bz2"}) {
    if (lower(file.inner_name).ends_with(ending)) {
      file.inner_name.resize(file.inner_name.size() - ending.size());
    }
  }
  return unwrapped(std::move(file), choice, layers + 1, context);
}

}  // namespace

OpenedFile open_unpacked(const std::string& path, std::string_view option, Context& context,
                         const TableChoice& choice) {
  return unwrapped(open_stored(path, option, context), choice, 0, context);
}

}  // namespace netspread
