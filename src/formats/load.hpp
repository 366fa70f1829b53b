// From a file or from rows to a network with its node table and weights. It has at least one node.
#pragma once

#include "base/context.hpp"
#include "formats/read_settings.hpp"
#include "formats/readers/draft.hpp"

namespace netspread {

Network read_network(const std::string& path, const ReadSettings& settings, Context& context);

/// For rows that a caller made. If directed, each is an arc from its source to its target. Refuses
/// labels that are empty or repeated, and throws std::invalid_argument if the parts don't agree.
Network prepare_network(RawNetwork raw, const ReadSettings& settings, Context& context);

/// The same for rows that are known to be sound.
Network finish_network(FileNetwork file, const ReadSettings& settings, Context& context);

}  // namespace netspread
