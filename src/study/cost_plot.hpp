// Draws one column of a sweep against another, as cases against the person-time lost.
//
// Each choice is a dot. Those along one numeric axis are joined, and seeds are averaged over.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "report/chart.hpp"
#include "report/time_unit.hpp"
#include "study/sweep_table.hpp"

namespace netspread {

inline constexpr const char* cases_column = "ever_infected_mean";
inline constexpr const char* cost_column = "time_lost_mean";

class CostPlot {
 public:
  /// `y` and `x` are columns of the table.
  CostPlot(const Study& study, const SweepTable& table, std::string y, std::string x);

  void add(Point point, const std::vector<std::string_view>& cells, const TimeUnit& unit);
  Chart chart() const;

 private:
  struct Dot {
    double count = 0;
    double x = 0;
    double y = 0;
    double scatter = 0;  // of y
    double se = 0;       // as the one point gave it
  };
  using Place = std::vector<std::uint32_t>;
  using Line = std::map<double, Dot>;  // by the value along it

  std::string_view cell(const std::vector<std::string_view>& cells, const std::string& name) const;
  void note_words(const std::vector<std::string_view>& cells, const std::string& unit);
  std::string name_of(const Place& place) const;
  Chart::Trace dots_of(const Line& line) const;
  Chart blank_chart() const;

  const Study& study_;
  const SweepTable& table_;
  std::string y_, x_;
  std::optional<std::size_t> along_;
  std::vector<std::size_t> others_;  // each combination of these axes is a line
  std::uint32_t stride_ = 1;
  std::map<Place, Line> lines_;
  bool has_more_lines_ = false;
  bool averaged_ = false;
  std::string unit_;                   // of person-time
  std::vector<std::string> statuses_;  // that count as time lost
};

}  // namespace netspread
