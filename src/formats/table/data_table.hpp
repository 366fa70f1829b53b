// A table of outbreak data, of which a few named columns are wanted.
#pragma once

#include <string>
#include <vector>

#include "base/context.hpp"
#include "base/error.hpp"
#include "base/text_list.hpp"
#include "formats/io/byte_stream.hpp"

namespace netspread {

inline constexpr std::size_t max_data_rows = 10'000'000;

class DataTable {
 public:
  /// A wanted column's names, as plain_name() gives them: the proper one first.
  struct Role {
    std::string names;  // between spaces
    bool is_optional = false;
  };

  /// A table that has just as many columns as are needed may name them otherwise, or not at all.
  DataTable(OpenedFile file, const std::vector<Role>& roles, Context& context);

  std::size_t size() const { return lines.size(); }

  /// A column's values; NaN for a missing one. `besides` is a word that is infinity.
  std::vector<double> numbers(std::size_t role, std::string_view besides = "") const;

  /// "cases.csv, line 7".
  std::string place(std::uint64_t line) const {
    return fmt::format("{}, {} {}", name, is_text_ ? "line" : "row", line);
  }

  template <typename... Args>
  [[noreturn]] void fail(std::size_t row, fmt::format_string<Args...> cause, Args&&... args) const {
    refuse("{}: {}", place(lines[row]), fmt::format(cause, std::forward<Args>(args)...));
  }

  std::string name;
  std::vector<TextList> columns;  // by role; empty for an optional one that is absent
  std::vector<std::uint64_t> lines;

 private:
  bool decimal_commas_ = false, is_text_ = true;
};

}  // namespace netspread
