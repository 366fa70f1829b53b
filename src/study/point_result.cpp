#include "study/point_result.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "report/output.hpp"
#include "report/simulation.hpp"

namespace netspread {
namespace {

std::string number_cell(double number) {
  return std::isnan(number) ? "" : fmt::to_string(number);
}

std::string json_cell(const Json& value) {
  if (value.is_null()) return "";
  if (value.is_number_float()) return number_cell(value.get<double>());
  if (value.is_string()) return value.get<std::string>();
  if (!value.is_array()) return value.dump();
  return join(value.get<std::vector<std::string>>(), ";");
}

void flatten(const std::string& name, const Json& value, Sheet& sheet) {
  const auto is_text = [](const Json& item) { return item.is_string(); };
  if (value.is_object()) {
    for (const auto& item : value.items()) flatten(name + '_' + item.key(), item.value(), sheet);
  } else if (value.is_array() && value.size() == 2 && name.ends_with("interval")) {
    flatten(name + "_low", value[0], sheet);
    flatten(name + "_high", value[1], sheet);
  } else if (value.is_array() && name != "time_lost_statuses" &&
             (value.empty() || !std::all_of(value.begin(), value.end(), is_text))) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      flatten(fmt::format("{}_{}", name, i + 1), value[i], sheet);
    }
  } else {
    sheet.columns.push_back(name);
    sheet.cells.push_back(json_cell(value));
  }
}

Sheet summary_sheet(const Json& summary, const Study& study, bool shows_time_lost) {
  const auto among = [](const std::string& key, std::initializer_list<std::string_view> keys) {
    return std::ranges::count(keys, key) > 0;
  };
  Sheet sheet{"sweep"};
  for (const auto& item : summary.items()) {
    const std::string& key = item.key();
    // `model` and `output` may be paths, which would tie the table to one machine.
    if (among(key, {"format", "version", "command", "warnings", "model", "output", "drawn_once"}))
      continue;
    const bool swept = std::ranges::count(study.axes, key, &Axis::name) > 0;
    if (swept && among(key, {"seed", "run_seed", "runs", "time", "until"})) continue;
    flatten(key, item.value(), sheet);
  }
  if (!summary.contains("time_lost") && shows_time_lost)
    flatten("time_lost", statistics_json({0, 0, 0, 0, 0, 0}), sheet);
  return sheet;
}

Sheet table_sheet(const Table& table) {
  Sheet sheet{table.name};
  for (const Column& column : table.columns) sheet.columns.push_back(column.name);
  for (std::size_t row = 0, rows = table.rows(); row < rows; ++row) {
    for (const Column& column : table.columns) {
      if (const auto* texts = std::get_if<TextList>(&column.values)) {
        sheet.cells.push_back((*texts)[row]);
      } else if (const auto* whole = std::get_if<Integers>(&column.values)) {
        sheet.cells.push_back(fmt::to_string((*whole)[row]));
      } else {
        sheet.cells.push_back(number_cell(std::get<Numbers>(column.values)[row]));
      }
    }
  }
  return sheet;
}

}  // namespace

bool sweeps_policies(const Study& study) {
  return std::ranges::any_of(study.axes, [](const Axis& axis) {
    return std::ranges::any_of(
        axis.cases, [](const Axis::Case& each) { return each.changes.contains("policy"); });
  });
}

std::vector<Sheet> sheets_of(const Output& output, const Study& study, bool shows_time_lost) {
  std::vector<Sheet> sheets;
  sheets.push_back(summary_sheet(output.summary, study, shows_time_lost));
  for (const Table& table : output.tables) {
    if (std::ranges::count(study.keep, table.name) > 0) sheets.push_back(table_sheet(table));
  }
  return sheets;
}

}  // namespace netspread
