#include "model/groups.hpp"

#include <unordered_map>

#include "base/text.hpp"

namespace netspread {

std::vector<std::uint32_t> find_groups(const Groups& groups, const Spec::Pairs& pairs,
                                       std::string_view where) {
  std::unordered_map<std::string_view, std::uint32_t> index;
  for (const std::string& name : groups.names) index.emplace(name, index.size());
  std::vector<std::uint32_t> found;
  for (const auto& [name, value] : pairs) {
    if (const auto entry = index.find(name); entry != index.end()) {
      found.push_back(entry->second);
      continue;
    }
    NearestNames nearest(name);
    for (const std::string& candidate : groups.names) nearest.consider(candidate);
    refuse("{}: no node is in a group {}; the nearest are {}", where, quote(name), nearest.list());
  }
  return found;
}

}  // namespace netspread
