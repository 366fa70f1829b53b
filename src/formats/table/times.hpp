// Times make no sense as sums, so they are set aside before a list's rows are merged into a
// network.
#pragma once

#include <memory>

#include "formats/readers/draft.hpp"
#include "network/timed_rows.hpp"

namespace netspread {

/// Null if the rows have no times. Unless --temporal follows them, notes that they are ignored.
/// Takes the time column out of the file, unless a value names the column.
std::shared_ptr<TimedRows> take_times(FileNetwork& file, const ReadSettings& settings,
                                      Context& context);

/// Renumbers the rows as keep_largest_component() is about to renumber the network.
void keep_times_of_largest_component(TimedRows& timed, const Network& network,
                                     const Control& control);

}  // namespace netspread
