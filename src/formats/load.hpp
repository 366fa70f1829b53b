#pragma once

#include "base/job.hpp"
#include "network/network.hpp"

namespace netspread {

/// The network operand, and the options that say how to read and prepare it.
OptionList network_options();

/// Reads or generates the network that the job names, with its node table, weights, splits and
/// bins. It has at least one node.
Network load_network(Job& job);

}  // namespace netspread
