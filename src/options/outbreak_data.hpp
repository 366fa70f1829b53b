// --events and --observed. Each reader also sets the plan's times.
#pragma once

#include "base/table.hpp"
#include "base/text.hpp"
#include "formats/table/data_table.hpp"
#include "infer/data.hpp"
#include "options/job.hpp"
#include "simulate/plan.hpp"

namespace netspread {

OptionList event_options();
EventList read_event_list(Plan& plan, Job& job);

/// The rows at time 0 of a file of events, as `node` and `state`.
Table starts_in_events(const std::string& path, std::string_view option, Context& context);

/// The file or the data frame that an option names.
OpenedFile open_data(const std::string& option, Job& job);

/// --observed and --test.
OptionList observation_options();
/// With unknowns, it refuses a table of nothing but cases if there are at least `least_doubted`.
Observations read_observations(Plan& plan, std::ptrdiff_t least_doubted, Job& job);

/// Refuses a time that is missing, negative, or in discrete time no whole step.
void check_data_time(const DataTable& table, std::size_t row, double time, const Plan& plan);

/// Drops the rows after `until`, with a note. Refuses if that leaves none.
template <typename Row>
void drop_late_rows(std::vector<Row>& rows, double until, const std::string& file,
                    Warnings& warnings) {
  const std::size_t late =
      std::erase_if(rows, [&](const Row& row) { return row.time > until && row.time < HUGE_VAL; });
  if (rows.empty()) refuse("{}: every row comes after --until {}", file, until);
  if (late > 0) warnings.add("{}: left out {} after --until {}", file, counted(late, "row"), until);
}

}  // namespace netspread
