#include "formats/readers/words.hpp"

#include <charconv>
#include <cmath>

#include "base/text.hpp"

namespace netspread {
namespace {

void append_utf8(std::string& text, std::uint32_t code) {
  const int later_bytes = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::uint32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(leads[later_bytes] | code >> 6 * later_bytes);
  for (int i = later_bytes - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> 6 * i & 63));
}

/// GML spells the upper part of ISO 8859-1 with the names that HTML has for it. 0 for other names.
std::uint32_t latin1_code(std::string_view name) {
  static const std::vector<std::string> names = split(
      "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg "
      "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 "
      "iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml "
      "Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave "
      "Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil "
      "egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde "
      "ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml",
      ' ');
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? 0 : 0xA0 + static_cast<std::uint32_t>(found - names.begin());
}

/// The character that the text between & and ; stands for, or 0.
std::uint32_t entity_code(std::string_view name) {
  if (const std::uint32_t letter = latin1_code(name)) return letter;
  constexpr std::pair<std::string_view, char> named[] = {
      {"amp", '&'}, {"quot", '"'}, {"lt", '<'}, {"gt", '>'}, {"apos", '\''}};
  for (const auto& [known, letter] : named) {
    if (name == known) return static_cast<std::uint32_t>(letter);
  }
  if (!name.starts_with('#')) return 0;
  const bool hexadecimal = name.starts_with("#x");
  name.remove_prefix(hexadecimal ? 2 : 1);
  std::uint32_t code = 0;
  const char *first = name.data(), *last = first + name.size();
  if (std::from_chars(first, last, code, hexadecimal ? 16 : 10).ptr != last) return 0;
  return code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : code;
}

}  // namespace

bool WordReader::next_line() {
  words.clear();
  taken_ = 0;
  while (words.empty() && text.next_line(line)) {
    line = trim(line);
    if (!line.empty() && syntax.comment_marks.find(line[0]) == std::string_view::npos) split();
  }
  return !words.empty();
}

void WordReader::split() {
  const auto is_gap = [&](char c) {
    return c == ' ' || c == '\t' || (c == ',' && syntax.commas_separate);
  };
  const auto is_sign = [&](char c) { return syntax.signs_are_words && (c == '=' || c == ':'); };
  for (std::size_t at = 0; at < line.size();) {
    const std::size_t start = at++;
    if (is_gap(line[start])) continue;
    if (line[start] == '"') {
      // Some programs leave the quotes inside a label as they are.
      const auto closes = [&](std::size_t i) {
        return line[i] == '"' && (i + 1 == line.size() || is_gap(line[i + 1]));
      };
      while (at < line.size() && !closes(at)) ++at;
      if (at == line.size()) text.fail("a quote is opened and never closed; close it");
      words.push_back(line.substr(start + 1, at++ - start - 1));
      continue;
    }
    while (!is_sign(line[start]) && at < line.size() && !is_gap(line[at]) && !is_sign(line[at])) {
      ++at;
    }
    words.push_back(line.substr(start, at - start));
  }
}

bool WordReader::next_word(std::string_view& word) {
  if (line_is_finished() && !next_line()) return false;
  word = words[taken_++];
  return true;
}

std::uint64_t WordReader::whole(std::string_view word, std::string_view what, std::uint64_t low,
                                std::uint64_t high) const {
  std::uint64_t value = 0;
  const char *first = word.data(), *last = first + word.size();
  const auto [end, error] = std::from_chars(first, last, value);
  if (error != std::errc() || end != last || value < low || value > high) {
    text.fail("{} is {}, and must be a whole number from {} to {}", what, quote(word), low, high);
  }
  return value;
}

double WordReader::number(std::string_view word) const {
  const auto value = to_number(word);
  if (!value) text.fail("{} is not a number; write one like 0.25 or 1234", quote(word));
  return *value;
}

std::string without_entities(std::string_view text) {
  constexpr std::size_t longest_entity = 12;
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::size_t length =
        text[at] == '&' ? text.substr(at, longest_entity).find(';') : std::string_view::npos;
    const std::uint32_t code =
        length == std::string_view::npos ? 0 : entity_code(text.substr(at + 1, length - 1));
    if (code == 0) {
      plain += text[at];
    } else {
      append_utf8(plain, code);
      at += length;
    }
  }
  return plain;
}

}  // namespace netspread
