#include "formats/io/toml_file.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/io/text_file.hpp"

namespace netspread {
namespace {

/// toml++ limits the nesting of values, but recurses without limit on keys like a.b.c.
void refuse_deep_keys(std::string_view text, const std::string& path) {
  constexpr int most_dots = 256;
  int dots = 0;
  char open_quote = 0;
  for (const char letter : text) {
    if (letter == '\n' || (open_quote == 0 && (letter == ',' || letter == '='))) {
      dots = 0;
      open_quote = 0;
    } else if (letter == open_quote) {
      open_quote = 0;
    } else if (open_quote == 0 && (letter == '"' || letter == '\'')) {
      open_quote = letter;
    } else if (letter == '.' && ++dots > most_dots) {
      refuse("{}: a key is nested more than {} deep", path, most_dots);
    }
  }
}

}  // namespace

toml::table read_toml_file(const std::string& path, std::string_view option, Context& context) {
  const std::string text = read_text_file(path, option, context);
  refuse_deep_keys(text, path);
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    refuse("{}, line {}: not valid TOML: {}", path, error.source().begin.line, error.description());
  }
  if (const toml::node* format = table.get("format"); format != nullptr && format->is_number()) {
    if (format->value_or(0.0) > format_version) {
      refuse("{}: this is format {}, and netspread {} reads up to {}; upgrade netspread", path,
             toml_text(*format, path), version(), format_version);
    }
  }
  return table;
}

std::string toml_place(const toml::node& node, const std::string& path) {
  return fmt::format("{}, line {}", path, node.source().begin.line);
}

std::string toml_text(const toml::node& node, const std::string& path) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return fmt::to_string(whole->get());
  if (const auto* real = node.as_floating_point()) return fmt::to_string(real->get());
  if (const auto* truth = node.as_boolean()) return fmt::to_string(truth->get());
  refuse(
      "{}: expected a number, true or false, or text in quotes, written as on the command line, "
      "like set = \"forget=0.1\"",
      toml_place(node, path));
}

std::vector<std::string> toml_texts(const toml::node& node, const std::string& path) {
  const toml::array* array = node.as_array();
  if (array == nullptr) return {toml_text(node, path)};
  std::vector<std::string> texts;
  for (const toml::node& item : *array) texts.push_back(toml_text(item, path));
  return texts;
}

}  // namespace netspread
