// A study as plain data: a command, its options, and the axes along which they are swept.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "options/job.hpp"

namespace netspread {

/// Points are numbered as the rows of the table: the last axis changes fastest.
using Point = std::uint32_t;
inline constexpr std::uint64_t max_points = 10'000'000;

/// Each option's values. Among changes, an empty list takes the option away.
using Settings = std::map<std::string, std::vector<std::string>>;

/// Each change replaces its option, except that `set` replaces only the parameters that it names.
void change_settings(Settings& settings, const Settings& changes);
Options options_of(const Settings& settings);

struct Axis {
  struct Case {
    std::string label;
    Settings changes;

    auto fields() { return std::tie(label, changes); }
  };

  struct Range {
    double from = 0;
    double to = 0;
    std::uint32_t steps = 0;  // values, counting both ends
    bool log = false;

    auto fields() { return std::tie(from, to, steps, log); }
  };

  std::string name;
  bool is_option = false;    // it was given as values of the option of that name
  bool named_cases = false;  // it was given as tables
  std::vector<Case> cases;   // unless it is a range
  std::optional<Range> range;

  std::uint32_t size() const;
  /// As the table shows it. It also takes the place of `{name}` in any value.
  std::string label(std::uint32_t index) const;
  std::string placeholder() const { return '{' + name + '}'; }
  void fill_in(std::string& text, const std::string& value) const;

  auto fields() { return std::tie(name, is_option, named_cases, cases, range); }
};

/// Its paths are absolute.
struct Study {
  std::string command;
  Settings settings;
  std::vector<Axis> axes;
  std::vector<std::string> keep;  // tables to gather from every point
  std::vector<std::string> plot;  // columns to draw; each entry is a chart
  std::string defaults;           // as Job::defaults
  bool overwrite = false;

  bool is_sweep() const { return !axes.empty(); }
  Point point_count() const;
  /// A point's position on each axis.
  std::vector<std::uint32_t> place_of(Point point) const;
  std::vector<std::string> labels_of(Point point) const;
  /// "beta = 0.1, gamma = 0.2".
  std::string describe(Point point) const;
  Options options_at(Point point) const;

  auto fields() { return std::tie(command, settings, axes, keep, plot, defaults, overwrite); }
};

/// The order in which to run the points, so that those on one network come together.
class WorkOrder {
 public:
  explicit WorkOrder(const Study& study);
  Point operator[](Point turn) const;

 private:
  struct Digit {
    std::uint32_t size;
    Point stride;  // in the table
  };
  std::vector<Digit> digits_;  // the fastest first
};

}  // namespace netspread
