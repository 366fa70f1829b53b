#pragma once

#include <string_view>

#include "base/spec.hpp"
#include "network/attributes.hpp"

namespace netspread {

/// The index of the group that each pair's key names. Refuses an unknown name, giving the nearest.
std::vector<std::uint32_t> find_groups(const Groups& groups, const Spec::Pairs& pairs,
                                       std::string_view where);

}  // namespace netspread
