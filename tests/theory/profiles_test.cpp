// calibrate and segregate.
#include <algorithm>
#include <cmath>

#include "numerics/nested_search.hpp"
#include "theory/setting.hpp"

namespace netspread::test {
namespace {

using testing::HasSubstr;

TEST(Calibrate, PredictThenHitsTheTarget) {
  for (std::uint32_t trial = 0; trial < 32; ++trial) {
    Random random(1, "calibrate", trial);
    const bool directed = trial % 2 == 0;
    Options options = {{"network", random_edges(random, 40, directed ? 200 : trial % 3 * 30)},
                       {"directed", directed ? "true" : "false"},
                       {"time", trial % 4 < 2 ? "discrete" : "continuous"},
                       {"method", trial % 16 < 12 ? "individual" : "well-mixed"},
                       {"split", "profile:A=0.5,B=0.5"},
                       {"group_by", "profile"},
                       {"model", "sis"},
                       {"gamma", "uniform:0.01,0.03"}};
    if (trial % 8 < 4) options.emplace("weight", "weight");
    if (trial >= 16) options = with(options, {{"model", "sirs"}, {"omega", "0.2"}});
    const double scale = trial % 5 == 0 ? 0.01 : 0.4;
    const double a = scale * (0.3 + random.uniform()), b = scale * (0.3 + random.uniform());
    const Output found =
        run("calibrate", with(options, {{"target", fmt::format("A={},B={}", a, b)}}));
    const std::string values =
        fmt::format("by:profile,A={},B={}", number_at(found, "/susceptibility/A"),
                    number_at(found, "/susceptibility/B"));
    const Output check =
        run("predict", with(options, {{"susceptibility", values}, {"until", "0"}}));
    EXPECT_NEAR(number_at(check, "/groups/A/stationary/I/mean") / 20, a, 1e-8) << trial;
    EXPECT_NEAR(number_at(check, "/groups/B/stationary/I/mean") / 20, b, 1e-8) << trial;
  }
}

TEST(Calibrate, TheCliqueHasAClosedForm) {
  const Options options = {{"network", "complete:n=200"},
                           {"split", "profile:A=0.25,B=0.75"},
                           {"time", "continuous"},
                           {"gamma", "by:profile,A=0.1,B=0.01"},
                           {"target", "A=0.01,B=99%"}};
  const double infected = 0.01 * 50 + 0.99 * 150;
  const Output mixed = run("calibrate", with(options, {{"method", "well-mixed"}}));
  EXPECT_NEAR(number_at(mixed, "/susceptibility/A"), 0.1 * 0.01 / (0.99 * infected), 1e-13);
  EXPECT_NEAR(number_at(mixed, "/susceptibility/B"), 0.01 * 0.99 / (0.01 * infected), 1e-9);
  EXPECT_NEAR(number_at(run("calibrate", options), "/susceptibility/B"),
              0.01 * 0.99 / (0.01 * (infected - 0.99)), 1e-9);
}

TEST(Calibrate, SaysWhenATargetIsOutOfReach) {
  const Options options = {{"network", file_with("a b\n")},
                           {"nodes", file_with("node,g\na,A\nb,B\nc,B\n", "nodes.csv")},
                           {"gamma", "0.5"}};
  const auto message = [&](const Options& more) {
    return refusal([&] { run("calibrate", with(options, more)); });
  };
  EXPECT_THAT(message({{"target", "A=0.5,B=0.6"}, {"time", "continuous"}}),
              HasSubstr("at most 0.5 "));
  EXPECT_THAT(message({{"target", "A=0.7,B=0.1"}}), HasSubstr("'A' is out of reach"));
  EXPECT_THAT(message({{"target", "A=0.4,B=0.01"}}), HasSubstr("while the other groups"));
  EXPECT_THAT(message({{"target", "A=0.4"}}), HasSubstr("add a share for the group 'B'"));
  EXPECT_THAT(message({{"target", "0.4"}, {"model", "sir"}}), HasSubstr("like sis"));
  EXPECT_THAT(message({{"r0", "3"}}), HasSubstr("r0 is only 2"));
  EXPECT_THAT(message({{"r0", "1"}, {"beta", "0.1"}}), HasSubstr("leave it out"));
}

TEST(Calibrate, SolvesWhereWeightsBendTheChances) {
  const Output output =
      run("calibrate", {{"network", file_with("a b 0.5\nb c 0.5\nc a 0.5\n")},
                        {"nodes", file_with("node,g\na,A\nb,A\nc,B\n", "nodes.csv")},
                        {"weight", "weight"},
                        {"gamma", "0.16"},
                        {"target", "A=0.001,B=0.01"}});
  // Each of B's two contacts has the chance 1 - sqrt(1 - s), from a source at 0.001.
  const double chance = (1 - std::sqrt(1 - 0.16 * 0.01 / 0.99)) / 0.001;
  EXPECT_NEAR(number_at(output, "/susceptibility/B"), 1 - (1 - chance) * (1 - chance), 1e-7);
}

TEST(Calibrate, SolvesOrRefusesOnADirectedRing) {
  std::string ring;
  for (int node = 0; node < 25; ++node) ring += fmt::format("{} {}\n", node, (node + 1) % 25);
  const Options options = {{"network", file_with(ring)},
                           {"directed", "true"},
                           {"split", "p:A=0.5,B=0.5"},
                           {"seed", "1"},
                           {"gamma", "0.1"}};
  EXPECT_THAT(refusal([&] {
                run("calibrate", with(options, {{"target", "A=0.001,B=0.3"}}));
              }),
              HasSubstr("'B' is out of reach. That group comes to at most 0.0089627"));
  const Output output = run("calibrate", with(options, {{"target", "A=0.001,B=0.0089"}}));
  EXPECT_NEAR(number_at(output, "/achieved/B"), 0.0089, 1e-9);
}

TEST(Calibrate, TheNestedSearchStopsAtTheHighestValue) {
  const SharesAt shares_at = [](const std::vector<double>& v) {
    return std::vector{v[0] * (1 + v[1]), v[1] * (1 + v[0]), v[2]};
  };
  std::vector<double> values = {0.01, 0.01, 0};
  search_nested(shares_at, {0.3, 0.8, 0}, {1, 1, 0}, values);
  EXPECT_THAT(shares_at(values), testing::Pointwise(testing::DoubleNear(1e-9), {0.3, 0.8, 0.0}));
  search_nested(shares_at, {0.3, 5, 0}, {1, 1, 0}, values);
  EXPECT_THAT(values, testing::Pointwise(testing::DoubleNear(1e-9), {0.15, 1.0, 0.0}));
}

TEST(Calibrate, FindsTheBetaOfAnR0) {
  EXPECT_NEAR(
      number_at(
          run("calibrate", {{"network", "regular:n=50,degree=4"}, {"gamma", "0.2"}, {"r0", "2.5"}}),
          "/beta"),
      0.125, 1e-12);
  const Options weighted = {
      {"network", file_with("a b 3\n")}, {"weight", "weight"}, {"gamma", "0.1"}, {"r0", "2.71"}};
  EXPECT_NEAR(number_at(run("calibrate", weighted), "/beta"), 0.1, 1e-9);
}

const Options two_classes = {{"network", "regular:n=600,degree=4"},
                             {"split", "class:A=0.5,B=0.5"},
                             {"susceptibility", "by:class,A=0.01,B=0.09"},
                             {"gamma", "0.2"}};

TEST(Segregate, RaisesQAndR0AndKeepsTheClassSizes) {
  const Output output = run("segregate", two_classes);
  const Numbers q = output.table("path").numbers("q"), r0 = output.table("path").numbers("r0");
  const Numbers lower = output.table("path").numbers("lower"),
                upper = output.table("path").numbers("upper");
  EXPECT_TRUE(std::is_sorted(q.begin(), q.end()));
  EXPECT_GT(q.back(), q.front() + 0.3);
  EXPECT_GT(r0.back(), r0.front());
  for (std::size_t i = 0; i < q.size(); ++i) {
    const double rising = std::max(q[i], 0.0);
    EXPECT_NEAR(lower[i], 4 * ((1 - q[i]) / 2 + q[i]) * 0.09 / 0.2, 1e-9);
    EXPECT_NEAR(upper[i], 4 * ((1 - rising) * 0.05 + rising * 0.09) / 0.2, 1e-9);
    EXPECT_LE(lower[i], r0[i]);
  }
  const Numbers s = output.table("nodes").numbers("susceptibility");
  EXPECT_EQ(std::count(s.begin(), s.end(), 0.09), 300);
  const Setting setting(two_classes);
  double inside = 0;
  for (NodeId node = 0; node < 600; ++node) {
    for (const NodeId other : setting.network.out[node])
      inside += s[node] == s[other] ? 1.0 / 2400 : 0;
  }
  EXPECT_NEAR(inside, q.back() + (1 - q.back()) / 2, 1e-9);
  EXPECT_NEAR(r0.front(), number_at(run("threshold", two_classes), "/r0/spectral"), 1e-9);
}

TEST(Segregate, StopsWhereAsked) {
  EXPECT_NEAR(number_at(run("segregate", with(two_classes, {{"max_q", "0.2"}})), "/end/q"), 0.21,
              0.01);
  EXPECT_EQ(run("segregate", with(two_classes, {{"attempts", "0"}})).table("path").rows(), 1U);
  EXPECT_THAT(refusal([] {
                run("segregate", with(two_classes, {{"susceptibility", "0.1"}}));
              }),
              HasSubstr("not 1"));
}

}  // namespace
}  // namespace netspread::test
