#include "store/scenario_writer.hpp"

#include "options/network_layers.hpp"
#include "options/paths.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <cstdint>
#include <sstream>

#include "base/text.hpp"
#include "base/version.hpp"
#include "formats/io/byte_stream.hpp"
#include "options/migration.hpp"
#include "report/output.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

/// Pipes and standard input keep their names.
std::string relative_if_stored(const fs::path& folder, const std::string& path,
                               const fs::path& read_from = {}) {
  std::error_code unknown;
  const bool stored = path != "-" && fs::is_regular_file(read_from / path, unknown);
  return stored ? relative_to(folder, read_from / path) : path;
}

/// An option's text, with the file or folder that it names made relative to the result's folder.
std::string relocated(const Output& output, const std::string& name, std::string value,
                      const fs::path& folder) {
  if (name == "output") return relative_if_stored(folder, value);
  for (const InputFile& input : output.inputs) {
    if (input.option != name) continue;
    std::string moved = relative_if_stored(folder, input.path, input.read_from);
    if (value == input.path) return moved;
    if (name == "add_layer") {
      const LayerSource layer = read_layer_source(value);
      if (layer.source == input.path) return layer.name + '=' + moved;
      continue;
    }
    if (value / fs::path(input.path).filename() == input.path) {
      return relative_to(folder, fs::path(input.read_from) / value);
    }
    for (const std::string& written : {"file:" + input.path, "file:\"" + input.path + '"'}) {
      const std::size_t at = (value + ',').find(written + ',');
      if (at == std::string::npos) continue;
      const bool plain = moved.find_first_of(",=") == std::string::npos;
      return value.replace(at, written.size(), plain ? "file:" + moved : "file:\"" + moved + '"');
    }
  }
  return value;
}

std::string toml_string(const std::string& text) {
  std::ostringstream quoted;
  quoted << toml::toml_formatter(toml::value<std::string>(text),
                                 toml::format_flags::allow_unicode_strings);
  return quoted.str();
}

std::string own_checksum_line(std::string_view text_before) {
  return fmt::format("\"scenario.toml\" = \"crc32:{:08x}\"\n", crc_of(text_before));
}

}  // namespace

std::string toml_value(const std::string& text) {
  const auto number = to_number(text);
  const bool bare = text == "true" || text == "false" ||
                    (number && text != "-0" && fmt::format("{}", *number) == text);
  return bare ? text : toml_string(text);
}

std::string toml_array(const std::vector<std::string>& texts) {
  std::vector<std::string> values;
  values.reserve(texts.size());
  for (const std::string& text : texts) values.push_back(toml_value(text));
  return "[" + join(values) + "]";
}

std::string toml_values(const std::vector<std::string>& texts) {
  return texts.size() == 1 ? toml_value(texts[0]) : toml_array(texts);
}

// The option --format has the same key as the file's version, which then moves to the record.

std::string scenario_head(const std::string& command, const Options& options) {
  std::string text = options.contains("format") ? "" : fmt::format("format = {}\n", format_version);
  text += "command = " + toml_value(command) + '\n';
  for (auto entry = options.begin(); entry != options.end();) {
    const std::string& name = entry->first;
    std::vector<std::string> values;
    for (; entry != options.end() && entry->first == name; ++entry) values.push_back(entry->second);
    text += name + " = " + toml_values(values) + '\n';
  }
  return text;
}

std::string record_text(const Record& record, const Options& options, const fs::path& folder) {
  std::string text = "\n[record]\n";
  if (options.contains("format")) text += fmt::format("format = {}\n", format_version);
  text += "version = " + toml_string(record.version) + '\n';
  if (!record.defaults.empty()) text += "defaults = " + toml_string(record.defaults) + '\n';
  if (!record.engine.empty()) text += "engine = " + toml_string(record.engine) + '\n';
  if (!record.study.empty()) text += "study = " + toml_string(record.study) + '\n';
  text += "files = " + toml_array(record.files) + '\n';
  for (const InputFile& input : record.inputs) {
    text += fmt::format(
        "\n[[record.inputs]]\noption = \"{}\"\npath = {}\nchecksum = \"{}\"\n", input.option,
        toml_string(relative_if_stored(folder, input.path, input.read_from)), input.checksum);
  }
  return text;
}

Record record_of(const Output& output, std::vector<std::string> files) {
  return {std::string(version()), output.summary.value("engine", ""), "", std::move(files),
          output.inputs};
}

std::string scenario_text(const Output& output, const fs::path& folder,
                          const std::vector<std::string>& files) {
  Options options = output.options;
  for (auto& [name, value] : options) value = relocated(output, name, value, folder);
  return scenario_head(output.command, options) +
         record_text(record_of(output, files), options, folder);
}

std::string with_checksums(std::string scenario, const std::map<std::string, std::string>& files) {
  scenario += "\n[record.checksums]\n";
  for (const auto& [name, checksum] : files)
    scenario += fmt::format("{} = {}\n", toml_string(name), toml_string(checksum));
  return scenario + own_checksum_line(scenario);
}

bool is_unedited(const std::string& scenario) {
  const std::size_t length =
      scenario.size() - std::min(own_checksum_line("").size(), scenario.size());
  return scenario.substr(length) == own_checksum_line(std::string_view(scenario).substr(0, length));
}

Record recorded_in(const fs::path& folder) {
  Record record;
  std::error_code unknown;
  if (!fs::is_regular_file(folder / "scenario.toml", unknown)) return record;
  try {
    const toml::table scenario = toml::parse_file((folder / "scenario.toml").string());
    record.study = scenario["record"]["study"].value_or(std::string());
    record.version = scenario["record"]["version"].value_or(std::string());
    record.defaults = defaults_of(scenario["record"]["defaults"].value_or(record.version));
    record.command = scenario["command"].value_or(std::string("simulate"));
    if (const toml::table* checksums = scenario["record"]["checksums"].as_table()) {
      for (const auto& [name, checksum] : *checksums)
        record.checksums[std::string(name.str())] = checksum.value_or(std::string());
    }
    if (const toml::array* files = scenario["record"]["files"].as_array()) {
      for (const toml::node& file : *files) record.files.push_back(file.value_or(std::string()));
    }
  } catch (const toml::parse_error&) {
    return {};
  }
  return record;
}

}  // namespace netspread
