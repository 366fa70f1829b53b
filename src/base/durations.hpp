// Lengths of time as people write them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace netspread {

/// The seconds in 90s, 1.5 hours, 1h30min, PT5M, 00:05 (hours and minutes) or 1 days 02:00:00.
/// Never a plain number, nor months or years, whose lengths vary.
std::optional<double> to_duration(std::string_view text);

/// In the largest unit that divides it: "day", "20 seconds".
std::string duration_name(double seconds);

}  // namespace netspread
