// A data frame, as views of its owner's arrays.
#pragma once

#include <span>
#include "base/text_list.hpp"
#include "formats/io/byte_stream.hpp"

namespace netspread {

struct MemoryColumn {
  enum class Kind {
    whole,
    coded,  // `wholes` are places in `texts`, or negative for a missing value
    number,
    date,    // `numbers` are seconds since 1970
    length,  // `numbers` are seconds
  };

  std::string name;
  Kind kind = Kind::whole;
  std::span<const std::int64_t> wholes;
  std::span<const double> numbers;  // NaN is a missing value
  TextList texts;
};

struct MemoryTable {
  std::string name;  // for messages
  bool has_header = true;
  std::size_t rows = 0;
  std::vector<MemoryColumn> columns;
  std::vector<std::size_t> label_columns;  // those that a reader found to hold nodes
};

/// The table must outlive the result. Its rows count from 1, after any header. Throws
/// std::invalid_argument if a column is too short or a code is out of range.
OpenedFile open_memory_table(MemoryTable& table);

}  // namespace netspread
