// One reader for each format. Each reads its file to the end, and refuses what it can't be sure of.
#pragma once

#include "formats/draft.hpp"
#include "formats/row_reader.hpp"

namespace netspread {

void read_edge_list(RowReader& reader, Draft& draft);

}  // namespace netspread
