#pragma once

#include <filesystem>

#include "base/control.hpp"
#include "report/output.hpp"

namespace netspread {

/// Refuses a folder that can't be written, or that holds anything but an earlier result. Call it
/// before long work, so that the work isn't lost.
void check_result_folder(const std::filesystem::path& folder);

/// Writes summary.json, a CSV file for each table, report.html and scenario.toml. An earlier result
/// in the folder is replaced only once every new file is safely on the disk.
void save_result(const Output& output, const std::filesystem::path& folder, Control& control);

}  // namespace netspread
