#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "base/text_list.hpp"

namespace netspread {

using Numbers = std::vector<double>;  // NaN is a missing value
using Integers = std::vector<std::int64_t>;

struct Column {
  std::string name;
  std::variant<Numbers, Integers, TextList> values;

  std::size_t size() const {
    return std::visit([](const auto& list) { return list.size(); }, values);
  }
};

/// Named columns of equal length. Saved as `<name>.csv`.
struct Table {
  std::string name;
  std::vector<Column> columns;

  template <typename Values>
  void add(std::string column_name, Values values) {
    columns.push_back({std::move(column_name), std::move(values)});
  }

  std::size_t rows() const { return columns.empty() ? 0 : columns.front().size(); }

  /// These refuse a column that is absent or of the other kind.
  Numbers numbers(std::string_view column_name) const;
  const TextList& texts(std::string_view column_name) const;
};

}  // namespace netspread
