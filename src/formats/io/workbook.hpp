// Office Open XML workbooks (.xlsx): finds their parts, and chooses among their sheets.
#pragma once

#include "formats/io/archive.hpp"

namespace netspread {

bool is_workbook(const Archive& archive);

/// Refuses a workbook that leaves the choice open, and names its sheets.
OpenedFile open_workbook(const Archive& archive, const TableChoice& choice, Context& context);

}  // namespace netspread
