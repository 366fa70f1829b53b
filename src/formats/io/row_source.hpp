#pragma once
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace netspread {

using Cells = std::vector<std::string_view>;
using NumberPairs = std::vector<std::array<std::uint32_t, 2>>;

/// A table that is in cells already, such as a sheet or a data frame. Its cells are text as a CSV
/// file would best hold it: numbers with a decimal point, dates as 2024-03-01T09:30:00, and lengths
/// of time as 90s. From there on, the same code reads it as reads a file.
class RowSource {
 public:
  virtual ~RowSource() = default;

  /// The cells are valid until the next call.
  virtual bool next(Cells& cells) = 0;
  /// Of the row last given, as its owner counts them.
  virtual std::uint64_t row_number() const = 0;
  /// About the size of the rows so far, as text. Limits go by it.
  virtual std::uint64_t bytes_read() const = 0;
  /// Whether the first row is known to hold the names of the columns, or known not to.
  virtual std::optional<bool> has_header() const { return std::nullopt; }
  /// Tells the source that a column holds nodes, so that its owner can give those back as they
  /// came.
  virtual void note_labels_in(std::size_t /*column*/) {}
  /// Optional: a small number that the last row's cell shares only with equal cells of its column.
  virtual std::optional<std::size_t> code_in(std::size_t /*column*/) const { return std::nullopt; }
  /// Optional: appends some next rows, if they are just two whole numbers of up to nine digits.
  virtual void next_number_pairs(NumberPairs& /*pairs*/) {}
};

}  // namespace netspread
