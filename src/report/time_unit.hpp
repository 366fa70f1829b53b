// The unit of time, in the words of charts and texts.
#pragma once

#include <string>

#include "report/output.hpp"

namespace netspread {

class TimeUnit {
 public:
  /// `name` is like "day" or "20 seconds", or empty if it is unknown.
  TimeUnit(std::string name, bool discrete);
  /// From the keys `time_unit` and `time`.
  static TimeUnit of(const Json& summary);

  /// "time (days)".
  std::string axis_label() const;
  /// "day" or "2.5 days", to follow "per".
  std::string span(double length) const;
  /// "person-days".
  std::string person_time() const;

 private:
  bool is_word() const { return !name_.empty() && name_.find(' ') == std::string::npos; }

  std::string name_;
};

}  // namespace netspread
