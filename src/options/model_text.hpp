// A model as a person writes it, in a file or as a preset.
#pragma once

#include "model/model.hpp"
#include "options/job.hpp"
#include "options/spec.hpp"

namespace netspread {

/// Only states and reactions are needed.
struct ModelText {
  std::vector<std::string> states;
  std::vector<std::string> reactions;
  std::vector<std::string> infected;
  std::vector<std::string> start;
  std::string immune;
  std::map<std::string, std::string> parameters;
  Dynamics dynamics = Dynamics::reactions;
  std::vector<std::pair<std::string, Spec::Pairs>> branches;
  std::vector<std::pair<std::string, std::vector<std::string>>> totals;
};

/// Checks the text and fills in what it leaves out, with a note wherever another reading was open.
/// Messages start with `name`.
Model build_model(const ModelText& text, const std::string& name, Warnings& warnings);

/// The models that --model knows by name.
const std::vector<std::pair<std::string, ModelText>>& presets();

/// The preset or TOML file that --model names.
Model read_model(Job& job);

}  // namespace netspread
