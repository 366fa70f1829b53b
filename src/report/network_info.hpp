#pragma once

#include <span>
#include <string>

#include "network/network.hpp"
#include "report/output.hpp"

namespace netspread {

/// The table "nodes": each node's label, then the measures, then its own columns.
Table node_table(const Network& network, std::span<const std::string> measures, Context& context);

/// Components, degrees, clustering, assortativity and the degree tail, with the tables "nodes" and
/// "degrees".
Output report_network(const Network& network, std::span<const std::string> measures,
                      Context& context);

}  // namespace netspread
