// What a sweep keeps of a point's output.
#pragma once

#include <string>
#include <tuple>
#include <vector>

#include "base/text_list.hpp"
#include "study/study.hpp"

namespace netspread {

struct Output;

/// Rows for one of the sweep's tables, as the text that the CSV file will hold.
struct Sheet {
  std::string name;
  std::vector<std::string> columns;
  TextList cells;  // row by row

  std::size_t rows() const { return columns.empty() ? 0 : cells.size() / columns.size(); }
  auto fields() { return std::tie(name, columns, cells); }
};

struct PointResult {
  std::string error;  // empty unless it failed
  std::vector<std::string> network_notes;
  std::vector<std::string> notes;
  std::vector<Sheet> sheets;  // the summary as one row of "sweep", then the kept tables

  auto fields() { return std::tie(error, network_notes, notes, sheets); }
};

/// If so, a point without a policy shows that it loses no time. It goes through all cases.
bool sweeps_policies(const Study& study);

/// A summary's keys are joined by underscores, and the items of a list are numbered from 1.
std::vector<Sheet> sheets_of(const Output& output, const Study& study, bool shows_time_lost);

}  // namespace netspread
