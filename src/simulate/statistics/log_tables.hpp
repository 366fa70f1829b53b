// The event log as the tables that users get.
#pragma once

#include "base/table.hpp"
#include "simulate/statistics/tally.hpp"

namespace netspread {

struct LogTables {
  Table events;         // each move
  Table transmissions;  // each infection, and the one that caused it
  Table generations;    // the measured reproduction number
};

LogTables log_tables(const Plan& plan, const Outcomes& outcomes, const Control& control);

}  // namespace netspread
