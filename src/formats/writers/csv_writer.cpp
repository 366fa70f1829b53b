#include "formats/writers/csv_writer.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/text.hpp"

namespace netspread {
namespace {

void append_value(std::string& line, const Column& column, std::size_t row) {
  if (const auto* texts = std::get_if<TextList>(&column.values)) {
    append_csv_cell(line, (*texts)[row]);
  } else if (const auto* whole = std::get_if<Integers>(&column.values)) {
    line += fmt::format_int((*whole)[row]).c_str();
  } else if (const double number = std::get<Numbers>(column.values)[row]; !std::isnan(number)) {
    fmt::format_to(std::back_inserter(line), FMT_COMPILE("{}"), number);
  }
}

}  // namespace

bool needs_formula_guard(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of('\''), text.size()));
  if (text.empty()) return false;
  return std::string_view("=+-@\t\r").find(text[0]) != std::string_view::npos && !to_number(text);
}

void append_csv_cell(std::string& line, std::string_view text) {
  const bool quoted = text.find_first_of(",;\"\t\r\n") != std::string_view::npos ||
                      trim(text) != text || text.starts_with('#') || text.starts_with('%');
  if (quoted) line += '"';
  if (needs_formula_guard(text)) line += '\'';
  for (const char letter : text) {
    if (letter == '"') line += '"';
    line += letter;
  }
  if (quoted) line += '"';
}

void write_csv(const Table& table, OutputFile& file, const Control& control) {
  std::string line;
  const auto write_row = [&](const auto& append) {
    line.clear();
    for (const Column& column : table.columns) {
      append(column);
      line += &column == &table.columns.back() ? '\n' : ',';
    }
    file.write(line);
  };
  write_row([&](const Column& column) { append_csv_cell(line, column.name); });
  for (std::size_t row = 0, rows = table.rows(); row < rows; ++row) {
    control.check();
    write_row([&](const Column& column) { append_value(line, column, row); });
  }
}

}  // namespace netspread
