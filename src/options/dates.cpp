#include "options/dates.hpp"

#include "base/dates.hpp"
#include "base/text.hpp"

namespace netspread {

std::optional<double> read_date_as_time(std::string_view text, const Plan& plan,
                                        std::string_view where) {
  text = trim(text);
  const bool has_dates = plan.temporal && plan.temporal->time_of_date(0);
  if (const auto compact = to_compact_timestamp(text); has_dates && compact && compact->has_date) {
    refuse("{}: {} could be a date or a number; write {} for the one, or {}e0 for the other", where,
           text, format_date(compact->seconds), text);
  }
  if (!is_timestamp(text)) return std::nullopt;
  const std::optional<Timestamp> date = to_timestamp(text);
  if (!date || !date->has_date)
    refuse("{}: write {} as a number, or as a date like 2024-03-12", where, quote(text));
  if (!has_dates) {
    refuse(
        "{}: the date {} needs --temporal and contacts that have dates; else give the time since "
        "the start",
        where, quote(text));
  }
  if (plan.temporal->starts_at_random()) {
    refuse("{}: with start=random each run has its own calendar; give the time since its start",
           where);
  }
  const double time = *plan.temporal->time_of_date(date->seconds);
  if (time < 0) refuse("{}: {} is before the runs start; see start= in --temporal", where, text);
  return time;
}

}  // namespace netspread
