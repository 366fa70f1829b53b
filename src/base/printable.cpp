#include "base/printable.hpp"

#include <fmt/format.h>

#include <cstdint>

namespace netspread {
namespace {

struct Utf8Letter {
  std::uint32_t code = 0;
  std::size_t size = 0;  // 0 if it is not well-formed
};

Utf8Letter first_letter(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < size) return {};
  std::uint32_t code = lead & (0x7F >> size);
  for (std::size_t i = 1; i < size; ++i) {
    if ((text[i] & 0xC0) != 0x80) return {};
    code = code << 6 | (text[i] & 0x3F);
  }
  const std::uint32_t least = size == 4 ? 0x10000 : size == 3 ? 0x800 : 0x80;
  if (code < least || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000)) return {};
  return {code, size};
}

/// python/netspread/_printable.py has the same set.
bool needs_escape(std::uint32_t code) {
  const bool control = code < 0x20 || (code >= 0x7F && code <= 0x9F);
  const bool rearranges = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
  const bool barred_from_xml = code == 0xFFFE || code == 0xFFFF;
  return control || rearranges || barred_from_xml;
}

std::string with_escapes(std::string_view text, bool keep_layout, bool json) {
  std::string shown;
  shown.reserve(text.size());
  while (!text.empty()) {
    const auto [code, size] = first_letter(text);
    if (size > 0 && (!needs_escape(code) || (keep_layout && (code == '\n' || code == '\t')))) {
      shown += text.substr(0, size);
    } else if (size > 1 || (json && size == 1)) {
      shown += fmt::format("\\u{:04x}", code);
    } else {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    }
    text.remove_prefix(size == 0 ? 1 : size);
  }
  return shown;
}

}  // namespace

std::string printable(std::string_view text) {
  return with_escapes(text, /*keep_layout=*/true, /*json=*/false);
}

std::string printable_line(std::string_view text) {
  return with_escapes(text, /*keep_layout=*/false, /*json=*/false);
}

std::string printable_json(std::string_view json) {
  return with_escapes(json, /*keep_layout=*/true, /*json=*/true);
}

}  // namespace netspread
