// Takes compression and archives off a stream. Compressed data is unpacked as it is read; a zip or
// tar archive is held in memory, so that its members can be listed first. Gzip goes to zlib, as
// libarchive does not check its checksum.
#include <archive.h>
#include <archive_entry.h>

#define ZLIB_CONST
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <exception>
#include <filesystem>

#include "base/text.hpp"
#include "formats/io/byte_stream.hpp"

namespace netspread {
namespace {

using namespace std::string_view_literals;

constexpr int most_layers = 4;
constexpr std::size_t largest_archive = std::size_t{1} << 32;
constexpr std::size_t most_members = 10'000;

[[noreturn]] void refuse_damaged(std::string_view name, const char* cause) {
  refuse("{} is cut short or damaged ({}); copy or download it again", name,
         cause == nullptr ? "it cannot be unpacked" : cause);
}

[[noreturn]] void refuse_workbook(std::string_view name) {
  refuse(
      "{} is a workbook or another office file; open the sheet, choose File > Save As > "
      "CSV UTF-8, and give that file",
      name);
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

/// One member of an archive, or the content of an xz, zstd or bzip2 stream.
class ArchiveBytes final : public ByteStream {
 public:
  ArchiveBytes(std::unique_ptr<ByteStream> packed, std::string name,
               int (*support_filter)(archive*))
      : packed_(std::move(packed)), name_(std::move(name)) {
    support_filter(reader_.get());
    archive_read_support_format_raw(reader_.get());
    archive_read_support_format_empty(reader_.get());
    check(archive_read_open(reader_.get(), this, nullptr, supply, nullptr));
    ended_ = !next_member();
    if (archive_filter_count(reader_.get()) < 2) refuse_damaged(name_, nullptr);
    if (ended_) drain();
  }

  ArchiveBytes(std::shared_ptr<const std::string> whole, std::string name)
      : whole_(std::move(whole)), name_(std::move(name)) {
    archive_read_support_format_zip_seekable(reader_.get());
    archive_read_support_format_tar(reader_.get());
    check(archive_read_open_memory(reader_.get(), whole_->data(), whole_->size()));
  }

  /// Moves on to the next member, and gives its path: empty unless it is a plain file.
  std::optional<std::string> next_member() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(reader_.get(), &entry);
    if (status == ARCHIVE_EOF) return std::nullopt;
    if (status != ARCHIVE_WARN) check(status);  // It warns of names that the locale can't spell.
    if (archive_entry_is_encrypted(entry) != 0) refuse("{} has a password; unpack it first", name_);
    member_size_ = static_cast<std::uint64_t>(std::max<la_int64_t>(archive_entry_size(entry), 0));
    const char* path = archive_entry_pathname(entry);
    if (archive_entry_filetype(entry) != AE_IFREG) return "";
    return path == nullptr ? "(unnamed)" : path;
  }

  std::uint64_t known_size() const override { return member_size_; }

 private:
  std::string_view produce() override {
    if (ended_) return {};
    const la_ssize_t count = archive_read_data(reader_.get(), block_.data(), block_.size());
    check(count);
    ended_ = count == 0;
    if (ended_) drain();
    return {block_.data(), static_cast<std::size_t>(count)};
  }

  void drain() {
    while (packed_ && !packed_->next().empty()) {
    }
  }

  /// An exception must not pass through the C library, so it waits in `failure_`.
  static la_ssize_t supply(archive*, void* owner, const void** bytes) {
    auto& self = *static_cast<ArchiveBytes*>(owner);
    try {
      const std::string_view block = self.packed_->next();
      *bytes = block.data();
      return static_cast<la_ssize_t>(block.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status < 0 && archive_errno(reader_.get()) == ENOMEM) throw std::bad_alloc();
    if (status < 0) refuse_damaged(name_, archive_error_string(reader_.get()));
  }

  std::unique_ptr<ByteStream> packed_;
  std::shared_ptr<const std::string> whole_;
  std::string name_;
  std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
  std::string block_ = std::string(block_size, '\0');
  std::exception_ptr failure_;
  std::uint64_t member_size_ = 0;
  bool ended_ = false;
};

/// 0 for what only accompanies data, 2 for a name that only networks have, else 1.
int member_rank(const std::filesystem::path& member) {
  const std::string name = lower(member.filename().string());
  if (name.empty() || member.string().starts_with("__MACOSX")) return 0;
  for (const char* start : {".", "readme", "licen", "meta."}) {
    if (name.starts_with(start)) return 0;
  }
  for (const char* ending : {".graphml", ".gexf", ".gml", ".net", ".dl", ".mtx", ".edges"}) {
    if (name.ends_with(ending)) return 2;
  }
  return name.starts_with("out.") ? 2 : 1;
}

std::vector<std::string> list_members(ArchiveBytes archive, std::string_view name) {
  std::vector<std::string> members;
  while (auto member = archive.next_member()) {
    if (*member == "[Content_Types].xml" || *member == "mimetype") refuse_workbook(name);
    if (members.size() == most_members) refuse("{} holds too many files; unpack it first", name);
    members.push_back(std::move(*member));
  }
  return members;
}

bool is_tar_header(std::string_view start) {
  const std::string_view mark = start.substr(std::min<std::size_t>(257, start.size()));
  return mark.starts_with("ustar\0"sv) || mark.starts_with("ustar  \0"sv);
}

/// Where a tar archive's next header is due, going by those from `header` on that have arrived.
std::uint64_t next_tar_header(std::string_view arrived, std::uint64_t header) {
  constexpr std::uint64_t record = 512;
  while (header + record <= arrived.size() && is_tar_header(arrived.substr(header))) {
    const std::string_view digits = trim(arrived.substr(header + 124, 12));
    if (digits.starts_with('\x80')) return largest_archive + 1;  // GNU's mark for 8 GB and more
    std::uint64_t size = 0;
    std::from_chars(digits.data(), digits.data() + digits.size(), size, 8);
    header += record + (size + record - 1) / record * record;
  }
  return header;
}

/// Refuses an archive over the limit as soon as anything tells its size.
std::string whole_archive(const OpenedFile& file, const Control& control) {
  const auto refuse_if = [&](bool too_large) {
    if (too_large) refuse("{} is over 4 GB; unpack it first", file.name);
  };
  refuse_if(file.bytes->known_size() > largest_archive);
  std::string whole;
  std::uint64_t seen = 0, header = 0;
  try {
    whole.reserve(file.bytes->known_size());
    for (auto block = file.bytes->next(); !block.empty(); block = file.bytes->next()) {
      control.check();
      refuse_if((seen += block.size()) > largest_archive);
      whole += block;
      refuse_if((header = next_tar_header(whole, header)) > largest_archive);
    }
  } catch (const std::bad_alloc&) {  // More memory is the wrong advice for what is over the limit.
    std::string().swap(whole);
    refuse_if(file.bytes->outlasts(largest_archive - seen, control));
    throw;
  }
  return whole;
}

void open_member(OpenedFile& file, Context& context) {
  const auto whole = std::make_shared<const std::string>(whole_archive(file, context.control));
  const std::vector<std::string> members = list_members({whole, file.name}, file.name);
  std::vector<std::size_t> ranked[3];
  for (std::size_t i = 0; i < members.size(); ++i) ranked[member_rank(members[i])].push_back(i);
  const std::vector<std::size_t>& best = ranked[2].empty() ? ranked[1] : ranked[2];
  if (best.empty()) refuse("{} holds no data file", file.name);
  if (best.size() > 1) {
    refuse("{} holds several files, such as {} and {}; unpack it and name one", file.name,
           quote(members[best[0]]), quote(members[best[1]]));
  }
  if (ranked[1].size() + ranked[2].size() > 1) {
    context.warnings.add("{} holds several files; {} was read", file.name, quote(members[best[0]]));
  }
  auto member = std::make_unique<ArchiveBytes>(whole, file.name);
  for (std::size_t i = 0; i <= best[0]; ++i) member->next_member();
  file.bytes = std::move(member);
  file.inner_name = std::filesystem::path(members[best[0]]).filename().string();
}

auto filter_for(std::string_view start) -> int (*)(archive*) {
  if (start.starts_with("\xFD"
                        "7zXZ"))
    return archive_read_support_filter_xz;
  if (start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("\x50\x2A\x4D\x18")) {
    return archive_read_support_filter_zstd;
  }
  if (start.starts_with("BZh") && start.size() > 4 && start.substr(4).starts_with("1AY&SY")) {
    return archive_read_support_filter_bzip2;
  }
  return nullptr;
}

/// Takes off one layer, if there is any.
bool unwrap(OpenedFile& file, Context& context) {
  const std::string_view start = file.bytes->peek(512);
  if (start.starts_with("\xD0\xCF\x11\xE0")) refuse_workbook(file.name);
  if (start.starts_with("PK\3\4") || start.starts_with("PK\5\6") || is_tar_header(start)) {
    open_member(file, context);
    return true;
  }
  if (start.starts_with("\x1F\x8B")) {
    file.bytes = std::make_unique<GzipBytes>(std::move(file.bytes), file.name);
  } else if (const auto filter = filter_for(start)) {
    file.bytes = std::make_unique<ArchiveBytes>(std::move(file.bytes), file.name, filter);
  } else {
    return false;
  }
  for (const std::string_view ending : {".gz", ".xz", ".zst", ".bz2"}) {
    if (lower(file.inner_name).ends_with(ending)) {
      file.inner_name.resize(file.inner_name.size() - ending.size());
    }
  }
  return true;
}

}  // namespace

OpenedFile open_unpacked(const std::string& path, std::string_view option, Context& context) {
  OpenedFile file = open_stored(path, option, context);
  for (int layers = 0; unwrap(file, context); ++layers) {
    if (layers == most_layers)
      refuse("{} is packed too many times over; unpack it first", file.name);
  }
  return file;
}

}  // namespace netspread
