// What GraphML and GEXF share. Namespace prefixes are ignored.
#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>

#include "formats/io/text_reader.hpp"

namespace netspread {

class XmlFile {
 public:
  /// Refuses bad syntax, declared entities, extreme nesting, and another root than `root_name`.
  XmlFile(TextReader& source, std::string_view root_name);

  pugi::xml_node root() const { return document_.document_element(); }

  /// Quick if asked in about the order of the file.
  std::uint64_t line(pugi::xml_node element) { return line_at(element.offset_debug()); }

  /// Refuses an attribute that is absent or empty.
  std::string_view required(pugi::xml_node element, const char* attribute);

  [[noreturn]] void fail(pugi::xml_node element, std::string_view cause) {
    text_.fail_at(line(element), "{}", cause);
  }

 private:
  std::uint64_t line_at(std::ptrdiff_t offset);
  void refuse_deep_nesting();

  TextReader& text_;
  std::string whole_;
  pugi::xml_document document_;
  std::ptrdiff_t counted_to_ = 0;
  std::uint64_t counted_line_ = 1;
};

/// Without any prefix; empty for what is no element.
std::string_view local_name(pugi::xml_node node);

/// Calls visit(child) for the children of this name.
template <typename Visit>
void for_each_child(pugi::xml_node parent, std::string_view name, Visit visit) {
  for (const pugi::xml_node child : parent) {
    if (local_name(child) == name) visit(child);
  }
}

/// The text directly inside an element, trimmed.
std::string inner_text(pugi::xml_node element);

}  // namespace netspread
