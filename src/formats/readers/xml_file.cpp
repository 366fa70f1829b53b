// pugixml neither expands declared entities nor fetches anything, and parses without recursion.
#include "formats/readers/xml_file.hpp"

#include <algorithm>
#include <new>

#include "base/text.hpp"
#include "formats/readers/readers.hpp"

namespace netspread {

XmlFile::XmlFile(TextReader& source, std::string_view root_name)
    : text_(source), whole_(source.rest(largest_whole_file)) {
  const pugi::xml_parse_result result = document_.load_buffer(
      whole_.data(), whole_.size(),
      pugi::parse_default | pugi::parse_doctype | pugi::parse_ws_pcdata_single,
      pugi::encoding_utf8);
  if (result.status == pugi::status_out_of_memory) throw std::bad_alloc();
  if (!result) {
    const bool at_end = result.offset + 2 >= std::ssize(trim(whole_));
    text_.fail_at(line_at(result.offset), "not valid XML ({}); {}", lower(result.description()),
                  at_end ? "the file may be cut short" : "correct it or export it again");
  }
  for (const pugi::xml_node node : document_) {
    if (node.type() == pugi::node_doctype &&
        std::string_view(node.value()).find("<!ENTITY") != std::string_view::npos) {
      fail(node, "it declares entities, which are not expanded; write out their text");
    }
    if (node.type() == pugi::node_element && node != root()) {
      fail(node, "a second document starts here; keep one in each file");
    }
  }
  if (local_name(root()) != root_name) {
    fail(root(),
         fmt::format("expected <{}>, not {}; check --format", root_name, quote(root().name())));
  }
  refuse_deep_nesting();
}

void XmlFile::refuse_deep_nesting() {
  struct Walker : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& node) override {
      last = node;
      return static_cast<std::size_t>(depth()) <= deepest_nesting;
    }
    pugi::xml_node last;
  } walker;
  if (!document_.traverse(walker)) {
    fail(walker.last, fmt::format("elements are nested more than {} deep", deepest_nesting));
  }
}

std::uint64_t XmlFile::line_at(std::ptrdiff_t offset) {
  offset = std::clamp<std::ptrdiff_t>(offset, 0, std::ssize(whole_));
  const auto between = std::count(whole_.begin() + std::min(offset, counted_to_),
                                  whole_.begin() + std::max(offset, counted_to_), '\n');
  counted_line_ += offset < counted_to_ ? -between : between;
  counted_to_ = offset;
  return counted_line_;
}

std::string_view XmlFile::required(pugi::xml_node element, const char* attribute) {
  const std::string_view value = element.attribute(attribute).value();
  if (value.empty()) {
    fail(element, fmt::format("this {} has no {}; give it one", local_name(element), attribute));
  }
  return value;
}

std::string_view local_name(pugi::xml_node node) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1);
}

std::string inner_text(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node child : element) text += child.value();
  return std::string(trim(text));
}

}  // namespace netspread
