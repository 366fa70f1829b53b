#include "options/dates.hpp"

#include "base/dates.hpp"
#include "base/text.hpp"
#include "options/values.hpp"

namespace netspread {

namespace {

/// The time on the runs' clock, if the text is a date.
std::optional<double> read_date_as_time(std::string_view text, const TemporalNetwork* temporal,
                                        std::string_view where) {
  text = trim(text);
  const bool has_dates = temporal && temporal->time_of_date(0);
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
  if (temporal->starts_at_random()) {
    refuse("{}: with start=random each run has its own calendar; give the time since its start",
           where);
  }
  const double time = *temporal->time_of_date(date->seconds);
  if (time < 0) refuse("{}: {} is before the runs start; see start= in --temporal", where, text);
  return time;
}

}  // namespace

Value read_moment(const std::string& text, const std::string& where, OpenProblem& open) {
  Value value = read_value_or_name(text, where);
  open.model.other_values.push_back(value);
  const Value* named = find_parameter(open.model, open.parameters.given, text);
  if (const auto time =
          read_date_as_time(named != nullptr ? named->text : text, open.temporal.get(), where)) {
    if (named == nullptr) open.model.other_values.pop_back();
    open.dates.push_back(value);
    value.form = *time;
    value.text = fmt::to_string(*time);
  }
  return value;
}

}  // namespace netspread
