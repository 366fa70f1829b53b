#pragma once

#include "model/parameters.hpp"
#include "model/process.hpp"

namespace netspread {

/// Gives each reaction its numbers, and checks them all. The network must outlive the result.
Process bind_model(Model model, const Network& network, const Parameters& parameters,
                   Context& context);

}  // namespace netspread
