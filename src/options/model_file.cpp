
#include <filesystem>

#include "base/text.hpp"
#include "formats/io/toml_file.hpp"
#include "options/job.hpp"
#include "options/model_text.hpp"

namespace netspread {
namespace {

void read_branch_texts(const toml::node& node, const std::string& path, ModelText& text) {
  for (const auto& [name, ways] : toml_entries(node, path, "[branches]")) {
    Spec::Pairs& pairs = text.branches.emplace_back(name, Spec::Pairs()).second;
    for (const auto& [to, chance] : toml_entries(*ways, path, "a branch"))
      pairs.emplace_back(to, toml_text(*chance, path));
  }
}

ModelText read_model_text(const std::string& source, Job& job) {
  ModelText text;
  const toml::table file = read_toml(source, "model", job);
  const std::string path = toml_name(source, "model");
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
      for (const auto& [name, value] : toml_entries(node, path, "[parameters]"))
        text.parameters.emplace(name, toml_text(*value, path));
    } else if (key == "branches") {
      read_branch_texts(node, path, text);
    } else if (key == "totals") {
      for (const auto& [name, states] : toml_entries(node, path, "[totals]"))
        text.totals.emplace_back(name, toml_texts(*states, path));
    } else if (key != "format") {
      refuse(
          "{}: {} is not a key of a model; use states, reactions, infected, start, immune, "
          "[branches], [totals] and [parameters]",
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
  if (!is_inline_toml(name) && !std::filesystem::exists(name, unknown)) {
    refuse("--model: {} is neither a file nor one of {}", quote(name), join(names));
  }
  return build_model(read_model_text(name, job), toml_name(name, "model"), job.warnings);
}

}  // namespace netspread
