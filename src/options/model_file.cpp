
#include <filesystem>

#include "base/text.hpp"
#include "formats/io/toml_file.hpp"
#include "options/job.hpp"
#include "options/model_text.hpp"

namespace netspread {
namespace {

std::map<std::string, std::string> read_defaults(const toml::node& node, const std::string& path) {
  const toml::table* table = node.as_table();
  if (table == nullptr) refuse("{}: write [parameters] as a table", toml_place(node, path));
  std::map<std::string, std::string> parameters;
  for (const auto& [key, value] : *table) parameters.emplace(key.str(), toml_text(value, path));
  return parameters;
}

ModelText read_model_text(const std::string& path, Job& job) {
  ModelText text;
  const toml::table file = read_toml_file(path, "model", job);
  for (const auto& [key, node] : file) {
    if (key == "states") {
      text.states = toml_texts(node, path);
    } else if (key == "reactions") {
      text.reactions = toml_texts(node, path);
    } else if (key == "infected") {
      text.infected = toml_texts(node, path);
    } else if (key == "start") {
      text.start = toml_texts(node, path);
    } else if (key == "immune") {
      text.immune = toml_text(node, path);
    } else if (key == "parameters") {
      text.parameters = read_defaults(node, path);
    } else if (key != "format") {
      refuse(
          "{}: {} is not a key of a model; use states, reactions, infected, start, immune and "
          "[parameters]",
          toml_place(node, path), quote(key.str()));
    }
  }
  return text;
}

}  // namespace

Model read_model(Job& job) {
  const std::string name = job.text("model").value_or("sir");
  std::vector<std::string> names;
  for (const auto& [preset, text] : presets()) {
    names.push_back(preset);
    if (lower(name) != preset) continue;
    job.record("model", preset);
    Warnings none_for_presets;
    return build_model(text, preset, none_for_presets);
  }
  std::error_code unknown;
  if (!std::filesystem::exists(name, unknown)) {
    refuse("--model: {} is neither a file nor one of {}", quote(name), join(names));
  }
  return build_model(read_model_text(name, job), name, job.warnings);
}

}  // namespace netspread
