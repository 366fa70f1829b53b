#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/io/output_file.hpp"
#include "study/point_result.hpp"

namespace netspread {

/// One table of a sweep: the swept values, then every column that any point has. It sees each
/// point's sheet once to learn the columns, and again to write it, so it holds no rows.
class SweepTable {
 public:
  /// `closing` are columns that the caller fills, after the others.
  SweepTable(const Study& study, std::vector<std::string> closing);

  void learn(const Sheet& sheet);
  /// Of the learnt columns, in order of first appearance.
  const std::vector<std::string>& columns() const { return columns_; }
  std::optional<std::size_t> find(const std::string& column) const;
  /// Whether it holds numbers, and not the same one in every sheet's first row.
  bool varies(std::size_t column) const { return varies_[column]; }

  /// A row's cell for each learnt column. They are valid as long as the sheet is.
  std::vector<std::string_view> cells(const Sheet& sheet, std::size_t row);

  void write_header(OutputFile& file) const;
  static void write_row(OutputFile& file, const std::vector<std::string>& labels,
                        const std::vector<std::string_view>& cells,
                        const std::vector<std::string>& closing);

 private:
  /// Where each of a sheet's columns goes. A name that is taken gets `result_` in front.
  const std::vector<std::size_t>& places(const Sheet& sheet);

  std::vector<std::string> opening_;
  std::vector<std::string> closing_;
  std::vector<std::string> columns_;
  std::map<std::string, std::size_t> positions_;
  std::vector<std::string> first_cells_;
  std::vector<bool> varies_;
  std::vector<std::string> last_names_;  // most sheets are like the one before
  std::vector<std::size_t> last_places_;
};

}  // namespace netspread
