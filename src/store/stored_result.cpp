#include "store/stored_result.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/io/text_file.hpp"
#include "formats/io/toml_file.hpp"
#include "formats/table/row_reader.hpp"
#include "options/migration.hpp"
#include "options/paths.hpp"
#include "report/output.hpp"
#include "store/result_folder.hpp"
#include "store/scenario_writer.hpp"

namespace netspread {
namespace {

using Wanted = StoredResult::Wanted;
using ColumnFilter = std::function<Wanted(const std::string&)>;

/// Each path starts from the working folder in which it was read.
StoredResult::Recipe recipe_in_memory(const Output& output, const OptionList& known) {
  StoredResult::Recipe recipe{Options(), output.inputs};
  for (const auto& [name, text] : output.options) {
    const auto info = std::ranges::find(known, name, &OptionInfo::name);
    if (info == known.end()) continue;
    const auto input = std::ranges::find(output.inputs, name, &InputFile::option);
    recipe.options.emplace(
        name,
        with_absolute_paths(*info, text, input == output.inputs.end() ? "." : input->read_from));
  }
  for (InputFile& input : recipe.inputs) input.path = absolute_path(input.read_from, input.path);
  return recipe;
}

Table columns_in_memory(const Table& whole, const ColumnFilter& wanted) {
  Table table{whole.name};
  for (const Column& column : whole.columns) {
    const Wanted kind = wanted(column.name);
    if (kind == Wanted::numbers) table.add(column.name, whole.numbers(column.name));
    if (kind == Wanted::texts) table.add(column.name, whole.texts(column.name));
  }
  return table;
}

Table columns_in_file(TextReader& text, const ColumnFilter& wanted) {
  RowReader reader(text, ',');
  Cells cells;
  if (!reader.next(cells)) refuse("{} is empty", text.name());
  const std::size_t width = cells.size();
  Table table;
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < width; ++place) {
    const std::string name(cells[place]);
    const Wanted kind = wanted(name);
    if (kind == Wanted::no) continue;
    kind == Wanted::numbers ? table.add(name, Numbers()) : table.add(name, TextList());
    places.push_back(place);
  }
  while (reader.next(cells)) {
    for (std::size_t i = 0; i < places.size(); ++i) {
      Column& column = table.columns[i];
      if (auto* texts = std::get_if<TextList>(&column.values)) {
        texts->push_back(places[i] < cells.size() ? cells[places[i]] : "");
        continue;
      }
      const auto value = cells.size() == width ? to_number(cells[places[i]]) : std::nullopt;
      if (!value) text.fail_at(reader.line(), "this row has no number for {}", quote(column.name));
      std::get<Numbers>(column.values).push_back(*value);
    }
  }
  return table;
}

}  // namespace

StoredResult::StoredResult(const std::string& option, Job& job)
    : option_(option),
      name_(job.required(option)),
      output_(job.held<const Output>(option)),
      context_(job) {
  if (output_ != nullptr) name_ = option;
}

std::string StoredResult::name_of(const std::string& table) const {
  return output_ != nullptr ? quote(name_) : file(table + ".csv").string();
}

void StoredResult::read_summary(std::string_view command,
                                const std::function<void(const nlohmann::json&)>& take) const {
  const std::string path = output_ != nullptr ? quote(name_) : file("summary.json").string();
  std::error_code unknown;
  if (output_ == nullptr) recover_result(name_);
  if (output_ == nullptr && !std::filesystem::is_regular_file(path, unknown))
    refuse("{} holds no summary.json; name a folder that {} --out wrote", quote(name_), command);
  try {
    const nlohmann::json summary =
        output_ != nullptr ? nlohmann::json(output_->summary)
                           : nlohmann::json::parse(read_text_file(path, option_, context_));
    if (summary.at("format") > format_version)
      refuse("{} is from a later netspread; upgrade to read it", path);
    take(summary);
  } catch (const Json::exception& error) {
    refuse("{} is damaged: {}", path, error.what());
  }
}

StoredResult::Recipe StoredResult::read_recipe(const OptionList& known) const {
  if (output_ != nullptr) return recipe_in_memory(*output_, known);
  const std::string path = file("scenario.toml");
  const toml::table scenario = read_toml_file(path, option_, context_);
  Options options;
  for (const OptionInfo& info : known) {
    const toml::node* node = scenario.get(info.name);
    if (node == nullptr || (info.name == "format" && node->is_number())) continue;
    for (const std::string& text : toml_texts(*node, path))
      options.emplace(info.name, with_absolute_paths(info, text, name_));
  }
  const Record record = recorded_in(name_);
  Job then(options, context_.control);
  then.defaults = record.defaults;
  assume_earlier_defaults(record.command, then);
  Recipe recipe{then.options()};
  const toml::array* inputs = scenario["record"]["inputs"].as_array();
  for (std::size_t i = 0; inputs != nullptr && i < inputs->size(); ++i) {
    const toml::node_view<const toml::node> input((*inputs)[i]);
    recipe.inputs.push_back({input["option"].value_or(""),
                             absolute_path(name_, input["path"].value_or("")),
                             input["checksum"].value_or("")});
  }
  return recipe;
}

bool StoredResult::has_table(const std::string& table) const {
  if (output_ != nullptr) return std::ranges::count(output_->tables, table, &Table::name) > 0;
  return std::ranges::count(recorded_in(name_).files, table + ".csv") > 0;
}

Table StoredResult::read_table(const std::string& table, const ColumnFilter& wanted) const {
  if (output_ != nullptr) return columns_in_memory(output_->table(table), wanted);
  TextReader text(file(table + ".csv"), option_, context_);
  return columns_in_file(text, wanted);
}

}  // namespace netspread
