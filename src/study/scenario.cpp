#include "study/scenario.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "base/parallel.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "commands/command.hpp"
#include "formats/io/toml_file.hpp"
#include "options/migration.hpp"
#include "options/paths.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_axes = 32;

using TomlEntries = std::vector<std::pair<std::string, const toml::node*>>;

/// toml++ sorts keys, but the table's columns follow the file.
TomlEntries in_written_order(const toml::table& table) {
  TomlEntries entries;
  for (const auto& [key, node] : table) entries.emplace_back(key.str(), &node);
  std::ranges::sort(entries, [](const auto& one, const auto& other) {
    return one.second->source().begin < other.second->source().begin;
  });
  return entries;
}

bool is_no_policy(const std::string& option, const std::string& value) {
  return option == "policy" && value == "none";
}

/// In braces, and yet no model or policy that is written in place.
bool is_placeholder(const std::string& value) {
  return is_inline_toml(value) && value.find('=') == std::string::npos &&
         value.find_first_not_of("{ }") != std::string::npos;
}

bool mentions(const Settings& settings, const std::string& text) {
  return std::ranges::any_of(options_of(settings), [&](const auto& option) {
    return option.second.find(text) != std::string::npos;
  });
}

/// The options that an axis sets. Parameters of `set` count one by one.
std::set<std::string> options_set_by(const Axis& axis) {
  std::set<std::string> names;
  if (axis.range && axis.is_option) names.insert(axis.name);
  for (const Axis::Case& each : axis.cases) {
    for (const auto& [name, values] : each.changes) {
      if (name != "set") names.insert(name);
      for (const std::string& value : values) {
        if (name == "set")
          names.insert("set " + std::string(trim(value.substr(0, value.find('=')))));
      }
    }
  }
  return names;
}

class ScenarioReader {
 public:
  ScenarioReader(std::string path, fs::path folder)
      : path_(std::move(path)), folder_(std::move(folder)) {}

  Scenario read(const toml::table& table, const Options& overrides) {
    check_format(table.get("format"));
    if (const toml::node* record = table.get("record")) read_record(as_table(*record, "record"));
    const toml::node* command = table.get("command");
    study_.command = find_command(command ? toml_text(*command, path_) : "simulate").name;
    known_ = known_options(study_);
    for (const auto& [key, node] : in_written_order(table)) {
      if (key == "command" || key == "record" || key == "sweep") continue;
      if (key == "format" && node->is_number()) continue;
      change_settings(study_.settings, {{key, read_values(key, *node)}});
    }
    if (const toml::node* sweep = table.get("sweep")) {
      for (const auto& [name, node] : in_written_order(as_table(*sweep, "sweep"))) {
        add_axis(name, *node);
      }
    }
    apply_overrides(overrides);
    take_own_options();
    check_axes();
    check_network();
    return {std::move(study_), std::move(record_), threads_};
  }

 private:
  std::string place(const toml::node& node) const { return toml_place(node, path_); }

  const toml::table& as_table(const toml::node& node, std::string_view name) const {
    if (!node.is_table()) refuse("{}: write it as a table, under [{}]", place(node), name);
    return *node.as_table();
  }

  void check_format(const toml::node* format) const {
    if (format == nullptr || !format->is_number() || format->value_or(0.0) <= format_version)
      return;
    refuse("{}: this is format {}, and netspread {} reads up to {}; upgrade netspread", path_,
           toml_text(*format, path_), version(), format_version);
  }

  /// Keys that a later release may add are passed over.
  void read_record(const toml::table& record) {
    check_format(record.get("format"));
    record_.version = record["version"].value_or("");
    study_.defaults = defaults_of(record["defaults"].value_or(record_.version));
    record_.study = record["study"].value_or("");
    if (const toml::node* files = record.get("files")) record_.files = toml_texts(*files, path_);
    const toml::array* inputs = record["inputs"].as_array();
    if (inputs == nullptr) return;
    for (const toml::node& node : *inputs) {
      const toml::table& input = as_table(node, "[record.inputs]");
      record_.inputs.push_back({input["option"].value_or(""),
                                absolute_path(folder_, input["path"].value_or("")),
                                input["checksum"].value_or("")});
    }
  }

  const OptionInfo* find_option(const std::string& name) const {
    const auto found = std::ranges::find(known_, name, &OptionInfo::name);
    return found == known_.end() ? nullptr : &*found;
  }

  std::string nearest_options(const std::string& name) const {
    NearestNames nearest(name);
    for (const OptionInfo& info : known_) nearest.consider(info.name);
    return nearest.list();
  }

  const OptionInfo& option_named(const std::string& name, const std::string& where) const {
    if (const OptionInfo* option = find_option(name)) return *option;
    refuse_if_served_elsewhere(fmt::format("{}: {}", where, study_.command), name);
    refuse("{}: {} has no option {}; the nearest are {}", where, study_.command, quote(name),
           nearest_options(name));
  }

  std::vector<std::string> read_values(const std::string& name, const toml::node& node) const {
    const OptionInfo& option = option_named(name, place(node));
    std::vector<std::string> values = toml_texts(node, path_);
    if (values.size() > 1 && option.kind != OptionKind::list) {
      refuse("{}: {} takes one value; to try several, put the list under [sweep]", place(node),
             name);
    }
    std::erase_if(values, [&](const std::string& value) { return is_no_policy(name, value); });
    for (std::string& value : values) {
      if ((takes_path_or_name(option) || name == "policy") && is_placeholder(value)) {
        refuse("{}: to change the whole {}, put its values under [sweep]", place(node), name);
      }
      value = with_absolute_paths(option, value, folder_);
    }
    return values;
  }

  void refuse_unsweepable(const std::string& name, const toml::node& node) const {
    for (const char* fixed : {"command", "threads", "keep", "plot", "overwrite"}) {
      if (name == fixed) refuse("{}: {} can't be swept; put it above [sweep]", place(node), name);
    }
  }

  Axis::Range read_range(const toml::table& table) const {
    constexpr std::string_view usage = "write a range like {from = 0.01, to = 0.3, steps = 30}";
    for (const auto& [key, node] : in_written_order(table)) {
      const bool number = key == "from" || key == "to" || key == "steps";
      if (number ? node->is_number() : key == "log" && node->is_boolean()) continue;
      refuse("{}: {} makes no sense here; {}", place(*node), quote(key), usage);
    }
    Axis::Range range{table["from"].value_or(HUGE_VAL), table["to"].value_or(HUGE_VAL), 0,
                      table["log"].value_or(false)};
    const auto usable = [](double end) { return std::abs(end) <= 1e15; };
    if (!usable(range.from) || !usable(range.to)) {
      refuse("{}: it needs both ends, within 1e15 of 0; {}", place(table), usage);
    }
    if (range.log && std::min(range.from, range.to) <= 0) {
      refuse("{}: with log, both ends must be above 0", place(table));
    }
    const bool whole = range.from == std::floor(range.from) && range.to == std::floor(range.to);
    if (!table.contains("steps") && (!whole || range.log)) {
      refuse("{}: say how many values there are; {}", place(table), usage);
    }
    const double steps = table["steps"].value_or(std::abs(range.to - range.from) + 1);
    const double least = range.from == range.to ? 1 : 2;
    if (steps != std::floor(steps) || steps < least || steps > max_points) {
      refuse("{}: the number of values must be whole, from {} to {}", place(table), least,
             readable(max_points));
    }
    range.steps = static_cast<std::uint32_t>(steps);
    return range;
  }

  Axis::Case read_named_case(const toml::table& table, std::size_t number) const {
    Axis::Case named{std::to_string(number), {}};
    for (const auto& [key, node] : in_written_order(table)) {
      refuse_unsweepable(key, *node);
      if (key == "name") {
        named.label = toml_text(*node, path_);
      } else {
        named.changes[key] = read_values(key, *node);
      }
    }
    return named;
  }

  Axis::Case read_plain_case(const Axis& axis, const toml::node& node) const {
    const bool several =
        node.is_array() && axis.is_option && find_option(axis.name)->kind == OptionKind::list;
    Axis::Case plain{several ? join(toml_texts(node, path_), " + ") : toml_text(node, path_), {}};
    if (several && plain.label.empty()) plain.label = "none";
    if (axis.is_option) {
      plain.changes[axis.name] = read_values(axis.name, node);
    } else if (plain.label.starts_with("file:")) {
      refuse("{}: to choose nodes from several files, sweep the option itself", place(node));
    }
    return plain;
  }

  void add_axis(const std::string& name, const toml::node& node) {
    refuse_unsweepable(name, node);
    if (study_.axes.size() == max_axes) refuse("{}: the limit is {} axes", place(node), max_axes);
    const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
    if (name.empty() || !std::ranges::all_of(name, plain) || name == "notes" || name == "error") {
      refuse("{}: {} can't name an axis; use another plain word", place(node), quote(name));
    }
    Axis axis{name};
    const toml::array* list = node.as_array();
    axis.named_cases = list != nullptr && list->is_array_of_tables();
    axis.is_option = !axis.named_cases && find_option(name) != nullptr;
    if (const toml::table* range = node.as_table()) {
      axis.range = read_range(*range);
    } else if (list == nullptr || list->empty()) {
      refuse("{}: give {} a list of values like [0.1, 0.2], or a range", place(node), name);
    } else {
      for (const toml::node& item : *list) {
        axis.cases.push_back(axis.named_cases
                                 ? read_named_case(*item.as_table(), axis.cases.size() + 1)
                                 : read_plain_case(axis, item));
      }
    }
    places_[name] = place(node);
    study_.axes.push_back(std::move(axis));
  }

  void apply_overrides(const Options& overrides) {
    Settings changes;
    for (const auto& [name, value] : overrides) {
      const OptionInfo& option = option_named(name, path_);
      std::vector<std::string>& values = changes[name];  // None takes the option away.
      if (!value.empty() && !is_no_policy(name, value))
        values.push_back(with_absolute_paths(option, value, "."));
    }
    change_settings(study_.settings, changes);
    for (auto axis = study_.axes.begin(); axis != study_.axes.end();) {
      const bool replaced = axis->name != "set" && changes.contains(axis->name);
      if (replaced && (axis->is_option || options_set_by(*axis).contains(axis->name))) {
        fix_axis(*axis, changes[axis->name].empty() ? "" : changes[axis->name].front());
        axis = study_.axes.erase(axis);
        continue;
      }
      for (Axis::Case& each : axis->cases) {
        for (const auto& [name, values] : changes) {
          if (each.changes.contains(name)) change_settings(each.changes, {{name, values}});
        }
      }
      ++axis;
    }
  }

  /// An axis that an override replaces leaves its one value in any placeholders.
  void fix_axis(const Axis& fixed, const std::string& value) {
    const auto fill = [&](Settings& settings) {
      for (auto& entry : settings) {
        for (std::string& text : entry.second) fixed.fill_in(text, value);
      }
    };
    fill(study_.settings);
    for (Axis& axis : study_.axes) {
      for (Axis::Case& each : axis.cases) fill(each.changes);
    }
    replaced_an_axis_ = true;
  }

  void take_own_options() {
    const auto take = [&](const std::string& name) {
      auto entry = study_.settings.extract(name);
      return entry ? std::move(entry.mapped()) : std::vector<std::string>();
    };
    for (const std::string& text : take("threads")) {
      threads_ = parse_count(text, "--threads", 1, max_threads);
    }
    study_.overwrite = std::ranges::count(take("overwrite"), "true") > 0;
    auto keep = take("keep");
    std::ranges::sort(keep);
    keep.erase(std::unique(keep.begin(), keep.end()), keep.end());
    auto plot = take("plot");
    if (study_.is_sweep()) {
      study_.keep = std::move(keep);
      study_.plot = std::move(plot);
    } else if (!replaced_an_axis_ && !(keep.empty() && plot.empty())) {
      refuse("{}: keep and plot have no effect without a [sweep]; leave them out", path_);
    }
  }

  bool is_mentioned(const Axis& wanted) const {
    const auto in_case = [&](const Axis::Case& each) {
      return mentions(each.changes, wanted.placeholder());
    };
    return mentions(study_.settings, wanted.placeholder()) ||
           std::ranges::any_of(study_.axes, [&](const Axis& axis) {
             return std::ranges::any_of(axis.cases, in_case);
           });
  }

  void check_network() const {
    if (record_.version.empty() || find_option("network") == nullptr) return;
    if (study_.options_at(0).contains("network")) return;
    refuse(
        "{} can't be repeated as it is: its network or node values were in Python's memory, or "
        "drawn with another seed; save them to files, and name those with --network and --nodes",
        path_);
  }

  /// Else the points of `generate` would overwrite each other's file.
  void check_own_output(const Axis& axis) const {
    const auto output = study_.settings.find("output");
    if (output == study_.settings.end() || axis.size() == 1) return;
    if (mentions({*output}, axis.placeholder()) || options_set_by(axis).contains("output")) return;
    refuse("{}: these points would all write one file; put {} in output", places_.at(axis.name),
           axis.placeholder());
  }

  void check_axes() {
    double points = 1;
    std::set<std::string> swept;
    for (const Axis& axis : study_.axes) {
      points *= axis.size();
      const std::string& where = places_[axis.name];
      for (const std::string& name : options_set_by(axis)) {
        if (!swept.insert(name).second) refuse("{}: two axes set {}; keep one", where, name);
      }
      check_own_output(axis);
      if (axis.is_option || axis.named_cases || is_mentioned(axis)) continue;
      refuse_if_served_elsewhere(fmt::format("{}: {}", where, study_.command), axis.name);
      refuse("{}: {} has no option {}, and no value holds {}; the nearest options are {}", where,
             study_.command, quote(axis.name), axis.placeholder(), nearest_options(axis.name));
    }
    if (points > max_points) {
      refuse("{}: the sweep has {} points, and the limit is {}; split it into several studies",
             path_, readable(points), readable(max_points));
    }
  }

  std::string path_;
  fs::path folder_;
  OptionList known_;
  Study study_;
  Record record_;
  std::size_t threads_ = 0;
  bool replaced_an_axis_ = false;
  std::map<std::string, std::string> places_;  // of the axes, for messages
};

}  // namespace

OptionList study_options() {
  return {{"keep", OptionKind::list, OptionType::text, "TABLE",
           "Also gathers this table of every point, such as series"},
          {"plot", OptionKind::list, OptionType::text, "COLUMNS",
           "Columns of sweep.csv for a chart of the report"},
          overwrite_option()};
}

OptionList known_options(const Study& study) {
  return joined({find_command(study.command).options, common_options(), study_options()});
}

Scenario read_scenario(const std::string& path, const Options& overrides, Control& control) {
  Context context(control);
  const toml::table table = read_toml_file(path, "scenario", context);
  std::error_code unknown;
  const bool stored = fs::is_regular_file(path, unknown);
  return ScenarioReader(path, stored ? fs::absolute(path).parent_path() : ".")
      .read(table, overrides);
}

Scenario parse_scenario(const std::string& text, const Options& overrides) {
  try {
    return ScenarioReader("the scenario", ".").read(toml::parse(text), overrides);
  } catch (const toml::parse_error& error) {
    refuse("the scenario is not valid: {}", error.description());
  }
}

}  // namespace netspread
