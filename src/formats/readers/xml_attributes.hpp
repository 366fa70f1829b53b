#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "formats/readers/draft.hpp"

namespace netspread {

/// The attributes that a GraphML or GEXF file declares for its nodes, or for its edges.
class XmlAttributes {
 public:
  explicit XmlAttributes(Draft& draft) : draft_(draft) {}

  /// `fallback` is the value of those that have none, or empty.
  void declare(std::string_view id, std::string_view name, std::string fallback);
  /// An id that was never declared is its own name.
  std::string_view name_of(std::string_view id) const;

  /// Once the whole file is read.
  void fill_nodes() const;
  void fill_edges() const;

 private:
  Draft& draft_;
  std::map<std::string, std::string, std::less<>> names_, fallbacks_;
};

}  // namespace netspread
