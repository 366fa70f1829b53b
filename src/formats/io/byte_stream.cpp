#include "formats/io/byte_stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#define ZLIB_CONST  // in every file that includes zlib, as a folder may compile as one unit
#include <zlib.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <system_error>

#include "base/text.hpp"

namespace netspread {
namespace {

class StoredBytes final : public ByteStream {
 public:
  StoredBytes(InputFile input, std::string name, Context& context)
      : input_(std::move(input)), name_(std::move(name)), context_(context) {
    // Not blocking, or a named pipe without a writer would hold up Ctrl-C.
    descriptor_ = input_.path == "-"
                      ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                      : ::open(input_.path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor_ < 0) fail();
  }
  ~StoredBytes() override { ::close(descriptor_); }
  StoredBytes(const StoredBytes&) = delete;
  StoredBytes& operator=(const StoredBytes&) = delete;

  std::uint64_t known_size() const override {
    struct stat status {};
    return ::fstat(descriptor_, &status) == 0 ? static_cast<std::uint64_t>(status.st_size) : 0;
  }

 private:
  std::string_view produce() override {
    if (ended_) return {};
    const std::size_t count = read_when_ready();
    checksum_ = ::crc32_z(checksum_, reinterpret_cast<const Bytef*>(block_.get()), count);
    context_.control.advance(static_cast<double>(count));
    if (count == 0) {
      ended_ = true;
      input_.checksum = fmt::format("crc32:{:08x}", checksum_);
      context_.inputs.push_back(input_);
    }
    return {block_.get(), count};
  }

  /// Waits in short spells, since a signal may be delivered to another thread.
  std::size_t read_when_ready() {
    for (;;) {
      context_.control.check();
      pollfd wanted{descriptor_, POLLIN, 0};
      const int ready = ::poll(&wanted, 1, 100);
      if (ready == 0) continue;
      const ssize_t count = ready > 0 ? ::read(descriptor_, block_.get(), block_size) : -1;
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR && errno != EAGAIN) fail();
    }
  }

  [[noreturn]] void fail() const {
    const int cause = errno;
    refuse("cannot read {}: {}", name_, std::generic_category().message(cause));
  }

  InputFile input_;
  std::string name_;
  Context& context_;
  int descriptor_ = -1;
  std::unique_ptr<char[]> block_ = std::make_unique_for_overwrite<char[]>(block_size);
  uLong checksum_ = 0;
  bool ended_ = false;
};

}  // namespace

std::string_view ByteStream::peek(std::size_t count) {
  if (std::exchange(peeked_is_used_, false)) peeked_.clear();
  while (peeked_.size() < count) {
    const std::string_view block = produce();
    if (block.empty()) break;
    peeked_ += block;
  }
  return std::string_view(peeked_).substr(0, count);
}

std::string_view ByteStream::next() {
  if (peeked_is_used_ || peeked_.empty()) return produce();
  peeked_is_used_ = true;
  return peeked_;
}

bool ByteStream::outlasts(std::uint64_t count, const Control& control) {
  for (auto block = next(); !block.empty(); block = next()) {
    control.check();
    if (block.size() > count) return true;
    count -= block.size();
  }
  return false;
}

OpenedFile open_stored(const std::string& path, std::string_view option, Context& context) {
  const auto from_pipe = [](const InputFile& input) { return input.path == "-"; };
  if (path == "-" && std::any_of(context.inputs.begin(), context.inputs.end(), from_pipe)) {
    refuse("{}: standard input has been read already; name a file", flag_name(option));
  }
  const std::string name = path == "-" ? "standard input" : path;
  std::error_code gone;
  InputFile input{std::string(option), path, "", std::filesystem::current_path(gone).string()};
  auto bytes = std::make_unique<StoredBytes>(std::move(input), name, context);
  context.control.begin("reading " + name, static_cast<double>(bytes->known_size()));
  return {std::move(bytes), name, std::filesystem::path(path).filename().string()};
}

OpenedFile open_rows(std::unique_ptr<RowSource> rows, std::string name) {
  class NoBytes final : public ByteStream {
    std::string_view produce() override { return {}; }
  };
  return {std::make_unique<NoBytes>(), std::move(name), "", std::move(rows)};
}

std::uint32_t crc_of(std::string_view bytes) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return static_cast<std::uint32_t>(::crc32_z(0, data, bytes.size()));
}

std::string checksum_of_file(const std::string& path, Control& control) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown)) return "";
  Context context(control);
  const OpenedFile file = open_stored(path, "out", context);
  while (!file.bytes->next().empty()) control.check();
  return context.inputs.at(0).checksum;
}

}  // namespace netspread
