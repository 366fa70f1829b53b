// From a file or from rows to a network with its node table and weights. It has at least one node.
#pragma once

#include "base/context.hpp"
#include "formats/layered.hpp"
#include "formats/read_settings.hpp"
#include "formats/readers/draft.hpp"

namespace netspread {

Network read_network(const std::string& path, const ReadSettings& settings, Context& context);

/// For rows that a caller made. If directed, each is an arc from its source to its target. Refuses
/// labels that are empty or repeated, and throws std::invalid_argument if the parts don't agree.
Network prepare_network(RawNetwork raw, const ReadSettings& settings, Context& context);

/// The first halves of those two.
FileNetwork read_rows(const std::string& path, const ReadSettings& settings, Context& context);
/// `scale` need not tell whether the times are whole days.
FileNetwork given_rows(RawNetwork raw, const ReadSettings& settings, TimeScale scale = {});

/// The second half, for rows that are known to be sound.
Network finish_network(FileNetwork file, const ReadSettings& settings, Context& context,
                       std::vector<LayerRows> added = {});

/// Keeps the largest component, with its times, and notes what was left out.
void drop_lesser_components(Network& network, Context& context);

}  // namespace netspread
