#include "report/page/markup.hpp"

namespace netspread {
namespace {

bool starts_letter(char byte) {
  return (byte & 0xC0) != 0x80;
}

/// The bytes of the first letter, or 0 if it is not well-formed UTF-8 that XML allows.
std::size_t allowed_letter_size(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 || lead == '\n' || lead == '\t' ? 1 : 0;
  const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < size) return 0;
  char32_t code = lead & (0x7F >> size);
  for (std::size_t i = 1; i < size; ++i) {
    if (starts_letter(text[i])) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  if (size == 4) return code >= 0x10000 && code <= 0x10FFFF ? size : 0;
  const bool forbidden = (code >= 0xD800 && code < 0xE000) || code >= 0xFFFE;
  return size == 3 && (code < 0x800 || forbidden) ? 0 : size;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  while (!text.empty()) {
    const std::size_t size = allowed_letter_size(text);
    const std::string_view letter = text.substr(0, size);
    safe += size == 0        ? "\uFFFD"
            : letter == "<"  ? "&lt;"
            : letter == ">"  ? "&gt;"
            : letter == "&"  ? "&amp;"
            : letter == "\"" ? "&quot;"
                             : letter;
    text.remove_prefix(size == 0 ? 1 : size);
  }
  return safe;
}

std::string clipped(std::string_view text, std::size_t letters) {
  std::size_t seen = 0, last_start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!starts_letter(text[at])) continue;
    if (++seen > letters) return std::string(text.substr(0, last_start)) + "…";
    last_start = at;
  }
  return std::string(text);
}

double text_width(std::string_view text) {
  double width = 0;
  for (const char byte : text) {
    if (!starts_letter(byte)) continue;
    const auto among = [&](std::string_view set) { return set.find(byte) != set.npos; };
    const bool broad = static_cast<unsigned char>(byte) >= 0xE2 || among("mwMW%@");
    width += broad                         ? 0.95
             : among(" .,:;'!|()-fijlrtI") ? 0.33
             : byte >= 'A' && byte <= 'Z'  ? 0.72
                                           : 0.57;
  }
  return width;
}

std::string fitted(std::string_view text, double width) {
  auto letters = static_cast<std::size_t>(width * 4) + 1;
  while (letters > 1 && text_width(clipped(text, letters)) > width) --letters;
  return clipped(text, letters);
}

}  // namespace netspread
