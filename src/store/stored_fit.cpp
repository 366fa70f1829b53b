#include "store/stored_fit.hpp"

#include <filesystem>

#include "base/text.hpp"
#include "formats/io/byte_stream.hpp"
#include "formats/io/toml_file.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/row_reader.hpp"
#include "options/case_curve.hpp"
#include "options/migration.hpp"
#include "options/network.hpp"
#include "options/paths.hpp"
#include "store/scenario_writer.hpp"
#include "store/stored_runs.hpp"

namespace netspread {
namespace {

std::string parameter_set_by(const std::string& option, const std::string& value) {
  return option == "set" ? std::string(trim(value.substr(0, value.find('=')))) : option;
}

bool sets_parameter(const Options& options, const std::string& name) {
  return std::ranges::any_of(options, [&](const auto& option) {
    return parameter_set_by(option.first, option.second) == name;
  });
}

}  // namespace

StoredFit::StoredFit(const std::string& folder, const OptionList& known, Context& context)
    : folder_(folder) {
  std::vector<std::string> names;
  read_stored_summary("fitted", folder, "fit", context, [&](const nlohmann::json& summary) {
    if (summary.at("command") != "fit" || !summary.contains("parameters"))
      refuse("--fitted: {} is not the result of a single fit", quote(folder));
    if (!summary.at("converged").get<bool>())
      refuse("--fitted: the fit in {} did not converge; its report says what to try",
             quote(folder));
    if (!summary.value("fits", true))
      context.warnings.add("the model does not fit the data of the fit in {}", folder);
    time_ = summary.at("time");
    nodes_ = summary.at("network").at("nodes");
    edges_ = summary.at("network").at("edges");
    drew_once_ = !summary.at("drawn_once").empty();
    for (const auto& item : summary.at("parameters").items()) names.push_back(item.key());
  });
  read_scenario(known, context);
  if (options_.contains("cases"))
    std::erase_if(names, [](const std::string& name) {
      return std::ranges::count(curve_unknowns, name) > 0;
    });
  read_samples(names, context);
}

void StoredFit::read_scenario(const OptionList& known, Context& context) {
  const std::string path = std::filesystem::path(folder_) / "scenario.toml";
  const toml::table scenario = read_toml_file(path, "fitted", context);
  for (const OptionInfo& info : known) {
    const toml::node* node = scenario.get(info.name);
    if (node == nullptr || (info.name == "format" && node->is_number())) continue;
    for (const std::string& text : toml_texts(*node, path))
      options_.emplace(info.name, with_absolute_paths(info, text, folder_));
  }
  Job then(options_, context.control);
  then.defaults = recorded_in(folder_).defaults;
  assume_earlier_defaults("fit", then);
  options_ = then.options();
  const toml::array* inputs = scenario["record"]["inputs"].as_array();
  for (std::size_t i = 0; inputs != nullptr && i < inputs->size(); ++i) {
    const toml::node_view<const toml::node> input((*inputs)[i]);
    checksums_[absolute_path(folder_, input["path"].value_or(""))] = input["checksum"].value_or("");
  }
}

void StoredFit::read_samples(const std::vector<std::string>& names, Context& context) {
  TextReader text(std::filesystem::path(folder_) / "samples.csv", "fitted", context);
  RowReader reader(text, std::nullopt);
  Cells cells;
  reader.next(cells);
  const std::vector<std::string> header(cells.begin(), cells.end());
  draws.names = names;
  while (reader.next(cells)) {
    std::vector<double>& row = draws.rows.emplace_back();
    for (const std::string& name : names) {
      const std::size_t column = std::ranges::find(header, name) - header.begin();
      const auto value = column < header.size() && cells.size() == header.size()
                             ? to_number(cells[column])
                             : std::nullopt;
      if (!value) text.fail_at(reader.line(), "this row has no number for {}", quote(name));
      row.push_back(*value);
    }
  }
  if (draws.rows.empty()) refuse("{} has no draws", text.name());
}

void StoredFit::drop_given_unknowns(Job& job) {
  Options given = job.options();
  std::erase_if(given, [](const auto& option) {
    return !is_one_of(option.first, "beta gamma sigma omega set");
  });
  for (std::string& name : draws.names) {
    if (!sets_parameter(given, name)) continue;
    job.warnings.add("{} is given, so its fitted values were not used", name);
    name.clear();
  }
}

bool StoredFit::is_its_network(const Options& given, Control& control) const {
  const auto then = options_.find("network"), now = given.find("network");
  if (then == options_.end() || now == given.end()) return false;
  if (*then == *now) return true;
  const auto checksum = checksums_.find(then->second);
  std::error_code unknown;  // A pipe could not be read again.
  return checksum != checksums_.end() && std::filesystem::is_regular_file(now->second, unknown) &&
         checksum_of_file(now->second, control) == checksum->second;
}

void StoredFit::hand_to(Job& job, const OptionList& wanted, bool loads_network) {
  if (const auto time = job.peek("time"); time && lower(*time) != time_) {
    refuse(
        "--time: the fit in {} is in {} time, and chances per step are not rates; leave it out, or "
        "fit again",
        quote(folder_), time_);
  }
  drop_given_unknowns(job);
  const OptionList shaping = network_options();
  Options given;
  for (const OptionInfo& info : joined({shaping, wanted})) {
    for (const std::string& value : job.peek_all(std::string(info.name)))
      given.emplace(info.name, with_absolute_paths(info, value, "."));
  }
  const bool has_its_network = loads_network && is_its_network(given, job.control);
  for (const auto& option : options_) {
    const auto& [name, value] = option;
    if (std::ranges::count(wanted, name, &OptionInfo::name) == 0 &&
        !(has_its_network && name != "network" &&
          std::ranges::count(shaping, name, &OptionInfo::name) > 0))
      continue;
    const bool adds_up = name == "policy" || name == "intervene";
    if (adds_up ? std::ranges::count(given, option) == 0
                : !sets_parameter(given, parameter_set_by(name, value)))
      job.supplement(name, value);
  }
  const auto seed = options_.find("seed");
  if (!drew_once_ || seed == options_.end()) return;
  if (!job.has("seed")) job.record("seed", seed->second);
  has_another_seed_ = has_its_network && job.peek("seed") != seed->second;
  if (has_another_seed_)
    job.warnings.add(
        "the fit drew its network or node values with the seed {}; to have the same, leave out "
        "--seed and vary --run-seed",
        seed->second);
}

void StoredFit::note_changed_inputs(const Network& network, Job& job) const {
  const bool is_another = network.node_count() != nodes_ || network.edge_count() != edges_;
  if (is_another && !has_another_seed_) {
    job.warnings.add("the fit was made on another network, of {} and {}", counted(nodes_, "node"),
                     counted(edges_, "edge"));
  }
  for (const InputFile& input : job.inputs) {
    const auto then = checksums_.find(absolute_path(".", input.path));
    if (is_another && input.option == "network") continue;
    if (then != checksums_.end() && then->second != input.checksum)
      job.warnings.add("{} has changed since the fit", input.path);
  }
}

}  // namespace netspread
