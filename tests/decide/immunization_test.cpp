#include "decide/immunization.hpp"

#include "decide/baselines.hpp"
#include "decide/protection.hpp"
#include "decide/tiny.hpp"
#include "formats/load.hpp"
#include "options/decide.hpp"
#include "options/network.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

Output lowering_r0(const Options& options) {
  return decide("immunize", with(options, {{"objective", "r0"}}));
}

/// r0 without each set of nodes.
std::vector<double> r0_of_every_set(const Options& options) {
  Control control;
  Job job(with(options, {{"seed", "1"}}), control);
  const Network network = load_network(job);
  const Plan plan = read_immunization_plan(network, job);
  const Protection problem(plan, control);
  std::vector<double> r0(1U << network.node_count());
  for (unsigned set = 0; set < r0.size(); ++set) {
    std::vector<NodeId> nodes;
    for (NodeId node = 0; node < network.node_count(); ++node) {
      if (((set >> std::stoi(std::string(network.labels[node]))) & 1) != 0) nodes.push_back(node);
    }
    r0[set] = problem.r0_with(nodes);
  }
  return r0;
}

Options varied_model(std::uint64_t seed) {
  Options plain = {{"beta", "0.3"}, {"gamma", "0.4"}};
  if (seed % 3 == 0) return plain;
  if (seed % 3 == 1)
    return with(plain, {{"susceptibility", "uniform:0.2,2"}, {"gamma", "uniform:0.1,0.6"}});
  return with(plain, {{"model", "two-strain"}, {"set", "gamma2=uniform:0.1,0.9"}, {"until", "2"}});
}

TEST(Immunize, NearlyAlwaysMatchesExhaustiveSearch) {
  int cases = 0, best_choices = 0, smallest_budgets = 0;
  for (std::uint64_t seed = 0; seed < 18; ++seed) {
    const TinyNetwork network(9, seed % 2 == 1, seed);
    const Options options = network.options(varied_model(seed));
    const std::vector<double> r0 = r0_of_every_set(options);
    int fewest = 9;
    for (unsigned set = 0; set < r0.size(); ++set) {
      if (r0[set] < containing_r0) fewest = std::min(fewest, std::popcount(set));
    }
    for (const int budget : {1, 2, 3}) {
      SCOPED_TRACE(fmt::format("seed {}, budget {}", seed, budget));
      const Output output = lowering_r0(with(options, {{"budget", std::to_string(budget)}}));
      double best = HUGE_VAL;
      for (const unsigned set : network.sets_of(budget)) best = std::min(best, r0[set]);
      ASSERT_EQ(std::popcount(chosen_set(output)), budget);
      const double ours = output.summary["r0"]["after"];
      EXPECT_NEAR(ours, r0[chosen_set(output)], 1e-7);
      EXPECT_LE(ours - best, budget == 1 ? 1e-7 : 0.15 * r0[0]);
      const int needed = output.summary["containment"]["budget"];
      EXPECT_THAT(needed, ::testing::AnyOf(fewest, fewest + 1));
      ++cases;
      best_choices += ours <= best + 1e-7 ? 1 : 0;
      smallest_budgets += needed == fewest ? 1 : 0;
    }
  }
  EXPECT_GE(best_choices, 0.9 * cases);
  EXPECT_GE(smallest_budgets, 0.9 * cases);
}

TEST(Immunize, TheQuickTestOfR0AgreesWithTheEigenvalue) {
  for (const char* source : {"lattice:width=12,height=12", "erdos-renyi:n=150,degree=3"}) {
    for (const char* gamma : {"0.5", "uniform:0.1,0.9"}) {
      Control control;
      Job job({{"network", source}, {"beta", "0.2"}, {"gamma", gamma}, {"seed", "1"}}, control);
      const Network network = load_network(job);
      const Protection problem(read_immunization_plan(network, job), control);
      for (const NodeId count : {0, 20, 80}) {
        const auto nodes = choose_by_rule("random", network, problem.candidates, count, job);
        const double r0 = problem.r0_with(nodes);
        for (const double gap : {0.5, 1e-3, 1e-7}) {
          EXPECT_TRUE(problem.r0_is_below(nodes, r0 * (1 + gap)).below);
          EXPECT_FALSE(problem.r0_is_below(nodes, r0 * (1 - gap)).below);
        }
      }
    }
  }
}

TEST(Immunize, FindsTheBudgetOfACliqueAndCountsAnR0OfOneAsTooHigh) {
  const Output output =
      decide("immunize",
             {{"network", "complete:n=40"}, {"beta", "0.05"}, {"gamma", "0.5"}, {"budget", "25%"}});
  EXPECT_NEAR(output.summary["r0"]["before"].get<double>(), 3.9, 1e-8);
  EXPECT_NEAR(output.summary["r0"]["after"].get<double>(), 2.9, 1e-8);
  EXPECT_EQ(output.summary["containment"]["budget"], 30);
  EXPECT_EQ(output.table("containment").rows(), 30);
}

TEST(Immunize, TheContainingBudgetDoesBringR0BelowOne) {
  for (const char* network : {"lattice:width=9,height=9", "barabasi-albert:n=120,m=2"}) {
    const Options options = {{"network", network}, {"beta", "0.2"}, {"gamma", "0.35"}};
    const Json budget =
        lowering_r0(with(options, {{"budget", "0"}})).summary["containment"]["budget"];
    EXPECT_LT(lowering_r0(with(options, {{"budget", budget.dump()}})).summary["r0"]["after"], 1);
  }
}

TEST(Immunize, WeighsPerNodeValuesAndSparesStartsAndTheImmune) {
  const Options stars = {{"network", file_with("big a\nbig b\nbig c\nbig d\nsmall x\nsmall y\n")},
                         {"beta", "0.1"},
                         {"gamma", "0.1"},
                         {"budget", "1"}};
  const auto choice = [&](const Options& more) {
    return lowering_r0(with(stars, more)).summary["nodes"][0];
  };
  const std::string values =
      file_with("node,v\nbig,1\na,1\nb,1\nc,1\nd,1\nsmall,3\nx,1\ny,1\n", "v.csv");
  EXPECT_EQ(choice({}), "big");
  EXPECT_EQ(choice({{"nodes", values}, {"infectivity", "column:v"}}), "small");
  EXPECT_EQ(choice({{"nodes", values}, {"susceptibility", "column:v"}}), "small");
  EXPECT_EQ(choice({{"immune", "nodes:big"}}), "small");
  EXPECT_THAT(choice({{"infect", "nodes:big"}}).get<std::string>(),
              ::testing::AnyOf("a", "b", "c", "d"));
}

TEST(Immunize, MeasuresTheCasesAverted) {
  const Output output = lowering_r0({{"network", file_with("a b\n")},
                                     {"beta", "0.1"},
                                     {"gamma", "0.2"},
                                     {"infect", "nodes:a"},
                                     {"budget", "1"},
                                     {"runs", "20000"}});
  const Json& averted = output.summary["averted"];
  EXPECT_EQ(output.summary["ever_infected"]["mean"], 1);
  EXPECT_TRUE(near_chance(averted["mean"], 5.0 / 14, 20000));
  EXPECT_NEAR(averted["interval"][1].get<double>() - averted["mean"].get<double>(),
              1.96 * std::sqrt(5.0 * 9 / 14 / 14 / 20000), 1e-4);
  EXPECT_EQ(output.summary["containment"]["budget"], 0);
}

TEST(Immunize, CopesWithNoCyclesAndWithNoWayBelowOne) {
  const Options rates = {{"beta", "0.5"}, {"gamma", "0.1"}, {"budget", "1"}};
  const Output acyclic = decide(
      "immunize", with(rates, {{"network", file_with("a b\nb c\nb d\n")}, {"directed", "true"}}));
  EXPECT_EQ(acyclic.summary["nodes"][0], "b");
  EXPECT_EQ(acyclic.summary["r0"]["after"], 0);
  const Output stuck =
      decide("immunize",
             with(rates, {{"network", file_with("a b\nb c\nb d\n")}, {"infect", "nodes:a,b"}}));
  EXPECT_TRUE(stuck.summary["containment"]["budget"].is_null());
}

TEST(Immunize, RefusesModelsWithoutAFiniteR0AndBadBudgets) {
  const auto refused = [](const Options& options) {
    return refusal([&] {
      lowering_r0(with({{"network", "complete:n=5"}, {"budget", "1"}}, options));
    });
  };
  const Options sir = {{"beta", "0.1"}, {"gamma", "0.1"}};
  EXPECT_THAT(refused({{"model", "si"}, {"beta", "0.1"}}), HasSubstr("infinite"));
  EXPECT_THAT(refused({{"model", "linear-threshold"}}),
              HasSubstr("immunize can't serve the model linear-threshold"));
  EXPECT_THAT(refused(with(sir, {{"budget", "5"}})), HasSubstr("4 nodes"));
  EXPECT_THAT(refused(with(sir, {{"rules", "degree,luck"}})), HasSubstr("'luck'"));
}

TEST(UsualRules, AcquaintancesAreNamedWithTheRightChances) {
  Control control;
  Job loading({{"network", file_with("a b\nb c\nb d\nc d\n")}}, control);
  const Network network = load_network(loading);
  std::vector<double> counts(4);
  for (int seed = 0; seed < 5000; ++seed) {
    Job job({{"seed", std::to_string(seed)}}, control);
    ++counts[choose_by_rule("acquaintance", network, {0, 1, 2, 3}, 1, job)[0]];
  }
  EXPECT_TRUE(fits(counts, std::vector{2.0 / 24, 12.0 / 24, 5.0 / 24, 5.0 / 24}));
}

}  // namespace
}  // namespace netspread::test
