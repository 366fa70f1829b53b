// Node columns that are made rather than read.
#pragma once

#include <string_view>

#include "base/job.hpp"
#include "network/network.hpp"

namespace netspread {

/// `profile:A=0.5,B=0.5` deals the nodes out at random, in exact sizes.
void add_split(Network& network, std::string_view text, Job& job);

/// `age:10,18` makes age_band, with the values under-10, 10-18 and 18+. A cut opens its band.
void add_bands(Network& network, std::string_view text, Job& job);

}  // namespace netspread
