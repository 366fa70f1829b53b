// An ensemble as the tables that users get.
#pragma once

#include "base/table.hpp"
#include "simulate/simulator.hpp"
#include "simulate/statistics/incidence.hpp"

namespace netspread {

struct Curves {
  Table table;
  std::vector<Statistics> finals;  // by Plan::cell()
};

Curves series_table(std::string name, const Plan& plan, const Series& series);
/// Like that, but each part has a further row, for the infected.
Table incidence_table(std::string name, const Plan& plan, const Incidence& incidence,
                      const Series& grid);
/// `place` is one of Outcomes::places.
Numbers figure_of_runs(const Outcomes& outcomes, std::size_t place);
Table runs_table(const Plan& plan, const Ensemble& ensemble);
Table nodes_table(const Plan& plan, const Ensemble& ensemble);

}  // namespace netspread
