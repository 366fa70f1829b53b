// New cases, and the curves of major outbreaks, against the event log of the same runs.
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

/// The mean of one quantity at each time.
std::map<double, double> means_by_time(const Table& table, const std::string& name) {
  const Numbers times = table.numbers("time"), means = table.numbers("mean");
  std::map<double, double> curve;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.texts("state")[row] == name) curve[times[row]] = means[row];
  }
  return curve;
}

void expect_incidence_of_log(const Output& output, const std::string& table, double least_size) {
  const Numbers sizes = output.table("runs").numbers("ever_infected");
  const auto runs = std::ranges::count_if(sizes, [&](double size) { return size >= least_size; });
  std::map<double, double> left = means_by_time(output.table(table), "infected");
  const Table& events = output.table("events");
  const Numbers times = events.numbers("time"), numbers = events.numbers("run");
  for (std::size_t row = 0; row < events.rows(); ++row) {
    if (events.texts("to")[row] != "I" ||
        sizes[static_cast<std::size_t>(numbers[row])] < least_size)
      continue;
    const auto point = left.lower_bound(times[row]);
    ASSERT_NE(point, left.end());
    point->second -= 1 / static_cast<double>(runs);
  }
  for (const auto& [time, rest] : left) EXPECT_NEAR(rest, 0, 1e-9) << table << " at " << time;
}

class IncidenceOnEachEngine : public ::testing::TestWithParam<const char*> {};

TEST_P(IncidenceOnEachEngine, CountsTheLoggedInfections) {
  const std::string engine = GetParam();
  const Options common = {{"network", "barabasi-albert:n=40,m=2"},
                          {"engine", engine},
                          {"time", engine == "events" ? "continuous" : "discrete"},
                          {"beta", "0.2"},
                          {"gamma", "0.4"},
                          {"major", "10"},
                          {"runs", "300"},
                          {"log_runs", "all"}};
  // The last lasts so long that its curves are thinned.
  for (const Options& variant : std::vector<Options>{{},
                                                     {{"every", "3"}},
                                                     {{"model", "sis"}, {"until", "20"}},
                                                     {{"beta", "1e-4"}, {"gamma", "3e-4"}}}) {
    const Output output = run("simulate", with(common, variant));
    expect_incidence_of_log(output, "incidence", 0);
    expect_incidence_of_log(output, "incidence_major", 10);
    EXPECT_EQ(means_by_time(output.table("series_major"), "S").size(),
              means_by_time(output.table("series"), "S").size());
  }
}

TEST(Incidence, IsWholeWhereQuickCasesMakeALongRun) {
  for (const char* engine : {"lanes", "frontier"}) {
    const Output output = run("simulate", {{"network", "lattice:width=10100,height=1"},
                                           {"infect", "nodes:0"},
                                           {"beta", "1"},
                                           {"gamma", "1"},
                                           {"runs", "2"},
                                           {"engine", engine}});
    const std::map<double, double> cases = means_by_time(output.table("incidence"), "infected");
    EXPECT_EQ(cases.at(0), 1);
    EXPECT_EQ(cases.at(2), 2);
    EXPECT_EQ(cases.at(10'098), 2);
    EXPECT_EQ(cases.at(10'100), 1);
  }
}

INSTANTIATE_TEST_SUITE_P(Engines, IncidenceOnEachEngine,
                         ::testing::Values("lanes", "frontier", "events"));

}  // namespace
}  // namespace netspread::test
