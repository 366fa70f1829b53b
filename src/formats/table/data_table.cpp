#include "formats/table/data_table.hpp"

#include <cmath>

#include "base/text.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/row_reader.hpp"

namespace netspread {
namespace {

using RolePlaces = std::vector<std::optional<std::size_t>>;

RolePlaces places_by_name(const std::vector<std::string>& header,
                          const std::vector<DataTable::Role>& roles) {
  RolePlaces places(roles.size());
  for (std::size_t role = 0; role < roles.size(); ++role) {
    for (const std::string& wanted : split(roles[role].names, ' ')) {
      for (std::size_t column = 0; column < header.size() && !places[role]; ++column) {
        if (plain_name(header[column]) == wanted && std::ranges::count(places, column) == 0)
          places[role] = column;
      }
    }
  }
  return places;
}

bool is_data_cell(const std::string& cell) {
  return spells_number(cell) || is_timestamp(cell) || lower(cell) == "end";
}

/// Takes the header off the reader, and says how wide the rows are.
RolePlaces find_roles(RowReader& reader, const std::vector<DataTable::Role>& roles,
                      std::size_t& width) {
  std::vector<std::string> header = reader.sample.front().cells;
  const bool has_header = reader.known_header().value_or(
      std::ranges::none_of(header, is_data_cell) || places_by_name(header, roles)[0]);
  if (has_header && reader.has_row_names(header.size())) header.insert(header.begin(), "");
  width = header.size();
  has_header ? reader.sample.pop_front() : static_cast<void>(header = reader.commented_header());
  if (header.size() != width) header.assign(width, "");
  RolePlaces places = places_by_name(header, roles);
  const auto needed =
      static_cast<std::size_t>(std::ranges::count(roles, false, &DataTable::Role::is_optional));
  for (std::size_t role = 0; role < needed; ++role) {
    const std::string proper = split(roles[role].names, ' ')[0];
    if (!places[role] && width != needed) {
      refuse("{} has no column called {}{}; name one so", reader.text.name(), proper,
             has_header ? "; it has " + quoted_names(header) : "");
    }
    for (std::size_t column = 0; !places[role]; ++column) {
      if (std::ranges::count(places, column) == 0) places[role] = column;
    }
    if (const std::string& found = header[*places[role]]; plain_name(found) != proper) {
      reader.text.context.warnings.add(
          "{}: the column {} was taken as {}", reader.text.name(),
          found.empty() ? std::to_string(*places[role] + 1) : quote(found), quote(proper));
    }
  }
  return places;
}

}  // namespace

DataTable::DataTable(OpenedFile file, const std::vector<Role>& roles, Context& context)
    : columns(roles.size()) {
  TextReader text(std::move(file), context);
  RowReader reader(text, std::nullopt);
  name = text.name();
  is_text_ = text.rows() == nullptr;
  decimal_commas_ = reader.separator() == ';';
  if (reader.sample.empty()) refuse("{} is empty", name);
  reader.drop_titles();
  const std::vector<std::string> first = reader.sample.front().cells;
  const std::size_t sampled = reader.sample.size();
  std::size_t width = 0;
  const RolePlaces places = find_roles(reader, roles, width);
  const bool has_header = reader.sample.size() < sampled;
  for (Cells cells; reader.next(cells);) {
    if (has_header && std::ranges::equal(cells, first)) continue;
    reader.check_width(cells, width, "quote values that hold the separator");
    cells.resize(width);
    if (size() == max_data_rows)
      refuse("{} has over {}, which is the limit", name, counted(max_data_rows, "row"));
    lines.push_back(reader.line());
    for (std::size_t role = 0; role < roles.size(); ++role) {
      if (places[role]) columns[role].push_back(cells[*places[role]]);
    }
  }
  if (lines.empty()) refuse("{} has a header but no rows", name);
}

std::vector<double> DataTable::numbers(std::size_t role, std::string_view besides) const {
  NumberColumn column(decimal_commas_);
  std::vector<double> values(size());
  for (std::size_t row = 0; row < size(); ++row) {
    const std::string_view cell = columns[role][row];
    values[row] =
        !besides.empty() && lower(cell) == besides ? HUGE_VAL : column.read(cell, lines[row]);
  }
  if (const auto fault = column.fault()) refuse("{}: {}", place(fault->line), fault->cause);
  if (column.has_doubt())
    refuse(
        "{}: numbers such as 1.200 between semicolons could hold thousands; remove the points, or "
        "use decimal commas",
        name);
  return values;
}

}  // namespace netspread
