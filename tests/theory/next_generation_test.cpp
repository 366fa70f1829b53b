#include "theory/threshold/next_generation.hpp"

#include "theory/setting.hpp"

namespace netspread::test {
namespace {

double r0_on_cubic(const Options& options) {
  const Setting setting(with({{"network", "regular:n=60,degree=3"}, {"beta", "0.1"}}, options));
  return NextGeneration(linearise(setting.process)).solve(setting.control).r0;
}

TEST(NextGeneration, CountsTheTimeSpentInfectious) {
  EXPECT_NEAR(r0_on_cubic({{"gamma", "0.2"}}), 1.5, 1e-9);
  EXPECT_NEAR(r0_on_cubic({{"model", "seir"}, {"gamma", "0.2"}, {"sigma", "0.01"}}), 1.5, 1e-9);
  EXPECT_NEAR(r0_on_cubic({{"infectious_period", "fixed:4"}}), 1.2, 1e-9);
  EXPECT_NEAR(r0_on_cubic({{"infectious_period", "uniform:1.5,4.5"}}), 0.9, 1e-9);
  EXPECT_NEAR(r0_on_cubic({{"model", "two-strain"}, {"gamma", "0.2"}, {"set", "beta2=0.3"}}), 4.5,
              1e-9);
  EXPECT_EQ(r0_on_cubic({{"model", "si"}}), HUGE_VAL);
  EXPECT_EQ(r0_on_cubic({{"model", "si"}, {"beta", "0"}}), 0);
}

TEST(NextGeneration, FollowsBranchesRelapsesAndPeriodsCutShort) {
  const auto r0_of = [](const std::string& reactions) {
    const std::string text =
        "states = ['S', 'I', 'A', 'R']\nreactions = ['S + I -> I + I : beta', " + reactions + "]";
    return r0_on_cubic({{"model", file_with(text, "model.toml")}, {"time", "continuous"}});
  };
  EXPECT_NEAR(r0_of("'I -> A : 1', 'A -> I : 3', 'A -> R : 1'"), 0.3 * 4, 1e-9);
  EXPECT_NEAR(r0_of("'I -> A : 1', 'I -> R : 1', 'A -> R : 0.1', 'S + A -> I + A : 0.2'"),
              0.3 * 0.5 + 0.6 * 5, 1e-9);
  EXPECT_NEAR(r0_of("'I -> A : after gamma:shape=2,mean=4', 'I -> R : 0.5'"), 0.3 * 1.5, 1e-9);
  EXPECT_EQ(r0_of("'I -> A : 1', 'A -> I : 3'"), HUGE_VAL);
}

TEST(NextGeneration, EndlessInfectionCountsOnlyOnACycle) {
  const Setting setting({{"network", file_with("a b\nb a\nb c\n")},
                         {"nodes", file_with("node,g\na,0.1\nb,0.4\nc,0\n", "nodes.csv")},
                         {"directed", "true"},
                         {"beta", "0.1"},
                         {"gamma", "column:g"}});
  EXPECT_NEAR(NextGeneration(linearise(setting.process)).r0(setting.control), 0.5, 1e-12);
}

TEST(NextGeneration, VectorsSolveTheirEquationsWithNodesRemoved) {
  for (std::uint32_t trial = 0; trial < 16; ++trial) {
    Random random(1, "next generation", trial);
    Options options = {{"network", random_edges(random, 50, 150)},
                       {"directed", trial % 2 == 0 ? "false" : "true"},
                       {"time", trial % 4 < 2 ? "discrete" : "continuous"},
                       {"gamma", "uniform:0.1,0.9"},
                       {"infectivity", "uniform:0.1,0.9"},
                       {"susceptibility", "uniform:0.1,0.9"}};
    if (trial >= 8) options.emplace("weight", "weight");
    const Setting setting(options);
    const NextGeneration matrix(linearise(setting.process));
    const SpectralR0 before = matrix.solve(setting.control);
    std::vector<double> removed(50), right(50), left(50);
    removed[0] = removed[1] = 1;
    const SpectralR0 after = matrix.solve(setting.control, removed, &before);
    EXPECT_LT(after.r0, before.r0);
    const Adjacency& out = setting.network.out;
    for (NodeId j = 0; j < 50; ++j) {
      for (ArcId arc = out.offsets[j]; arc < out.offsets[j + 1]; ++arc) {
        const NodeId i = out.ends[arc];
        const double entry = setting.process.induced[0].along(j, i, arc) * (1 - removed[i]) /
                             setting.process.spontaneous[0].value[j];
        right[i] += entry * after.right[j] / after.r0;
        left[j] += entry * after.left[i] / after.r0;
      }
    }
    EXPECT_THAT(right, testing::Pointwise(testing::DoubleNear(1e-8), after.right));
    EXPECT_THAT(left, testing::Pointwise(testing::DoubleNear(1e-8), after.left));
  }
}

}  // namespace
}  // namespace netspread::test
