#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "report/chart.hpp"
#include "report/time_unit.hpp"
#include "study/point_result.hpp"

namespace netspread {

/// Curves over time from the kept `series` of evenly spaced points of a sweep: for each state a
/// chart, with a curve for each point. Of a kept `incidence` it draws the new cases.
class SeriesPlot {
 public:
  enum class Kind { counts, new_cases };

  SeriesPlot(const Study& study, Kind kind);

  void add(Point point, const Sheet& series, const TimeUnit& unit);
  std::vector<Chart> charts() const;

 private:
  /// A shown point's place among those that are shown.
  Point place_of(Point point) const {
    return point / together_ / stride_ * together_ + point % together_;
  }
  Chart& chart_for(Point point, const std::string& state, const TimeUnit& unit);
  std::string point_name(Point point, std::size_t first_axis, std::size_t end_axis) const;

  const Study& study_;
  Kind kind_;
  Point per_chart_ = 1;
  Point together_ = 1;  // so many points in a row are shown or left out as one
  Point stride_ = 1;
  std::size_t shared_axes_ = 0;  // the first so many are the same for all curves of a chart
  std::vector<std::string> states_;
  std::map<std::pair<std::size_t, Point>, Chart> charts_;  // by state, and then by points
};

}  // namespace netspread
