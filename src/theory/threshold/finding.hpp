#pragma once

#include <cmath>
#include <string>

namespace netspread {

/// A number, or NaN and the reason that there is none.
struct Finding {
  double value = NAN;
  std::string why;

  static Finding none(std::string reason) { return {NAN, std::move(reason)}; }
};

}  // namespace netspread
