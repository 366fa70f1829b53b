#pragma once

#include "base/job.hpp"
#include "network/build.hpp"
#include "network/network.hpp"

namespace netspread {

/// The network operand, and the options that say how to read and prepare it.
OptionList network_options();

/// Reads or generates the network that the job names, with its node table, weights, splits and
/// bins. It has at least one node.
Network load_network(Job& job);

/// All in a job's options that load_network() heeds, but for the seed. Jobs that agree in it can
/// share a network.
std::vector<std::string> network_identity(const Job& job);

/// load_network() for a network that is in memory already: applies --directed, --undirected,
/// --nodes, --weight, --largest-component, --split and --bin, and notes what was dropped or merged.
/// --directed takes each row as an arc from its source to its target. Refuses labels that are empty
/// or repeated, and throws std::invalid_argument if the rows, labels and columns don't agree.
Network prepare_network(RawNetwork raw, Job& job);

}  // namespace netspread
