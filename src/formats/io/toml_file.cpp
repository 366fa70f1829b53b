#include "formats/io/toml_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/io/text_file.hpp"

namespace netspread {
namespace {

/// The length of the string or comment with which a text starts.
std::size_t quoted_length(std::string_view text) {
  if (text[0] == '#') return std::min(text.find('\n'), text.size());
  const bool is_long = text.starts_with(std::string(3, text[0]));
  const std::string_view mark = text.substr(0, is_long ? 3 : 1);
  std::size_t at = mark.size();
  while (at < text.size() && !text.substr(at).starts_with(mark) && (is_long || text[at] != '\n'))
    at += text[0] == '"' && text[at] == '\\' ? 2 : 1;
  // A long string may end in quotes of its own.
  return std::min(is_long ? text.find_first_not_of(text[0], at) : at + 1, text.size());
}

/// toml++ limits the nesting of values, but recurses without limit on keys like a.b.c.
void refuse_deep_keys(std::string_view text, const std::string& path) {
  constexpr int most_dots = 256;
  for (int dots = 0; !text.empty();) {
    const char letter = text[0];
    text.remove_prefix(letter == '"' || letter == '\'' || letter == '#' ? quoted_length(text) : 1);
    if (letter == '\n' || letter == ',' || letter == '=') dots = 0;
    if (letter == '.' && ++dots > most_dots)
      refuse("{}: a key is nested more than {} deep", path, most_dots);
  }
}

toml::table parse_toml(const std::string& text, const std::string& path) {
  refuse_deep_keys(text, path);
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    refuse("{}, line {}: not valid TOML: {}", path, error.source().begin.line, error.description());
  }
}

toml::table checked_format(toml::table table, const std::string& path) {
  if (const toml::node* format = table.get("format"); format != nullptr && format->is_number()) {
    if (format->value_or(0.0) > format_version) {
      refuse("{}: this is format {}, and netspread {} reads up to {}; upgrade netspread", path,
             toml_text(*format, path), version(), format_version);
    }
  }
  return table;
}

}  // namespace

toml::table read_toml_file(const std::string& path, std::string_view option, Context& context) {
  return checked_format(parse_toml(read_text_file(path, option, context), path), path);
}

toml::table read_toml(const std::string& source, std::string_view option, Context& context) {
  if (!is_inline_toml(source)) return read_toml_file(source, option, context);
  const std::string name = toml_name(source, option);
  return checked_format(std::move(*parse_toml("table = " + source, name)["table"].as_table()),
                        name);
}

std::string toml_name(const std::string& source, std::string_view option) {
  return is_inline_toml(source) ? fmt::format("inline {}", option) : source;
}

std::vector<std::pair<std::string, const toml::node*>> toml_entries(const toml::node& node,
                                                                    const std::string& path,
                                                                    std::string_view what) {
  const toml::table* table = node.as_table();
  if (table == nullptr) refuse("{}: write {} as a table", toml_place(node, path), what);
  std::vector<std::pair<std::string, const toml::node*>> entries;
  for (const auto& [key, value] : *table) entries.emplace_back(key.str(), &value);
  std::ranges::stable_sort(entries, std::less(),
                           [](const auto& entry) { return entry.second->source().begin; });
  return entries;
}

std::string toml_place(const toml::node& node, const std::string& path) {
  return fmt::format("{}, line {}", path, node.source().begin.line);
}

std::string toml_text(const toml::node& node, const std::string& path) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* whole = node.as_integer()) return fmt::to_string(whole->get());
  if (const auto* real = node.as_floating_point()) return fmt::to_string(real->get());
  if (const auto* truth = node.as_boolean()) return fmt::to_string(truth->get());
  if (node.is_date() || node.is_date_time()) {
    std::ostringstream date;
    date << toml::node_view(node);
    return date.str();
  }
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
