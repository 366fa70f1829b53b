#include "report/time_unit.hpp"

#include "base/text.hpp"

namespace netspread {

TimeUnit::TimeUnit(std::string name, bool discrete)
    : name_(name.empty() && discrete ? "step" : std::move(name)) {}

TimeUnit TimeUnit::of(const Json& summary) {
  return {summary.value("time_unit", ""), summary.value("time", "") == "discrete"};
}

std::string TimeUnit::axis_label() const {
  if (name_.empty()) return "time (in the unit of the rates)";
  return is_word() ? "time (" + name_ + "s)" : "time (unit: " + name_ + ")";
}

std::string TimeUnit::span(double length) const {
  if (length == 1) return name_.empty() ? "unit of time" : name_;
  if (name_.empty()) return readable(length) + " units of time";
  return readable(length) + (is_word() ? " " + name_ + "s" : " x " + name_);
}

std::string TimeUnit::person_time() const {
  if (name_.empty()) return "units of person-time";
  return is_word() ? "person-" + name_ + "s" : "units (" + name_ + ") of person-time";
}

}  // namespace netspread
