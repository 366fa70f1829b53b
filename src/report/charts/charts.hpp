// The charts of each command, as values for Output::illustrate. They read the summary and tables.
#pragma once

#include <memory>

#include "report/output.hpp"

namespace netspread {

struct Model;
struct Plan;

using Illustrator = decltype(Output::illustrate);

/// `network` is the plan's, which the result must keep alive.
Illustrator simulation_pictures(Plan plan, std::shared_ptr<const Network> network);
Illustrator prediction_pictures(Model model);
/// From the outcome of each run.
Illustrator comparison_pictures(Numbers first, Numbers second);

void network_pictures(const Output& output, Pictures& pictures, Control& control);
void threshold_pictures(const Output& output, Pictures& pictures, Control& control);
void hop_bounds_pictures(const Output& output, Pictures& pictures, Control& control);
void window_pictures(const Output& output, Pictures& pictures, Control& control);
void calibration_pictures(const Output& output, Pictures& pictures, Control& control);
void segregation_pictures(const Output& output, Pictures& pictures, Control& control);

}  // namespace netspread
