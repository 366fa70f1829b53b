// The part of a UCINET DL file above its data.
#pragma once

#include <string>
#include <vector>

#include "formats/readers/words.hpp"

namespace netspread {

struct DlHeader {
  enum class Layout { full_matrix, upper_half, lower_half, edge_list, node_list };

  std::uint64_t rows = 0, columns = 0, matrices = 1;
  Layout layout = Layout::full_matrix;
  bool two_mode = false;
  bool has_diagonal = true;
  bool embeds_row_names = false, embeds_column_names = false;
  std::vector<std::string> row_names, column_names, matrix_names;
};

/// Reads up to and including DATA:.
DlHeader read_dl_header(WordReader& in);

}  // namespace netspread
