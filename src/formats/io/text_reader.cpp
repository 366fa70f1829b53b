#include "formats/io/text_reader.hpp"

#include <algorithm>
#include <new>

namespace netspread {
namespace {

constexpr std::size_t preview_bytes = 1 << 17;
constexpr std::size_t longest_line = 16 << 20;

}  // namespace

TextReader::TextReader(const std::string& path, std::string_view option, Context& reading,
                       ReadSettings wishes)
    : TextReader(open_unpacked(path, option, reading), reading, std::move(wishes)) {}

TextReader::TextReader(OpenedFile file, Context& reading, ReadSettings wishes)
    : context(reading),
      settings(std::move(wishes)),
      file_(std::move(file)),
      decoder_(file_.bytes->peek(512), file_.name, context) {}

bool TextReader::fill() {
  if (ended_) return false;
  context.control.check();
  discarded_ += position_;
  text_.erase(0, std::exchange(position_, 0));
  const std::string_view block = file_.bytes->next();
  ended_ = block.empty();
  if (const auto fault = decoder_.decode(block, text_)) {
    fail_at(line_number_ + 1 + std::count(text_.begin(), text_.end(), '\n'), "{}", *fault);
  }
  return true;
}

std::string_view TextReader::preview() {
  while (text_.size() < preview_bytes && fill()) {
  }
  if (ended_) return text_;
  // The same text however a pipe delivers it, and cut only where one line is very long.
  const std::string_view start = std::string_view(text_).substr(0, preview_bytes);
  return start.substr(0, start.rfind('\n'));
}

/// As a distance from the reading position, which fill() moves.
std::size_t TextReader::find_line_end(std::size_t offset) {
  for (;;) {
    const std::size_t end = std::string_view(text_).substr(position_).find('\n', offset);
    if (end != std::string_view::npos) return end;
    offset = text_.size() - position_;
    if (offset > longest_line) fail_at(line_number_ + 1, "the line is longer than 16 MB");
    if (!fill()) return offset;
  }
}

bool TextReader::next_line(std::string_view& line) {
  const std::size_t length = find_line_end(0);
  if (position_ == text_.size()) return false;
  line = {text_.data() + position_, length};
  position_ = std::min(position_ + length + 1, text_.size());
  ++line_number_;
  // Left by files that were joined end to end, and by DOS.
  while (line.starts_with("\xEF\xBB\xBF")) line.remove_prefix(3);
  if (line.ends_with('\x1A')) line.remove_suffix(1);
  return true;
}

std::string TextReader::rest(std::size_t megabytes) {
  if (file_.rows) refuse("{} is a table, and text is needed here", name());
  const std::size_t limit = megabytes << 20;
  const auto refuse_if = [&](bool too_large) {
    if (!too_large) return;
    refuse("{} holds more than {} MB of text, the limit for this kind of file", name(), megabytes);
  };
  refuse_if(file_.bytes->known_size() > limit);
  try {
    while (fill()) refuse_if(text_.size() > limit);
  } catch (const std::bad_alloc&) {  // More memory is the wrong advice for what is over the limit.
    const std::size_t seen = std::exchange(text_, {}).size();
    refuse_if(seen > limit || file_.bytes->outlasts(limit - seen, context.control));
    throw;
  }
  text_.erase(0, std::exchange(position_, 0));
  if (text_.ends_with('\x1A')) text_.pop_back();
  discarded_ += text_.size();
  return std::exchange(text_, {});
}

std::string TextReader::place(std::uint64_t line) const {
  return line == 0 ? name() : fmt::format("{}, {} {}", name(), file_.rows ? "row" : "line", line);
}

}  // namespace netspread
