#include "store/stored_runs.hpp"

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/io/text_file.hpp"
#include "formats/table/row_reader.hpp"
#include "report/output.hpp"
#include "store/fixed_draws.hpp"
#include "store/result_folder.hpp"

namespace netspread {

void read_stored_summary(const std::string& option, const std::string& folder,
                         std::string_view command, Context& context,
                         const std::function<void(const nlohmann::json&)>& take) {
  recover_result(folder);
  const std::filesystem::path path = std::filesystem::path(folder) / "summary.json";
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(path, unknown)) {
    refuse("{} holds no summary.json; name a folder that {} --out wrote", quote(folder), command);
  }
  try {
    const auto summary = nlohmann::json::parse(read_text_file(path, option, context));
    if (summary.at("format") > format_version) {
      refuse("{} is from a later netspread; upgrade to read it", path.string());
    }
    take(summary);
  } catch (const Json::exception& error) {
    refuse("{} is damaged: {}", path.string(), error.what());
  }
}

StoredRuns::StoredRuns(const std::string& operand, std::string path_of_folder, Context& context)
    : option(operand), folder(std::move(path_of_folder)) {
  read_stored_summary(option, folder, "simulate", context, [&](const nlohmann::json& summary) {
    if (summary.at("command") != "simulate") {
      refuse("{} is not a result of simulate, so it has no runs to compare", quote(folder));
    }
    model = summary.at("model");
    nodes = summary.at("network").at("nodes");
    runs = summary.at("runs");
    if (!summary.at("until").is_null()) until = summary.at("until");
    time_unit = summary.value("time_unit", "");
    const nlohmann::json persistence = summary.value("persistence", nlohmann::json());
    had_stopped_spreading = persistence.is_object() && persistence.at("kind") == "ended";
    const nlohmann::json time_in = summary.value("time_in", nlohmann::json::object());
    for (const auto& status : time_in.items()) statuses.push_back(status.key());
    if (summary.contains("stopped")) {
      stop_rule = summary.at("stopped").at("when");
      was_stopped = summary.at("stopped").at("probability") != 0;
    }
    seed = summary.at("seed");
    run_seed = summary.value("run_seed", seed);
    drawn_once = draws_in(summary);
  });
  const std::filesystem::path path = std::filesystem::path(folder) / "summary.json";
  if (nodes < 1 || runs < 1) refuse("{} is damaged: it has no nodes or no runs", path.string());
}

std::vector<double> StoredRuns::read_outcome(const std::string& name, Context& context) const {
  TextReader text(std::filesystem::path(folder) / "runs.csv", option, context);
  RowReader reader(text, std::nullopt);
  Cells cells;
  if (!reader.next(cells)) refuse("{} is empty", text.name());
  std::vector<std::string> names(cells.begin(), cells.end());
  const std::size_t width = names.size();
  const std::size_t column = std::find(names.begin(), names.end(), name) - names.begin();
  if (column == width || name == "run") {
    std::erase(names, "run");
    refuse("--outcome: {} has no outcome {}; it has {}", text.name(), quote(name), join(names));
  }
  std::vector<double> values;
  while (reader.next(cells)) {
    const auto value = cells.size() == width ? to_number(cells[column]) : std::nullopt;
    if (!value) text.fail_at(reader.line(), "this row has no number for {}", quote(name));
    values.push_back(*value);
  }
  if (values.size() != runs) {
    refuse("{} has {}, but summary.json says {}", text.name(), counted(values.size(), "run"), runs);
  }
  return values;
}

}  // namespace netspread
