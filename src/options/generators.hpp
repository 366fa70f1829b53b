// Networks from descriptions such as `erdos-renyi:n=500,degree=6`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "network/build.hpp"
#include "options/job.hpp"

namespace netspread {

/// An example of each generator.
std::vector<std::string> generator_examples();

/// Whether the text up to any colon is a generator's name.
bool names_generator(std::string_view text);

/// Whether the text is `empty`, the network without edges.
bool names_empty_network(std::string_view text);

/// Undirected, with the labels 0 to n - 1. A random one draws from its own `seed=`, or else from
/// the job's seed. One that is to be a `layer` has a stream of its own, by that name.
RawNetwork generate_network(std::string_view text, Job& job, const std::string& layer = "");

}  // namespace netspread
