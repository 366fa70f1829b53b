#include "study/scenario.hpp"

#include <fstream>
#include <set>

#include "study/network_cache.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Study parsed(const std::string& text, const Options& overrides = {}) {
  return parse_scenario(text, overrides).study;
}

std::vector<std::string> range_labels(const std::string& range) {
  const Axis axis = parsed("[sweep]\nbeta = " + range).axes.at(0);
  std::vector<std::string> labels(axis.size());
  for (std::uint32_t i = 0; i < axis.size(); ++i) labels[i] = axis.label(i);
  return labels;
}

TEST(Scenario, RangesLandOnRoundNumbers) {
  const auto hundredths = range_labels("{from = 0.01, to = 0.3, steps = 30}");
  ASSERT_EQ(hundredths.size(), 30U);
  for (std::size_t i = 0; i < 30; ++i) {
    EXPECT_EQ(std::stod(hundredths[i]), static_cast<double>(i + 1) / 100);
  }
  EXPECT_THAT(range_labels("{from = 3, to = 1}"), ElementsAre("3", "2", "1"));
  EXPECT_THAT(range_labels("{from = -0.1, to = 0.2, steps = 4}"),
              ElementsAre("-0.1", "0", "0.1", "0.2"));
  EXPECT_THAT(range_labels("{from = 0.001, to = 1, steps = 4, log = true}"),
              ElementsAre("0.001", "0.01", "0.1", "1"));
  EXPECT_THAT(range_labels("{from = 999999999999997, to = 999999999999999}"),
              ElementsAre("999999999999997", "999999999999998", "999999999999999"));
}

TEST(Scenario, PointsFollowTheFileWithTheLastAxisFastest) {
  const Study study = parsed(R"(
    network = "regular:n=10,degree={k}"
    set = ["stifle=0.1", "forget=0.2"]
    gamma = 0.5
    [sweep]
    k = [2, 4]
    case = [{name = "plain"}, {gamma = [], infectious_period = "fixed:{k}", set = "forget=0"}]
    beta = [0.1, 0.2, 0.3])");
  EXPECT_EQ(study.point_count(), 12U);
  EXPECT_EQ(study.describe(1), "k = 2, case = plain, beta = 0.2");
  EXPECT_EQ(study.describe(11), "k = 4, case = 2, beta = 0.3");
  EXPECT_EQ(study.options_at(11), (Options{{"network", "regular:n=10,degree=4"},
                                           {"set", "stifle=0.1"},
                                           {"set", "forget=0"},
                                           {"infectious_period", "fixed:4"},
                                           {"beta", "0.3"}}));
}

TEST(Scenario, OverridesReplaceValuesAxesAndCases) {
  const Study study = parsed(R"(
    set = ["a=1", "b={beta}"]
    [sweep]
    beta = [0.1, 0.2]
    case = [{runs = 5, gamma = 0.1}, {gamma = 0.2}])",
                             {{"beta", "0.7"}, {"runs", "9"}, {"set", "a=2"}});
  EXPECT_EQ(study.point_count(), 2U);
  EXPECT_EQ(
      study.options_at(0),
      (Options{
          {"beta", "0.7"}, {"gamma", "0.1"}, {"runs", "9"}, {"set", "b=0.7"}, {"set", "a=2"}}));
}

TEST(Scenario, RefusesWhatMakesNoSense) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"betta = 0.1", "line 1: simulate has no option 'betta'; the nearest are 'beta'"},
      {"command = 'simulat'", "is not a command"},
      {"beta = [0.1, 0.2]", "put the list under [sweep]"},
      {"beta = {a = 1}", "expected a number"},
      {"sweep = 3", "as a table"},
      {"format = 2", "upgrade"},
      {"format = 'gml'\n[record]\nformat = 2", "upgrade"},
      {"keep = 'series'", "without a [sweep]"},
      {"[sweep]\nbetta = [1]", "no value holds {betta}"},
      {"[sweep]\nbeta = []", "a list of values"},
      {"[sweep]\nbeta = 0.1", "a list of values"},
      {"[sweep]\nthreads = [1, 2]", "can't be swept"},
      {"[sweep]\nbeta = {from = 0.1, to = 0.2}", "how many"},
      {"[sweep]\nbeta = {from = 0.1, to = 0.2, step = 0.1}", "'step' makes no sense"},
      {"[sweep]\nbeta = {from = 0.1, to = 0.2, steps = 1}", "must be whole"},
      {"[sweep]\nbeta = {from = nan, to = 1, steps = 3}", "both ends"},
      {"[sweep]\nbeta = {from = 0, to = 1, steps = 3, log = true}", "above 0"},
      {"[sweep]\nseed = {from = 0, to = 1e12}", "10,000,000"},
      {"[sweep]\nseed = {from = 1, to = 1e6}\nruns = {from = 1, to = 1e6}", "the limit is"},
      {"[sweep]\nbeta = [1]\ncase = [{beta = 2}]", "two axes set beta"},
      {"network = '{x}'\n[sweep]\nx = ['a']", "the whole network"},
  };
  for (const auto& entry : cases) {
    EXPECT_THAT(refusal([&] { parsed(entry.first); }), HasSubstr(entry.second)) << entry.first;
  }
}

TEST(Scenario, PathsStartFromTheFileAndSurviveMoving) {
  const fs::path folder = fs::weakly_canonical(scratch_path("a,b"));
  fs::create_directories(folder / "out");
  std::ofstream(folder / "s.toml") << R"(
    nodes = "people.csv"
    format = "gml"
    model = "SIR"
    infect = ["file:first.txt,in=age:young", "nodes:file:x", "top:3,in=file:A"]
    [sweep]
    network = ["nets/a.gml", "complete:n=5"]
    case = [{model = "own.toml"}, {name = "007"}])";
  Control control;
  const Study study = read_scenario(folder / "s.toml", {}, control).study;
  const std::string root = folder.string();
  EXPECT_EQ(study.options_at(0),
            (Options{{"nodes", root + "/people.csv"},
                     {"format", "gml"},
                     {"model", root + "/own.toml"},
                     {"infect", "file:\"" + root + "/first.txt\",in=age:young"},
                     {"infect", "nodes:file:x"},
                     {"infect", "top:3,in=file:A"},
                     {"network", root + "/nets/a.gml"}}));
  const std::string text = study_text(study, folder / "out");
  EXPECT_THAT(text, HasSubstr("file:../first.txt,in="));
  std::ofstream(folder / "out/s.toml") << text;
  const Study again = read_scenario(folder / "out/s.toml", {}, control).study;
  EXPECT_EQ(study_text(again, folder / "out"), text);
  for (Point point = 0; point < 4; ++point) {
    EXPECT_EQ(again.options_at(point), study.options_at(point));
    EXPECT_EQ(again.labels_of(point), study.labels_of(point));
  }
}

/// How many different networks the points get, when taken in the order of work.
std::size_t networks_made(const std::string& text) {
  const Study study = parsed(text);
  const WorkOrder order(study);
  NetworkCache cache;
  Control control;
  std::set<std::shared_ptr<const Network>> networks;
  std::set<Point> points;
  for (Point turn = 0; turn < study.point_count(); ++turn) {
    Job job(study.options_at(order[turn]), control);
    networks.insert(cache.load(job));
    points.insert(order[turn]);
  }
  EXPECT_EQ(points.size(), study.point_count());
  return networks.size();
}

TEST(NetworkCache, MakesEachNetworkOnceWhateverTheOrderOfTheAxes) {
  const std::string axes = "\n[sweep]\nbeta = [1, 2, 3]\nseed = [1, 2]\nn = {from = 5, to = 104}";
  EXPECT_EQ(networks_made("network = 'complete:n={n}'" + axes), 100U);
  EXPECT_EQ(networks_made("network = 'erdos-renyi:n={n},degree=2,seed=7'" + axes), 100U);
  EXPECT_EQ(networks_made("network = 'erdos-renyi:n={n},degree=2'" + axes), 200U);
  EXPECT_EQ(networks_made("network = 'complete:n={n}'\nsplit = 'g:A=0.5,B=0.5'" + axes), 200U);
}

}  // namespace
}  // namespace netspread::test
