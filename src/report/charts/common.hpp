// Charts that several commands share.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/model.hpp"
#include "report/page/pictures.hpp"

namespace netspread {

/// A place in the palette for each state: the same kind of state has the same colour in any model.
std::vector<int> state_colours(const Model& model);

/// From the table `series`: all states, the infected ones, and those by group. `mean_field` is a
/// second table of that layout, whose means are laid over them.
void add_curve_charts(const Output& output, const Model& model, const Table* mean_field,
                      Pictures& pictures);

inline constexpr std::size_t most_node_bars = 12;

/// Bars for the highest positive shares, as percentages. Nothing if there are none.
std::optional<Chart> highest_shares(std::string name, const TextList& labels,
                                    const Numbers& shares);

Numbers scaled_by(Numbers values, double factor);

}  // namespace netspread
