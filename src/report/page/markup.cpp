#include "report/page/markup.hpp"

#include "base/printable.hpp"

namespace netspread {
namespace {

bool starts_letter(char byte) {
  return (byte & 0xC0) != 0x80;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char& byte : printable(text)) {
    safe += byte == '<'   ? "&lt;"
            : byte == '>' ? "&gt;"
            : byte == '&' ? "&amp;"
            : byte == '"' ? "&quot;"
                          : std::string_view(&byte, 1);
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
