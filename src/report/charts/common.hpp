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

/// The first ones differ from those of the usual states.
int status_colour(std::size_t status);

/// "Means of 1,000 runs, with any that died out."
std::string runs_caption(const Json& summary, bool major_only);

inline constexpr std::size_t most_node_bars = 12;

/// Bars for the highest positive shares, as percentages. Nothing if there are none.
std::optional<Chart> highest_shares(std::string name, const TextList& labels,
                                    const Numbers& shares);

Numbers scaled_by(Numbers values, double factor);

}  // namespace netspread
