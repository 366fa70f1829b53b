#include "model/groups.hpp"

#include "base/text.hpp"

namespace netspread {

std::uint32_t find_group(const Groups& groups, std::string_view name, std::string_view where) {
  for (std::uint32_t group = 0; group < groups.names.size(); ++group) {
    if (groups.names[group] == name) return group;
  }
  NearestNames nearest(name);
  for (const std::string& candidate : groups.names) nearest.consider(candidate);
  refuse("{}: no node is in a group {}; the nearest are {}", where, quote(name), nearest.list());
}

}  // namespace netspread
