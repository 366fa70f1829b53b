// Conditions such as `I >= 3`, for `when`, `until` and --stop-when.
#pragma once

#include "model/policy.hpp"
#include "model/value.hpp"

namespace netspread {

/// The right-hand side, without any percent sign. It may name parameters.
Value threshold_of(const std::string& text, const std::string& where);

/// But for its threshold.
CountTest read_count_test(const std::string& text, const std::string& where,
                          std::span<const Quantity> quantities);

}  // namespace netspread
