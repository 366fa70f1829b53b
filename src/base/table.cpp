#include "base/table.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace netspread {
namespace {

const Column& find_column(const Table& table, std::string_view name) {
  std::vector<std::string> names;
  for (const Column& column : table.columns) {
    if (column.name == name) return column;
    names.push_back(column.name);
  }
  refuse("the table {} has no column {}; it has {}", table.name, quote(name), join(names));
}

}  // namespace

Numbers Table::numbers(std::string_view column_name) const {
  const auto& values = find_column(*this, column_name).values;
  if (const auto* reals = std::get_if<Numbers>(&values)) return *reals;
  if (const auto* whole = std::get_if<Integers>(&values)) return {whole->begin(), whole->end()};
  refuse("the column {} of {} holds text, not numbers", quote(column_name), name);
}

const TextList& Table::texts(std::string_view column_name) const {
  if (const auto* list = std::get_if<TextList>(&find_column(*this, column_name).values)) {
    return *list;
  }
  refuse("the column {} of {} holds numbers, not text", quote(column_name), name);
}

}  // namespace netspread
