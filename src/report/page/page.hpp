#pragma once

#include <string>

#include "report/page/pictures.hpp"

namespace netspread {

inline constexpr std::size_t max_page_bytes = 2'000'000;

/// report.html: the answer, the pictures, the figures and what was run. It needs no other file, and
/// leaves out charts, saying so, that would take it past max_page_bytes.
std::string page_html(const Output& output, Pictures pictures);

}  // namespace netspread
