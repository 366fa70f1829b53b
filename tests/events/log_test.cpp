#include "events/setting.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

std::vector<std::string> texts_in(const Output& output, const char* table, const char* column) {
  const TextList& list = output.table(table).texts(column);
  std::vector<std::string> texts(list.size());
  for (std::size_t row = 0; row < list.size(); ++row) texts[row] = list[row];
  return texts;
}

/// Plays the log again: each event must fit the states so far, and lead to the runs table.
void expect_log_replays(const Output& output) {
  const Numbers runs = output.table("events").numbers("run");
  const Numbers times = output.table("events").numbers("time");
  const auto nodes = texts_in(output, "events", "node"), froms = texts_in(output, "events", "from");
  const auto tos = texts_in(output, "events", "to"), sources = texts_in(output, "events", "source");
  std::map<std::string, std::string> states;
  for (std::size_t row = 0; row < runs.size(); ++row) {
    ASSERT_EQ(states.emplace(nodes[row], "S").first->second, froms[row]);
    ASSERT_TRUE(sources[row].empty() || states.at(sources[row]) != "S");
    states[nodes[row]] = tos[row];
    if (row + 1 < runs.size() && runs[row + 1] == runs[row]) {
      ASSERT_LE(times[row], times[row + 1]);
      continue;
    }
    const auto infected =
        std::ranges::count_if(states, [](auto& each) { return each.second == "I"; });
    EXPECT_EQ(infected, output.table("runs").numbers("I")[static_cast<std::size_t>(runs[row])]);
    states.clear();
  }
}

class LogOfEachEngine : public ::testing::TestWithParam<const char*> {
 protected:
  static Output logged(const std::string& edges, const Options& options) {
    const Options engine = {{"engine", GetParam()},
                            {"time", discrete() ? "discrete" : "continuous"},
                            {"log_runs", "all"}};
    return simulate_rates(edges, with(engine, options));
  }
  static bool discrete() { return std::string(GetParam()) != "events"; }
};

TEST_P(LogOfEachEngine, TheTreeHasARootForEachStart) {
  const Output output =
      logged("a b\nb c\nd d\n", with(no_recovery, {{"infect", "nodes:a,d"}, {"runs", "1"}}));
  EXPECT_THAT(texts_in(output, "transmissions", "node"), ElementsAre("a", "d", "b", "c"));
  EXPECT_THAT(texts_in(output, "transmissions", "source"), ElementsAre("", "", "a", "b"));
  EXPECT_THAT(output.table("transmissions").numbers("generation"), ElementsAre(0, 0, 1, 2));
  EXPECT_EQ(output.table("transmissions").numbers("source_case")[3], 2);
  EXPECT_THAT(output.table("generations").numbers("reproduction_number"), ElementsAre(0.5, 1, 0));
  EXPECT_THAT(output.table("generations").numbers("still_infected"), ElementsAre(2, 1, 1));
}

TEST_P(LogOfEachEngine, ItChangesNoOutcome) {
  const Options common = {{"network", "barabasi-albert:n=60,m=3"},
                          {"infect", "random:3"},
                          {"beta", "0.4"},
                          {"gamma", "0.5"},
                          {"until", "5"},
                          {"runs", "300"}};
  for (const Options& variant :
       std::vector<Options>{{},
                            {{"model", "sis"}},
                            {{"model", "rumor"}, {"gamma", ""}},
                            {{"intervene", "infect:random:5,from=1,to=4"}, {"immune", "top:2"}}}) {
    const Options options = with(common, variant);
    Output output = logged("", with(options, {{"log_runs", "260"}}));
    expect_log_replays(output);
    EXPECT_EQ(output.table("events").numbers("run").back(), 259);
    const Output plain = logged("", with(options, {{"log_runs", ""}}));
    output.tables.resize(plain.tables.size());
    EXPECT_TRUE(same_tables(output, plain));
  }
}

TEST_P(LogOfEachEngine, EachSourceGetsItsShareOfTheBlame) {
  const Output output =
      logged("a c\nb c\n", with(no_recovery, {{"nodes", file_with("id,x\na,1\nb,0.5\nc,1\n")},
                                              {"infectivity", "column:x"},
                                              {"infect", "nodes:a,b"},
                                              {"runs", "1e4"}}));
  const auto blamed = std::ranges::count(texts_in(output, "transmissions", "source"), "b");
  EXPECT_TRUE(near_chance(static_cast<double>(blamed) / 1e4, discrete() ? 0.25 : 1.0 / 3, 1e4));
}

INSTANTIATE_TEST_SUITE_P(Engines, LogOfEachEngine,
                         ::testing::Values("lanes", "frontier", "events"));

/// Sources a, b and c try for x with chances 0.2, 0.5 and 0.9, and c carries the other strain. A
/// source wins with its chance times the mean of 1 / (1 + the others' successes).
TEST(Log, BlamesRivalSourcesAsTheyWin) {
  const std::map<std::string, double> wins = {{"a", 0.2 * (0.05 + 0.5 / 2 + 0.45 / 3)},
                                              {"b", 0.5 * (0.08 + 0.74 / 2 + 0.18 / 3)},
                                              {"c", 0.9 * (0.4 + 0.5 / 2 + 0.1 / 3)}};
  const std::string model = file_with(
      "states = ['S', 'A', 'B']\nstart = ['A', 'B']\n"
      "reactions = ['S + A -> A + A : beta', 'S + B -> B + B : beta']\n");
  for (const char* engine : {"lanes", "frontier"}) {
    Options options = with(no_recovery, {{"model", model},
                                         {"time", "discrete"},
                                         {"engine", engine},
                                         {"beta", "column:p"},
                                         {"directed", "true"},
                                         {"infect", "nodes:a,b"},
                                         {"until", "1"},
                                         {"every", "1"},
                                         {"log_runs", "all"}});
    options.emplace("infect", "nodes:c");
    const auto sources =
        texts_in(simulate_rates("source,target,p\na,x,0.2\nb,x,0.5\nc,x,0.9\n", options), "events",
                 "source");
    for (const auto& [source, chance] : wins) {
      const auto blamed = static_cast<double>(std::ranges::count(sources, source));
      EXPECT_TRUE(near_chance(blamed / 4e4, chance, 4e4)) << engine << ' ' << source;
    }
  }
}

TEST(Log, MeasuresTheReproductionNumberOnATree) {
  const Output output =
      simulate_rates("a b\na c\na d\nb e\nc f\nd g\n", {{"log_runs", "all"}, {"runs", "1e4"}});
  const Numbers ratios = output.table("generations").numbers("reproduction_number");
  const Numbers errors = output.table("generations").numbers("se");
  EXPECT_NEAR(ratios[0], 1.5, 4.5 * errors[0]);
  EXPECT_NEAR(ratios[1], 0.5, 4.5 * errors[1]);
  EXPECT_NEAR(errors[0], std::sqrt(1.25 / 1e4), 3e-4);  // 0 to 3 offspring are equally likely
  EXPECT_EQ(output.summary["log"]["reproduction_number"][0], ratios[0]);
}

TEST(Log, LeavesTheChoiceOfEngineAlone) {
  const Options many = {{"network", "complete:n=30"},
                        {"time", "discrete"},
                        {"infect", "top:1"},
                        {"beta", "0.2"},
                        {"gamma", "0.2"},
                        {"runs", "1000"}};
  const Output plain = simulate_rates("", many);
  ASSERT_EQ(plain.summary["engine"], "lanes");
  const Options logging = with(many, {{"log_runs", "1"}});
  EXPECT_EQ(simulate_rates("", logging).summary["peak"], plain.summary["peak"]);
  EXPECT_THAT(refused_rates("", with(logging, {{"log_runs", "1001"}})), HasSubstr("--log-runs"));
}

}  // namespace
}  // namespace netspread::test
