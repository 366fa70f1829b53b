#include "study/sweep_table.hpp"

#include <set>

#include "base/text.hpp"
#include "formats/writers/csv_writer.hpp"

namespace netspread {

SweepTable::SweepTable(const Study& study, std::vector<std::string> closing)
    : closing_(std::move(closing)) {
  for (const Axis& axis : study.axes) opening_.push_back(axis.name);
}

const std::vector<std::size_t>& SweepTable::places(const Sheet& sheet) {
  if (sheet.columns == last_names_) return last_places_;
  last_names_ = sheet.columns;
  last_places_.clear();
  std::set<std::string> taken(opening_.begin(), opening_.end());
  taken.insert(closing_.begin(), closing_.end());
  for (std::string name : sheet.columns) {
    while (!taken.insert(name).second) name.insert(0, "result_");
    const auto [entry, fresh] = positions_.try_emplace(name, columns_.size());
    if (fresh) columns_.push_back(name);
    last_places_.push_back(entry->second);
  }
  return last_places_;
}

void SweepTable::learn(const Sheet& sheet) {
  const std::vector<std::size_t>& place = places(sheet);
  first_cells_.resize(columns_.size());
  varies_.resize(columns_.size());
  for (std::size_t i = 0; i < place.size() && sheet.rows() > 0; ++i) {
    std::string& first = first_cells_[place[i]];
    if (first.empty()) first = sheet.cells[i];
    if (varies_[place[i]] || first == sheet.cells[i]) continue;
    varies_[place[i]] = to_number(sheet.cells[i]).has_value();
  }
}

std::optional<std::size_t> SweepTable::find(const std::string& column) const {
  const auto found = positions_.find(column);
  return found == positions_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<std::string_view> SweepTable::cells(const Sheet& sheet, std::size_t row) {
  const std::vector<std::size_t>& place = places(sheet);
  std::vector<std::string_view> all(columns_.size());
  for (std::size_t i = 0; i < place.size(); ++i)
    all[place[i]] = sheet.cells[row * place.size() + i];
  return all;
}

void SweepTable::write_header(OutputFile& file) const {
  write_row(file, opening_, {columns_.begin(), columns_.end()}, closing_);
}

void SweepTable::write_row(OutputFile& file, const std::vector<std::string>& labels,
                           const std::vector<std::string_view>& cells,
                           const std::vector<std::string>& closing) {
  std::string line;
  const auto append = [&](const auto& texts) {
    for (const std::string_view text : texts) {
      append_csv_cell(line, text);
      line += ',';
    }
  };
  append(labels);
  append(cells);
  append(closing);
  line.back() = '\n';
  file.write(line);
}

}  // namespace netspread
