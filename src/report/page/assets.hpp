// The fixed parts of the page.
#pragma once

#include <string_view>

namespace netspread {

extern const std::string_view page_style;
extern const std::string_view page_script;

}  // namespace netspread
