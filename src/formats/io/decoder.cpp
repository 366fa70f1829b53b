#include "formats/io/decoder.hpp"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <cstring>

#include "base/text.hpp"

namespace netspread {
namespace {

using namespace std::string_view_literals;

constexpr std::pair<std::string_view, const char*> byte_order_marks[] = {
    {"\xFF\xFE\0\0"sv, "UTF-32LE"}, {"\0\0\xFE\xFF"sv, "UTF-32BE"}, {"\xFF\xFE", "UTF-16LE"},
    {"\xFE\xFF", "UTF-16BE"},       {"\xEF\xBB\xBF", "UTF-8"},
};

/// Without a mark, UTF-16 shows by the zero halves of its digits, separators and line ends.
const char* unmarked_utf16(std::string_view start) {
  std::size_t zeros[2] = {};
  for (std::size_t i = 0; i < start.size(); ++i) zeros[i % 2] += start[i] == 0;
  if (zeros[1] > 8 * zeros[0] + start.size() / 16) return "UTF-16LE";
  return zeros[0] > 8 * zeros[1] + start.size() / 16 ? "UTF-16BE" : nullptr;
}

std::string declared_encoding(std::string_view start) {
  if (!start.starts_with("<?xml")) return "";
  start = start.substr(0, start.find("?>"));
  const std::size_t first = start.find_first_of("\"'", start.find("encoding"));
  if (first == std::string_view::npos) return "";
  const std::string name =
      lower(start.substr(first + 1, start.find(start[first], first + 1) - first - 1));
  return name.starts_with("utf") ? "" : name;
}

/// The length of the character at the start, which may be longer than `bytes`; 0 if it is invalid.
std::size_t utf8_length(std::string_view bytes) {
  const auto lead = static_cast<unsigned char>(bytes[0]);
  if (lead < 0xC2 || lead > 0xF4) return 0;
  const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
  // The second byte's range rules out long forms, surrogates and values beyond U+10FFFF.
  int low = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
  int high = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
  for (std::size_t i = 1; i < std::min(length, bytes.size()); ++i, low = 0x80, high = 0xBF) {
    const auto byte = static_cast<unsigned char>(bytes[i]);
    if (byte < low || byte > high) return 0;
  }
  return length;
}

std::size_t end_of_ascii(std::string_view bytes, std::size_t at) {
  for (std::uint64_t word = 0; at + 8 <= bytes.size(); at += 8) {
    std::memcpy(&word, bytes.data() + at, 8);
    if ((word & 0x8080808080808080) != 0) break;
  }
  while (at < bytes.size() && (bytes[at] & 0x80) == 0) ++at;
  return at;
}

}  // namespace

Decoder::Decoder(std::string_view start, std::string file_name, Context& context)
    : file_name_(std::move(file_name)), context_(context), code_page_(declared_encoding(start)) {
  if (const auto& given = context.encoding.use()) {
    if (!open(*given)) {
      refuse("--encoding: {} is not known; give one like windows-1251 or shift_jis", quote(*given));
    }
    code_page_ = std::exchange(encoding_, "UTF-8");
    converter_.reset();
  }
  for (const auto& [mark, encoding] : byte_order_marks) {
    if (!start.starts_with(mark)) continue;
    mark_length_ = mark.size();
    seen_utf8_ = true;
    if (encoding != encoding_) open(encoding);
    return;
  }
  if (const char* encoding = unmarked_utf16(start)) open(encoding);
}

std::optional<std::string> Decoder::decode(std::string_view block, std::string& text) {
  const std::size_t old_size = text.size();
  const bool last = block.empty();
  block.remove_prefix(std::min(std::exchange(mark_length_, 0), block.size()));
  std::string joined;
  if (!unfinished_.empty()) block = joined = unfinished_ + std::string(block);
  const auto settled = [&](bool valid) { return valid && (!last || block.empty()); };
  bool valid = settled(converter_ ? convert(block, text) : copy_utf8(block, text));
  if (!valid && !converter_ && !seen_utf8_ &&
      open(code_page_.empty() ? "windows-1252" : code_page_)) {
    if (code_page_.empty()) {
      context_.warnings.add(
          "{} is not UTF-8, and was read as Windows-1252; if its letters look wrong, "
          "name the code page, as in --encoding windows-1251",
          file_name_);
    }
    valid = settled(convert(block, text));
  }
  if (last && converter_) flush(text);
  unfinished_ = block;
  unify_line_ends(text, old_size);
  if (const std::size_t zero = text.find('\0', old_size); zero != std::string::npos) {
    text.resize(zero);
    return "there is a zero byte, so this is not a text file; export the data as CSV";
  }
  if (valid) return std::nullopt;
  return fmt::format(
      "some bytes are not {} text; save the file as UTF-8, or name its code page, "
      "as in --encoding shift_jis",
      encoding_);
}

bool Decoder::open(const std::string& encoding) {
  if (encoding.empty() || encoding.find('/') != std::string::npos) return false;
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return false;
  converter_.reset(converter);
  encoding_ = encoding;
  return true;
}

/// Like convert(), this uses up `bytes` but for an unfinished character, or returns false.
bool Decoder::copy_utf8(std::string_view& bytes, std::string& text) {
  std::size_t at = end_of_ascii(bytes, 0), length = 1;
  bool any_wide = false;
  for (; at < bytes.size(); at = end_of_ascii(bytes, at + length)) {
    length = utf8_length(bytes.substr(at));
    if (length == 0 || at + length > bytes.size()) break;
    any_wide = true;
  }
  // Text in a named code page can pass for UTF-8 for a few letters.
  if (length == 0 && !seen_utf8_ && !code_page_.empty()) return false;
  seen_utf8_ |= any_wide;
  text += bytes.substr(0, at);
  bytes.remove_prefix(at);
  return length != 0;
}

bool Decoder::convert(std::string_view& bytes, std::string& text) {
  if (bytes.empty()) return true;
  std::size_t left = bytes.size(), room = 6 * left + 16;
  text.resize(text.size() + room);
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data() + text.size() - room;
  const bool valid =
      iconv(converter_.get(), &in, &left, &out, &room) != SIZE_MAX || errno == EINVAL;
  text.resize(text.size() - room);
  bytes.remove_prefix(bytes.size() - left);
  return valid;
}

/// Some code pages hold back a letter, in case an accent follows.
void Decoder::flush(std::string& text) {
  char held[32];
  char* out = held;
  std::size_t room = sizeof held;
  iconv(converter_.get(), nullptr, nullptr, &out, &room);
  text.append(held, out);
}

void Decoder::unify_line_ends(std::string& text, std::size_t from) {
  if (!after_return_ && text.find('\r', from) == std::string::npos) return;
  std::size_t kept = from;
  for (const char letter : std::string_view(text).substr(from)) {
    const bool second_half = std::exchange(after_return_, letter == '\r') && letter == '\n';
    if (!second_half) text[kept++] = letter == '\r' ? '\n' : letter;
  }
  text.resize(kept);
}

}  // namespace netspread
