#pragma once

#include "store/result_folder.hpp"
#include "study/journal.hpp"

namespace netspread {

struct SweepReport {
  Output output;
  bool flawed = false;  // a point failed, or a column to plot is missing
};

/// The summary, text and charts of a sweep whose every point is in the journal. Its tables are not
/// in the output: they stream into `files`, if there are any. Refuses if all points failed.
SweepReport report_sweep(const Study& study, const Journal& journal, ResultFiles* files,
                         const std::vector<std::string>& warnings, Control& control);

}  // namespace netspread
