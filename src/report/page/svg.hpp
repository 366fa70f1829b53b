#pragma once

#include <string>

#include "report/chart.hpp"

namespace netspread {

/// A chart from pictures_of() as an <svg> element that also stands alone as a file. It is as wide
/// as a column of a paper or a phone's screen, so its text is legible on both.
std::string chart_svg(const Chart& chart);

}  // namespace netspread
