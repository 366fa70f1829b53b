#include "report/scenario_writer.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <cstdint>
#include <sstream>

#include "base/text.hpp"
#include "base/version.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

std::string relative_to(const fs::path& folder, const std::string& path) {
  std::error_code unknown;
  if (path == "-" || !fs::is_regular_file(path, unknown)) return path;
  const fs::path relative = fs::proximate(fs::absolute(path), fs::absolute(folder));
  // A bare name could be taken for a preset or a generator.
  return (relative.has_parent_path() ? relative : "." / relative).string();
}

/// An option's text, with the file that it names made relative to the folder.
std::string relocated(const Output& output, const std::string& name, std::string value,
                      const fs::path& folder) {
  for (const InputFile& input : output.inputs) {
    if (input.option != name) continue;
    const std::string moved = relative_to(folder, input.path);
    if (value == input.path) return moved;
    for (const std::string& written : {"file:" + input.path, "file:\"" + input.path + '"'}) {
      const std::size_t at = (value + ',').find(written + ',');
      if (at == std::string::npos) continue;
      const bool plain = moved.find_first_of(",=") == std::string::npos;
      return value.replace(at, written.size(), plain ? "file:" + moved : "file:\"" + moved + '"');
    }
  }
  return value;
}

/// A number or truth value is written bare, if it reads back as the same text.
std::string toml_value(const std::string& text) {
  if (text == "true" || text == "false") return text;
  if (const auto number = to_number(text); number && fmt::format("{}", *number) == text)
    return text;
  std::ostringstream quoted;
  quoted << toml::toml_formatter(toml::value<std::string>(text),
                                 toml::format_flags::allow_unicode_strings);
  return quoted.str();
}

std::string toml_array(const std::vector<std::string>& texts) {
  std::vector<std::string> values;
  values.reserve(texts.size());
  for (const std::string& text : texts) values.push_back(toml_value(text));
  return "[" + join(values) + "]";
}

}  // namespace

std::string scenario_text(const Output& output, const fs::path& folder,
                          const std::vector<std::string>& files) {
  std::string text =
      fmt::format("format = {}\ncommand = {}\n", format_version, toml_value(output.command));
  for (auto entry = output.options.begin(); entry != output.options.end();) {
    const std::string& name = entry->first;
    std::vector<std::string> values;
    for (; entry != output.options.end() && entry->first == name; ++entry) {
      values.push_back(relocated(output, name, entry->second, folder));
    }
    text += name + " = " + (values.size() == 1 ? toml_value(values[0]) : toml_array(values)) + '\n';
  }
  text += fmt::format("\n[record]\nversion = \"{}\"\n", version());
  if (output.summary.contains("engine")) {
    text += "engine = " + toml_value(output.summary["engine"].get<std::string>()) + '\n';
  }
  text += "files = " + toml_array(files) + '\n';
  for (const InputFile& input : output.inputs) {
    text += fmt::format("\n[[record.inputs]]\noption = \"{}\"\npath = {}\nchecksum = \"{}\"\n",
                        input.option, toml_value(relative_to(folder, input.path)), input.checksum);
  }
  return text;
}

std::vector<std::string> recorded_files(const fs::path& folder) {
  std::vector<std::string> names;
  std::error_code unknown;
  if (!fs::is_regular_file(folder / "scenario.toml", unknown)) return names;
  try {
    const toml::table scenario = toml::parse_file((folder / "scenario.toml").string());
    if (const toml::array* files = scenario["record"]["files"].as_array()) {
      for (const toml::node& file : *files) names.push_back(file.value_or(std::string()));
    }
  } catch (const toml::parse_error&) {
    return {};
  }
  return names;
}

}  // namespace netspread
