// An ensemble as the tables that users get.
#pragma once

#include "base/table.hpp"
#include "simulate/simulator.hpp"

namespace netspread {

struct Curves {
  Table table;
  std::vector<Statistics> finals;  // by Plan::cell()
};

Curves series_table(const Plan& plan, const Ensemble& ensemble);
Table runs_table(const Plan& plan, const Ensemble& ensemble);
Table nodes_table(const Plan& plan, const Ensemble& ensemble);

}  // namespace netspread
