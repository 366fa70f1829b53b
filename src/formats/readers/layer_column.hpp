#pragma once

#include "formats/io/text_reader.hpp"
#include "network/build.hpp"

namespace netspread {

/// The edge column that --layer names. It is kept as text, whatever it holds.
class LayerColumn {
 public:
  explicit LayerColumn(TextReader& text) : text_(text) {}

  bool is_called(std::string_view name) const;

  /// A `line` of 0 is unknown.
  void set(std::size_t row, std::string_view cell, std::uint64_t line);
  /// For the rows that have no layer yet.
  void fill(std::size_t rows, std::string_view cell);

  /// Refuses rows without a layer. `columns` are those of the edges, for the message.
  void move_to(RawNetwork& raw, const std::vector<std::string>& columns);

 private:
  static constexpr std::uint8_t no_layer = UINT8_MAX;

  TextReader& text_;
  std::vector<std::string> names_;
  std::vector<std::uint8_t> of_row_;
};

}  // namespace netspread
