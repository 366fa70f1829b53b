#include "formats/readers/xml_attributes.hpp"

#include "base/text.hpp"

namespace netspread {

void XmlAttributes::declare(std::string_view id, std::string_view name, std::string fallback) {
  if (name.empty()) name = id;
  names_[std::string(id)] = name;
  if (!fallback.empty()) fallbacks_[std::string(name)] = std::move(fallback);
}

std::string_view XmlAttributes::name_of(std::string_view id) const {
  const auto found = names_.find(id);
  return found == names_.end() ? id : found->second;
}

void XmlAttributes::fill_nodes() const {
  for (const auto& [name, value] : fallbacks_) draft_.fill_node_column(name, value);
}

void XmlAttributes::fill_edges() const {
  for (const auto& [name, value] : fallbacks_) draft_.fill_edge_text(name, value);
}

}  // namespace netspread
