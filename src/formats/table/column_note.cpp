#include "formats/table/column_note.hpp"

#include "base/text.hpp"
#include "formats/table/cells.hpp"

namespace netspread {

void note_columns(const EdgeLayout& layout, const std::map<std::size_t, std::string>& unused,
                  TextReader& text) {
  const bool by_position = layout.guessed && layout.names.size() > 2;
  if (!by_position && !layout.inferred && unused.empty()) return;
  const auto title = [&](std::size_t column) {
    const bool titled = column < layout.titles.size() && !layout.titles[column].empty();
    return titled ? quote(layout.titles[column]) : fmt::format("column {}", column + 1);
  };
  std::vector<std::string> taken{title(layout.source) + " as source",
                                 title(layout.target) + " as target"};
  for (std::size_t column = 0; column < layout.names.size(); ++column) {
    const std::string& name = layout.names[column];
    if (name.empty() || unused.contains(column)) continue;
    if (layout.guessed || column == layout.date ||
        is_one_of(lower(name), "time end duration weight")) {
      taken.push_back(title(column) + " as " + (column == layout.date ? "date" : lower(name)));
    }
  }
  constexpr std::size_t most_listed = 12;
  std::vector<std::string> left;
  for (const auto& [column, example] : unused) {
    if (left.size() == most_listed) {
      left.push_back(fmt::format("and {} more", unused.size() - most_listed));
      break;
    }
    left.push_back(title(column) +
                   (example.empty() ? "" : " (text such as " + quote(example) + ")"));
  }
  text.context.warnings.add(
      "{}: read {}{}{}; {}", text.name(), join(taken),
      left.empty() ? "" : "; not used: ", join(left),
      layout.guessed ? "if that is wrong, name the columns, as in --columns time,source,target"
                     : "--columns says otherwise");
}

}  // namespace netspread
