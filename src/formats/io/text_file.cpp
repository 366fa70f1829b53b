#include "formats/io/text_file.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/label_spelling.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {
namespace {

constexpr std::size_t small_file_megabytes = 64;

bool heads_node_list(const std::string& name) {
  return is_one_of(plain_name(name), "node nodes nodeid id label name");
}

/// A list has one label a line, spaces and all, unless it is plainly a table.
char node_list_separator(std::string_view start) {
  const char separator = detect_separator(start);
  if (separator != blanks) return separator;
  Cells cells;
  for (const std::string& line : split(start, '\n')) {
    if (line.empty() || is_comment(line)) continue;
    split_cells(line, blanks, cells);
    const bool table =
        cells.size() > 1 && plain_name(line) != "nodeid" &&
        (heads_node_list(std::string(cells[0])) || std::ranges::all_of(cells, looks_numeric));
    return table ? blanks : '\t';
  }
  return '\t';
}

}  // namespace

std::string read_text_file(const std::string& path, std::string_view option, Context& context) {
  return TextReader(path, option, context).rest(small_file_megabytes);
}

std::vector<std::string> read_node_list(const std::string& path, std::string_view option,
                                        Context& context) {
  TextReader text(path, option, context);
  RowReader reader(text, node_list_separator(text.preview()));
  const auto header = std::ranges::find_if(reader.sample, [](const SampleRow& row) {
    return std::ranges::any_of(row.cells, heads_node_list);
  });
  if (header != reader.sample.begin() && header != reader.sample.end()) reader.drop_titles();
  std::size_t column = 0;
  if (!reader.sample.empty()) {
    const std::vector<std::string>& first = reader.sample.front().cells;
    const auto named = std::ranges::find_if(first, heads_node_list);
    if (named != first.end() || first[0].empty()) {  // An index comes first, under no name.
      column = named != first.end() ? named - first.begin() : 1;
      reader.sample.pop_front();
    } else if (reader.sample.size() == 1 && first.size() > 1) {
      context.warnings.add(
          "{} is a single row, of which only {} was taken; put one node on each line", text.name(),
          quote(first[0]));
    }
  }
  std::vector<std::string> labels;
  LabelShortener shortener(text);
  for (Cells cells; reader.next(cells);) {
    if (column >= cells.size() || cells[column].empty()) {
      text.fail_at(reader.line(), "the label is empty; fill it in or remove the row");
    }
    labels.push_back(shortener.shorten(cells[column]));
  }
  if (labels.empty()) refuse("{} lists no nodes; put one label on each line", text.name());
  return labels;
}

}  // namespace netspread
