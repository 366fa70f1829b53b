#pragma once

#include "model/process.hpp"
#include "model/value.hpp"

namespace netspread {

/// A transition's beta on each arc, from the edge column that `value` names. The rows of one pair
/// act as independent contacts. Refuses where no single number for an arc can do that.
std::vector<double> edge_betas(const Transmission& transition, const Value& value, bool as_chances,
                               const std::string& scaled_by, Warnings& warnings);

}  // namespace netspread
