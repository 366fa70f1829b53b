// The charts of each command, as values for Output::illustrate. They read the summary and tables.
#pragma once

#include "report/output.hpp"

namespace netspread {

struct Model;
struct Plan;

using Illustrator = decltype(Output::illustrate);

/// `mean_field` is a series to draw beside the runs', or null.
void add_simulation_charts(const Plan& plan, const Output& output, const Table* mean_field,
                           Pictures& pictures);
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
