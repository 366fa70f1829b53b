// The options that say what a table's columns and cells mean.
#pragma once

#include <string>

#include "formats/read_settings.hpp"

namespace netspread {

/// `time,source,target` or `source=departure,target=dest`.
ColumnChoice read_column_choice(const std::string& text);

/// `distance <= 4`.
Condition read_condition(const std::string& text);

DateStyle read_date_style(const std::string& text);

}  // namespace netspread
