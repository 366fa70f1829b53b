#pragma once

#include "base/job.hpp"
#include "model/model.hpp"

namespace netspread {

/// The preset or TOML file that the option `model` names.
Model read_model(Job& job);

}  // namespace netspread
