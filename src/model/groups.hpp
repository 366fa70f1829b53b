#pragma once

#include <string_view>

#include "network/attributes.hpp"

namespace netspread {

/// The index of a group. Refuses an unknown name, giving the nearest ones.
std::uint32_t find_group(const Groups& groups, std::string_view name, std::string_view where);

}  // namespace netspread
