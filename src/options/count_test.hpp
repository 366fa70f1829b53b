// Conditions such as `I >= 3`, for `when`, `until` and --stop-when.
#pragma once

#include "model/policy.hpp"
#include "model/value.hpp"

namespace netspread {

/// The right-hand side, without any percent sign. It may name parameters.
Value threshold_of(const std::string& text, const std::string& where);

CountTest read_count_test(const std::string& text, const std::string& where,
                          std::span<const Quantity> quantities, Evaluator& evaluator);

/// Refuses an unknown name, giving the nearest.
std::size_t find_quantity(std::span<const Quantity> quantities, std::string_view name,
                          std::string_view where);

}  // namespace netspread
