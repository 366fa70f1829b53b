// Node columns that are made rather than read. Messages start with `where`.
#pragma once

#include "network/attributes.hpp"

namespace netspread {

/// Deals the nodes out at random, in exact sizes. `groups` has their shares, or else their sizes.
void add_split(Network& network, const std::string& column, const NamedNumbers& groups,
               std::uint64_t seed, std::string_view where);

/// Adds `column`_band. A cut opens its band, and there is a name more than there are cuts.
void add_bands(Network& network, const std::string& column, const std::vector<double>& cuts,
               const std::vector<std::string>& names, std::string_view where, Context& context);

}  // namespace netspread
