// What the reports of the theory commands share.
#pragma once

#include <string>
#include <vector>

#include "model/process.hpp"
#include "report/output.hpp"

namespace netspread {

using WordRows = std::vector<std::vector<std::string>>;

/// Starts a summary with the model and the kind of time.
Output output_about(const Process& process);

/// "Model sis in discrete time on 34 nodes and 78 edges".
std::string model_and_network(const Process& process);

/// aligned(), but only the heading and the first 20 rows.
std::string aligned_head(WordRows rows);

/// Up to `count` nodes with the highest positive values, the highest first.
std::vector<NodeId> highest_nodes(const std::vector<double>& values, std::size_t count);

TextList labels_of(const Network& network, const std::vector<NodeId>& nodes);

/// Null if it is not finite.
Json number_or_null(double value);

}  // namespace netspread
