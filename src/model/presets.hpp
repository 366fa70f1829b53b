#pragma once

#include <string>
#include <utility>
#include <vector>

#include "model/model.hpp"

namespace netspread {

/// The models that --model knows by name.
const std::vector<std::pair<std::string, ModelText>>& presets();

}  // namespace netspread
