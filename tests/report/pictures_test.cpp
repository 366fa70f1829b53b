#include "report/page/pictures.hpp"

#include "network/drawing.hpp"
#include "support/simulation.hpp"

namespace netspread {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

Pictures pictures_for(const Output& output) {
  Control control;
  return pictures_of(output, control);
}

const Chart& chart_called(const Pictures& pictures, const std::string& name) {
  return pictures.charts.at(std::ranges::find(pictures.charts, name, &Chart::name) -
                            pictures.charts.begin());
}

TEST(Pictures, CurvesAreTheSeriesWithThePredictionOverThem) {
  const Options flu = {
      {"network", "regular:n=60,degree=4"}, {"beta", "0.2"},  {"gamma", "0.3"}, {"until", "15"},
      {"split", "p:A=0.25,B=0.75"},         {"group_by", "p"}};
  const Output output = test::run("simulate", flu);
  const Pictures pictures = pictures_for(output);
  const auto& traces = chart_called(pictures, "infected").traces;
  EXPECT_EQ(traces.at(0).y, test::curve(output, "I"));
  EXPECT_EQ(traces.at(0).low, test::curve(output, "I", "q05"));
  EXPECT_EQ(traces.at(0).high, test::curve(output, "I", "q95"));
  EXPECT_EQ(traces.at(1).y,
            test::curve(test::run("predict", test::with(flu, {{"method", "individual"}})), "I"));
  const Chart::Trace& second = chart_called(pictures, "groups").traces.at(1);
  EXPECT_EQ(second.name, "B");
  EXPECT_DOUBLE_EQ(second.y.at(5), test::curve(output, "I", "mean", "B")[5] / 45 * 100);
}

TEST(Pictures, NoMeanFieldIsLaidOverWhatItLeavesOut) {
  const auto traces = [](const Options& more) {
    const Options flu = {{"beta", "1"}, {"gamma", "1"}, {"time", "continuous"}, {"runs", "20"}};
    return chart_called(pictures_for(test::simulate_on("a b\n", test::with(flu, more))), "infected")
        .traces.size();
  };
  EXPECT_EQ(traces({}), 3);
  EXPECT_EQ(traces({{"intervene", "scale:beta=0.5,at=1"}}), 1);
  EXPECT_EQ(traces({{"transmission_delay", "fixed:1"}}), 1);
}

TEST(Pictures, RisksLeaveOutTheStarts) {
  const Pictures pictures = pictures_for(
      test::simulate_on("b c\na b\n", {{"beta", "0.5"}, {"gamma", "1"}, {"runs", "1000"}}));
  EXPECT_THAT(chart_called(pictures, "risk").y.names, ElementsAre("b", "c"));
}

TEST(Replay, FollowsEachNode) {
  const Json replay =
      pictures_for(
          test::simulate_on("c d\na b\nb c\n", {{"beta", "1"}, {"gamma", "1"}, {"runs", "5"}}))
          .replay;
  EXPECT_EQ(replay["labels"], Json({"c", "d", "a", "b"}));
  EXPECT_EQ(replay["frames"], Json({"0010", "0021", "1022", "2122", "2222"}));
  EXPECT_EQ(replay["counts"][2], Json({1, 1, 2}));
  EXPECT_EQ(replay["edges"].size(), 6);
}

TEST(Replay, OfASingleRunIsThatRun) {
  const std::vector<Options> models = {
      {{"beta", "0.4"}, {"gamma", "0.3"}},
      {{"model", "sis"}, {"beta", "0.4"}, {"gamma", "0.3"}, {"until", "333"}},
      {{"beta", "0.4"}, {"gamma", "0.3"}, {"time", "continuous"}, {"every", "0.1"}},
      {{"model", "sis"},
       {"beta", "0.4"},
       {"gamma", "0.3"},
       {"time", "continuous"},
       {"log_runs", "1"}},
      {{"model", "linear-threshold"}},
      {{"model", "bitstring"}, {"set", "threshold=14"}}};
  for (const Options& model : models) {
    const Output output =
        test::run("simulate", test::with(model, {{"network", "lattice:width=8,height=8"},
                                                 {"infect", "random:4"},
                                                 {"runs", "1"}}));
    const Json replay = pictures_for(output).replay;
    const std::string last = replay["frames"].back();
    const Numbers healthy = output.table("nodes").numbers("p_S");
    for (std::size_t node = 0; node < healthy.size(); ++node) {
      EXPECT_EQ(last.at(node) == '0', healthy[node] == 1) << output.summary["model"];
    }
  }
}

TEST(Replay, OfALargeNetworkIsAStatedSampleOfAMajorOutbreak) {
  const Output output = test::run(
      "simulate",
      {{"network", "regular:n=3000,degree=4"}, {"beta", "0.45"}, {"gamma", "1"}, {"runs", "50"}});
  const Json replay = pictures_for(output).replay;
  EXPECT_THAT(replay["caption"].get<std::string>(), HasSubstr("sample of 500 of the 3,000 nodes"));
  EXPECT_EQ(replay["labels"].size(), 500);
  EXPECT_EQ(replay["frames"][0].get<std::string>(), '1' + std::string(499, '0'));
  EXPECT_GE(replay["counts"].back()[2], output.summary["major_outbreak"]["threshold"]);
}

TEST(Drawing, LaysAPathOutInOrder) {
  RawNetwork raw{.labels = numbered_labels(5), .rows = {{0, 1}, {1, 2}, {2, 3}, {3, 4}}};
  const Control control;
  const Drawing drawing = draw_network(build_network(raw, control), {0, 1, 2, 3, 4}, 10, control);
  for (std::size_t node = 0; node < 5; ++node) {
    EXPECT_NEAR(std::abs(drawing.points[node].x - drawing.points[0].x),
                0.25 * static_cast<double>(node), 0.02);
  }
}

}  // namespace
}  // namespace netspread
