// Works out which column of a node table holds the labels.
#pragma once

#include <string>
#include <vector>

#include "formats/table/row_reader.hpp"
#include "network/label_index.hpp"

namespace netspread {

/// Whether this is a usual name for a column of labels.
bool names_labels(const std::string& name);

/// `labels` are the network's. Notes a column that is not the first, or that has a rival, and
/// refuses rivals that nothing tells apart.
std::size_t find_label_column(const std::vector<std::string>& names, const RowReader& reader,
                              const LabelIndex& labels);

}  // namespace netspread
