// The steps of finish_network() that a layered network takes too, most of them for each layer.
#pragma once

#include "formats/readers/draft.hpp"

namespace netspread {

/// Drops rows of weight 0, and sets the times aside.
std::shared_ptr<TimedRows> prepare_rows(FileNetwork& file, const ReadSettings& settings,
                                        Context& context);

/// Refuses a network that has no nodes even then.
void add_node_tables(RawNetwork& raw, const ReadSettings& settings, Context& context);

Network build_rows(RawNetwork raw, const ReadSettings& settings, Context& context);

/// Chooses the weights, or notes a column that might have been meant.
void settle_weights(Network& network, const ReadSettings& settings, std::string_view where,
                    Context& context);

}  // namespace netspread
