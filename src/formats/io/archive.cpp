#include "formats/io/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <exception>
#include <filesystem>

#include "base/text.hpp"

namespace netspread {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_archive = std::size_t{1} << 32;
constexpr std::size_t most_members = 10'000;

/// libarchive spells names in the thread's locale, and drops those that it can't.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const auto utf8 = ::newlocale(LC_CTYPE_MASK, "C.UTF-8", locale_t{});
    before_ = ::uselocale(utf8);
  }
  ~Utf8Locale() { ::uselocale(before_); }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  locale_t before_;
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
    const Utf8Locale locale;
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

  /// libarchive stops in silence at what it takes for no further stream, as when one is cut short.
  void drain() {
    if (!packed_) return;
    while (!next_packed().empty()) {
    }
    if (archive_filter_bytes(reader_.get(), -1) < end_of_data_) {
      refuse_damaged(name_, "stray bytes follow the compressed data");
    }
  }

  std::string_view next_packed() {
    const std::string_view block = packed_->next();
    if (const std::size_t last = block.find_last_not_of('\0'); last != std::string_view::npos) {
      end_of_data_ = supplied_ + static_cast<la_int64_t>(last) + 1;
    }
    supplied_ += std::ssize(block);
    return block;
  }

  /// An exception must not pass through the C library, so it waits in `failure_`.
  static la_ssize_t supply(archive*, void* owner, const void** bytes) {
    auto& self = *static_cast<ArchiveBytes*>(owner);
    try {
      const std::string_view block = self.next_packed();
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
    if (status >= 0) return;
    const char* cause = archive_error_string(reader_.get());
    if (cause != nullptr && std::string_view(cause).find("too much memory") != std::string::npos) {
      refuse("{} was packed with a window over 128 MB; unpack it first, with zstd -d --long=31",
             name_);
    }
    refuse_damaged(name_, cause);
  }

  std::unique_ptr<ByteStream> packed_;
  std::shared_ptr<const std::string> whole_;
  std::string name_;
  std::unique_ptr<archive, int (*)(archive*)> reader_{archive_read_new(), archive_read_free};
  std::string block_ = std::string(block_size, '\0');
  std::exception_ptr failure_;
  std::uint64_t member_size_ = 0;
  la_int64_t supplied_ = 0, end_of_data_ = 0;  // the latter without padding
  bool ended_ = false;
};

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

}  // namespace

Archive::Archive(const OpenedFile& file, const Control& control)
    : name_(file.name), whole_(std::make_shared<const std::string>(whole_archive(file, control))) {
  ArchiveBytes listing(whole_, name_);
  while (auto member = listing.next_member()) {
    if (members_.size() == most_members) refuse("{} holds too many files; unpack it first", name_);
    members_.push_back(std::move(*member));
  }
}

OpenedFile Archive::open(std::size_t member) const {
  auto bytes = std::make_unique<ArchiveBytes>(whole_, name_);
  for (std::size_t i = 0; i <= member; ++i) bytes->next_member();
  return {std::move(bytes), name_, std::filesystem::path(members_[member]).filename().string()};
}

bool starts_like_archive(std::string_view start) {
  return start.starts_with("PK\3\4") || start.starts_with("PK\5\6") || is_tar_header(start);
}

bool decompress(OpenedFile& file) {
  const auto filter = filter_for(file.bytes->peek(512));
  if (filter == nullptr) return false;
  file.bytes = std::make_unique<ArchiveBytes>(std::move(file.bytes), file.name, filter);
  return true;
}

void refuse_damaged(std::string_view name, const char* cause) {
  refuse("{} is cut short or damaged ({}); copy or download it again", name,
         cause == nullptr ? "it cannot be unpacked" : cause);
}

}  // namespace netspread
