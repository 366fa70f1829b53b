#pragma once

namespace netspread {

/// The most bytes that this process could hold: the least of the machine's memory, the limit on its
/// address space and that of its control group.
double memory_limit();

}  // namespace netspread
