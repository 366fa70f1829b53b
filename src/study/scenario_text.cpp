#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "options/paths.hpp"
#include "study/scenario.hpp"

namespace netspread {
namespace {

Settings seen_from(const std::filesystem::path& folder, Settings settings,
                   const OptionList& known) {
  for (auto& [name, values] : settings) {
    const OptionInfo& option = *std::ranges::find(known, name, &OptionInfo::name);
    for (std::string& value : values) value = with_relative_paths(option, value, folder);
  }
  return settings;
}

std::string range_text(const Axis::Range& range) {
  return fmt::format("{{from = {}, to = {}, steps = {}{}}}", range.from, range.to, range.steps,
                     range.log ? ", log = true" : "");
}

/// A swept path that has moved becomes a named case, so that the table keeps its label.
std::string cases_text(const Axis& axis, const std::filesystem::path& folder,
                       const OptionList& known) {
  bool plain = !axis.named_cases;
  std::vector<std::string> labels;
  std::string tables;
  for (const Axis::Case& each : axis.cases) {
    labels.push_back(each.label);
    tables += "  {name = " + toml_value(each.label);
    for (const auto& [name, values] : seen_from(folder, each.changes, known)) {
      plain = plain && values == std::vector{each.label};
      tables += ", " + name + " = " + toml_values(values);
    }
    tables += "},\n";
  }
  return plain ? toml_array(labels) : "[\n" + tables + "]";
}

}  // namespace

std::string study_text(const Study& study, const std::filesystem::path& folder) {
  const OptionList known = known_options(study);
  std::string text =
      scenario_head(study.command, options_of(seen_from(folder, study.settings, known)));
  if (!study.keep.empty()) text += "keep = " + toml_array(study.keep) + '\n';
  if (!study.plot.empty()) text += "plot = " + toml_array(study.plot) + '\n';
  if (study.is_sweep()) text += "\n[sweep]\n";
  for (const Axis& axis : study.axes) {
    text += axis.name + " = " +
            (axis.range ? range_text(*axis.range) : cases_text(axis, folder, known)) + '\n';
  }
  return text;
}

}  // namespace netspread
