#pragma once

#include <memory>

#include "report/charts/charts.hpp"

namespace netspread {

/// The charts of `simulate`, with the mean field beside its curves and a further run to replay.
/// `network` is the plan's, which the result must keep alive.
Illustrator simulation_pictures(Plan plan, std::shared_ptr<const Network> network);

}  // namespace netspread
