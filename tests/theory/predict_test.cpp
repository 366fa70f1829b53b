#include <cmath>
#include <map>

#include "options/selectors.hpp"
#include "theory/mean_field/curves.hpp"
#include "theory/setting.hpp"
#include "theory/threshold/next_generation.hpp"

namespace netspread::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;

/// These tests are of the equations themselves, whatever runs would give.
Output solved(const Options& options) {
  return run("predict", with({{"method", "individual"}}, options));
}

double predicted(const Options& options, const std::string& path) {
  return number_at(solved(options), path);
}

/// The exact chain on a small network, in discrete time. A key has a digit for each node's state.
std::map<std::string, double> exact_step(const Process& process,
                                         const std::map<std::string, double>& law) {
  const Adjacency& out = process.network->out;
  std::map<std::string, double> next;
  for (const auto& [states, chance] : law) {
    std::vector<double> escape(states.size(), 1);
    for (NodeId j = 0; j < states.size(); ++j) {
      for (ArcId arc = out.offsets[j]; arc < out.offsets[j + 1] && states[j] == '1'; ++arc) {
        escape[out.ends[arc]] *= 1 - process.induced[0].along(j, out.ends[arc], arc);
      }
    }
    std::vector<std::pair<std::string, double>> outcomes = {{states, chance}};
    for (NodeId i = 0; i < states.size(); ++i) {
      const SpontaneousTransition& transition = process.spontaneous[0];
      const double moves = states[i] == '0'   ? 1 - escape[i]
                           : states[i] == '1' ? transition.value[i]
                                              : 0;
      for (std::size_t k = outcomes.size(); moves > 0 && k-- > 0;) {
        outcomes.emplace_back(outcomes[k].first, outcomes[k].second * moves);
        outcomes.back().first[i] = static_cast<char>('0' + (states[i] == '0' ? 1 : transition.to));
        outcomes[k].second *= 1 - moves;
      }
    }
    for (const auto& [after, share] : outcomes) next[after] += share;
  }
  return next;
}

void expect_exact_at_step_5(const Options& options) {
  const Setting setting(options);
  const NodeId size = setting.network.node_count();
  std::map<std::string, double> law = {{'1' + std::string(size - 1, '0'), 1}};
  for (int step = 0; step < 5; ++step) law = exact_step(setting.process, law);
  std::vector<double> infected(size);
  for (const auto& [states, chance] : law) {
    for (NodeId i = 0; i < size; ++i) infected[i] += states[i] == '1' ? chance : 0;
  }
  const Output output = solved(with(
      options, {{"infect", "nodes:" + std::string(setting.network.labels[0])}, {"until", "5"}}));
  EXPECT_THAT(output.table("nodes").numbers("p_I"), Pointwise(DoubleNear(1e-12), infected));
}

Options uneven(const std::string& network, const std::string& model) {
  return {{"network", network},
          {"model", model},
          {"weight", "weight"},
          {"gamma", "uniform:0.1,0.9"},
          {"infectivity", "uniform:0.3,1"},
          {"susceptibility", "uniform:0.3,1"}};
}

TEST(Predict, MessagePassingIsExactOnTrees) {
  for (std::uint32_t trial = 0; trial < 12; ++trial) {
    Random random(1, "trees", trial);
    expect_exact_at_step_5(
        with(uneven(random_edges(random, 6, 0), "sir"),
             {{"method", "message-passing"}, {"directed", trial % 3 == 0 ? "true" : "false"}}));
  }
}

TEST(Predict, PairsAreExactOnOneEdge) {
  const std::string edge = file_with("source,target,weight\na,b,1.5\n");
  expect_exact_at_step_5(with(uneven(edge, "sis"), {{"method", "pair"}}));
}

TEST(Predict, MessagePassingGivesTheChanceOfEachPath) {
  const Options path = {{"network", file_with("a b\nb c\nb d\n")},
                        {"method", "message-passing"},
                        {"infect", "nodes:a"}};
  const auto expect = [&](const Options& options, double t) {
    EXPECT_NEAR(predicted(with(path, options), "/ever_infected/mean"), 1 + t + 2 * t * t, 1e-6);
  };
  expect({{"beta", "0.1"}, {"gamma", "0.2"}}, 5.0 / 14);
  expect({{"beta", "1"}, {"gamma", "0.2"}}, 1);
  expect({{"beta", "0.1"}, {"model", "si"}}, 1);
  expect({{"beta", "0.5"}, {"infectious_period", "fixed:2"}}, 0.75);
  expect({{"beta", "0.5"}, {"gamma", "0.5"}, {"model", "seir"}, {"latent_period", "fixed:9"}},
         2.0 / 3);
  expect({{"time", "continuous"}, {"beta", "3e-7"}, {"gamma", "1e-7"}}, 0.75);
  expect({{"time", "continuous"}, {"beta", "3e5"}, {"gamma", "1e5"}}, 0.75);
  expect({{"time", "continuous"}, {"beta", "1"}, {"infectious_period", "gamma:shape=2,mean=2"}},
         0.75);
  expect({{"time", "continuous"}, {"beta", "1e-4"}, {"model", "si"}}, 1);
}

TEST(Predict, ContinuousCurveOfOneEdge) {
  const Output output = solved({{"network", file_with("a b\n")},
                                {"method", "pair"},
                                {"time", "continuous"},
                                {"beta", "1"},
                                {"gamma", "1"},
                                {"infect", "nodes:a"},
                                {"until", "2"},
                                {"every", "1"}});
  const Numbers means = output.table("series").numbers("mean");
  ASSERT_EQ(means.size(), 9U);
  EXPECT_THAT((Numbers{means[1], means[4], means[7]}),
              Pointwise(DoubleNear(1e-6), Numbers{1, 0.600424, 0.252355}));
}

TEST(Predict, WellMixedSirHasItsFinalSizeAndPeak) {
  const Options sir = {
      {"method", "well-mixed"}, {"time", "continuous"}, {"gamma", "1"}, {"infect", "random:1%"}};
  for (const Options& network : {Options{{"network", "complete:n=100"}, {"beta", "0.02"}},
                                 Options{{"network", "regular:n=100,degree=4"}, {"beta", "0.5"}}}) {
    const Output output = solved(with(sir, network));
    EXPECT_NEAR(number_at(output, "/final/R/mean"), 80.02, 0.005);
    EXPECT_NEAR(number_at(output, "/peak/mean"), 100 - 50 * (1 + std::log(1.98)), 1e-5);
  }
}

TEST(Predict, TwoProfilesOnAClique) {
  struct Case {
    const char *betas, *gammas;
    double a, b;
  };
  Setting clique({{"network", "complete:n=2000"},
                  {"split", "profile:A=0.5,B=0.5"},
                  {"beta", "0"},
                  {"gamma", "0"}});
  const auto network = std::make_shared<const Network>(std::move(clique.network));
  for (const Case& each : {Case{"A=5e-7,B=9e-7", "A=0.01,B=0.01", 0, 0},
                           Case{"A=0.01,B=0.03", "A=0.0005,B=0.0006", 999.975, 999.990},
                           Case{"A=5.5e-6,B=0.1", "A=0.1,B=0.01", 54.830, 999.905}}) {
    Request request({{"model", "sis"},
                     {"method", "well-mixed"},
                     {"time", "continuous"},
                     {"group_by", "profile"},
                     {"until", "1"},
                     {"susceptibility", std::string("by:profile,") + each.betas},
                     {"gamma", std::string("by:profile,") + each.gammas}},
                    clique.control, network);
    const Output output = run_command(find_command("predict"), request);
    EXPECT_NEAR(number_at(output, "/groups/A/stationary/I/mean"), each.a, 5e-4);
    EXPECT_NEAR(number_at(output, "/groups/B/stationary/I/mean"), each.b, 5e-4);
    const Json& points = output.summary["fixed_points"];
    ASSERT_EQ(points.size(), each.a > 0 ? 2U : 1U);
    EXPECT_EQ(points.front()["stability"], each.a > 0 ? "unstable" : "stable");
    EXPECT_EQ(points.back()["stability"], "stable");
    if (each.a > 0) continue;
    EXPECT_NEAR(number_at(output, "/fixed_points/0/eigenvalues/0/real"), 0.01 * (0.14 - 1), 1e-12);
  }
}

TEST(Predict, SirsSpiralsIn) {
  const Output output = solved({{"network", "regular:n=100,degree=4"},
                                {"model", "sirs"},
                                {"method", "well-mixed"},
                                {"time", "continuous"},
                                {"beta", "0.5"},
                                {"gamma", "1"},
                                {"omega", "0.1"}});
  const double i = 0.5 / 11, trace = -(2 * i + 0.1), determinant = 2 * i * 1.1;
  EXPECT_NEAR(number_at(output, "/stationary/I/mean"), 100 * i, 1e-9);
  EXPECT_NEAR(number_at(output, "/fixed_points/1/eigenvalues/0/real"), trace / 2, 1e-9);
  EXPECT_NEAR(number_at(output, "/fixed_points/1/eigenvalues/0/imaginary"),
              std::sqrt(determinant - trace * trace / 4), 1e-9);
}

TEST(Predict, ARumorMissesAFifth) {
  for (const char* method : {"individual", "degree", "well-mixed"}) {
    const Options options = {{"network", "complete:n=500"},
                             {"model", "rumor"},
                             {"time", "continuous"},
                             {"beta", "1"},
                             {"method", method}};
    EXPECT_NEAR(predicted(options, "/final/S/mean") / 500, 0.2032, 1e-4) << method;
  }
}

TEST(Predict, TheFitterStrainTakesAll) {
  for (const char* time : {"discrete", "continuous"}) {
    for (const char* method : {"individual", "degree", "well-mixed"}) {
      const Options alone = {{"network", "barabasi-albert:n=40,m=2"},
                             {"time", time},
                             {"method", method},
                             {"model", "sis"},
                             {"beta", "0.1"},
                             {"gamma", "0.1"}};
      const Output both = solved(with(alone, {{"model", "two-strain"},
                                              {"beta", "0.2"},
                                              {"gamma", "0.4"},
                                              {"set", "beta2=0.1"},
                                              {"set", "gamma2=0.1"}}));
      EXPECT_NEAR(number_at(both, "/stationary/I1/mean"), 0, 1e-6);
      EXPECT_NEAR(number_at(both, "/stationary/I2/mean"), predicted(alone, "/stationary/I/mean"),
                  1e-5);
    }
  }
}

TEST(Predict, RivalContactsShareANodeAsInSimulation) {
  // c meets two of strain 1 at 0.5 each, and one of strain 2 at 0.8, which wins 0.8 * 7/12.
  const Output output = solved({{"network", file_with("a c\nb c\nd c\n")},
                                {"model", "two-strain"},
                                {"beta", "0.5"},
                                {"set", "beta2=0.8"},
                                {"gamma", "0"},
                                {"infect", "nodes:a,b"},
                                {"infect", "nodes:d"},
                                {"until", "1"}});
  EXPECT_NEAR(number_at(output, "/final/I2/mean"), 1 + 0.8 * 7 / 12, 1e-12);
  EXPECT_NEAR(number_at(output, "/final/S/mean"), 0.05, 1e-12);
}

TEST(Predict, ACliqueSharesEquationsWithoutChangingTheAnswer) {
  std::string rows = "source,target,weight\n";
  for (int a = 0; a < 20; ++a) {
    for (int b = 0; b < a; ++b) rows += fmt::format("{},{},1\n", a, b);
  }
  for (const char* time : {"discrete", "continuous"}) {
    const Options options = {{"network", file_with(rows)},
                             {"model", "two-strain"},
                             {"time", time},
                             {"beta", "0.05"},
                             {"set", "beta2=0.1"},
                             {"gamma", "0.3"},
                             {"infect", "nodes:1,2"},
                             {"infect", "nodes:3"},
                             {"until", "6"}};
    EXPECT_NEAR(predicted(options, "/final/I1/mean"),
                predicted(with(options, {{"weight", "weight"}}), "/final/I1/mean"), 1e-6);
  }
}

TEST(Predict, CurvesEndAtTheStationaryState) {
  const std::vector<Options> models = {
      {{"model", "sis"}, {"gamma", "uniform:0.1,0.3"}, {"immune", "random:20%"}},
      {{"model", "sis"}, {"infectious_period", "gamma:shape=2,mean=4"}},
      {{"model", "seirs"},
       {"gamma", "0.2"},
       {"sigma", "0.5"},
       {"omega", "uniform:0.2,0.5"},
       {"immune", "top:3"}}};
  for (const Options& model : models) {
    for (const char* time : {"discrete", "continuous"}) {
      for (const char* method : {"individual", "degree", "well-mixed"}) {
        const Output output = solved(with(model, {{"network", "barabasi-albert:n=30,m=2"},
                                                  {"beta", "0.2"},
                                                  {"time", time},
                                                  {"method", method},
                                                  {"until", "400"},
                                                  {"every", "400"}}));
        EXPECT_GT(number_at(output, "/stationary/I/mean"), 1);
        EXPECT_THAT(output.table("nodes").numbers("p_I"),
                    Pointwise(DoubleNear(1e-6), output.table("nodes").numbers("stationary_I")));
      }
    }
  }
}

TEST(Predict, TheStationaryStateIsZeroExactlyBelowTheThreshold) {
  for (std::uint32_t trial = 0; trial < 24; ++trial) {
    Random random(1, "threshold", trial);
    Options options = uneven(random_edges(random, 40, 60), "sis");
    options = with(options, {{"directed", trial % 2 == 0 ? "true" : "false"},
                             {"time", trial % 4 < 2 ? "discrete" : "continuous"},
                             {"beta", "0.01"}});
    if (trial % 4 < 2) options.erase("weight");
    options = with(options, {{"gamma", "uniform:0.01,0.05"}});
    const Setting setting(options);
    const double r0 = NextGeneration(linearise(setting.process)).r0(setting.control);
    for (const double wanted : {0.5, 0.99999, 1.00001, 1.05}) {
      const std::string beta = fmt::format("{}", 0.01 * wanted / r0);
      const double level =
          predicted(with(options, {{"beta", beta}, {"until", "0"}}), "/stationary/I/mean");
      EXPECT_EQ(level == 0, wanted < 1) << trial << " at r0 " << wanted << ": " << level;
    }
  }
}

TEST(Predict, StationaryStatesOfSpecialNetworks) {
  const auto level = [](const Options& options) {
    return predicted(
        with({{"model", "sis"}, {"time", "continuous"}, {"gamma", "1"}, {"until", "0"}}, options),
        "/stationary/I/mean");
  };
  EXPECT_EQ(level({{"network", "regular:n=50,degree=4"}, {"beta", "0.25"}}), 0);
  EXPECT_NEAR(level({{"network", "regular:n=50,degree=4"}, {"beta", "0.250001"}}),
              50 * (1 - 1 / 1.000004), 1e-11);
  EXPECT_NEAR(level({{"network", file_with("a b\nc d\n")}, {"beta", "2"}, {"infect", "nodes:a"}}),
              1, 1e-9);
  std::string chain = "source,target,weight\n1,0,0.1\n";  // a dying loop, ahead of an amplifier
  for (int node = 0; node < 200; ++node) chain += fmt::format("{},{},1\n", node, node + 1);
  EXPECT_EQ(level({{"network", file_with(chain)},
                   {"directed", "true"},
                   {"weight", "weight"},
                   {"beta", "3"}}),
            0);
}

TEST(Predict, ALongDirectedCycleRestsNearItsThreshold) {
  std::string ring = "source,target,weight\n";  // the weights multiply to 1
  for (int node = 0; node < 400; ++node)
    ring += fmt::format("{},{},{}\n", node, (node + 1) % 400, node % 2 == 0 ? 2 : 0.5);
  const Options options = {
      {"network", file_with(ring)}, {"directed", "true"}, {"weight", "weight"}, {"model", "sis"},
      {"time", "continuous"},       {"gamma", "1"},       {"until", "0"}};
  EXPECT_EQ(predicted(with(options, {{"beta", "1"}}), "/stationary/I/mean"), 0);
  const double beta = 1.00001, excess = beta * beta - 1;
  EXPECT_NEAR(predicted(with(options, {{"beta", "1.00001"}}), "/stationary/I/mean"),
              200 * excess / beta * (1 / (beta + 2) + 1 / (beta + 0.5)), 1e-9);
}

TEST(Predict, PairsRestAtTheClosedFormOfARegularNetwork) {
  for (const double beta : {0.09, 0.1, 0.10001, 0.3}) {
    const double level = predicted({{"network", "regular:n=20,degree=3"},
                                    {"model", "sis"},
                                    {"method", "pair"},
                                    {"time", "continuous"},
                                    {"beta", fmt::format("{}", beta)},
                                    {"gamma", "0.2"},
                                    {"until", "0"}},
                                   "/stationary/I/mean");
    EXPECT_NEAR(level, 20 * std::max(0.0, (10 * beta - 1) / (10 * beta - 1.0 / 3)),
                beta > 0.1 ? 1e-9 : 0);
  }
}

TEST(Predict, PairCurvesEndAtTheStationaryState) {
  for (std::uint32_t trial = 0; trial < 8; ++trial) {
    Random random(1, "pairs", trial);
    const Output output = solved({{"network", random_edges(random, 12, trial % 2 == 0 ? 24 : 2)},
                                  {"directed", trial % 2 == 0 ? "true" : "false"},
                                  {"time", trial < 2 ? "continuous" : "discrete"},
                                  {"weight", "weight"},
                                  {"model", "sis"},
                                  {"method", "pair"},
                                  {"beta", "0.8"},
                                  {"gamma", "uniform:0.05,0.95"},
                                  {"immune", "nodes:11"},
                                  {"until", "1000"},
                                  {"every", "1000"}});
    EXPECT_THAT(output.table("nodes").numbers("p_I"),
                Pointwise(DoubleNear(1e-6), output.table("nodes").numbers("stationary_I")))
        << trial;
  }
}

TEST(Predict, StrainsThatDieOutAloneAreExactlyZero) {
  for (const char* method : {"individual", "well-mixed"}) {
    const Options options = {{"network", "regular:n=20,degree=4"},
                             {"model", "two-strain"},
                             {"method", method},
                             {"time", "continuous"},
                             {"beta", "0.25"},
                             {"gamma", "1"},
                             {"until", "0"}};
    EXPECT_EQ(predicted(options, "/stationary/S/mean"), 20);
    const Output output = solved(with(options, {{"set", "beta2=0.5"}}));
    EXPECT_EQ(number_at(output, "/stationary/I1/mean"), 0);
    EXPECT_NEAR(number_at(output, "/stationary/I2/mean"), 10, 1e-9);
  }
}

TEST(Predict, AWaveInLockstepLeavesNoInfectionBehind) {
  const Options wave = {{"network", file_with("a b\nb c\nb d\nd e\n")},
                        {"model", "sirs"},
                        {"beta", "1"},
                        {"gamma", "1"},
                        {"omega", "1"},
                        {"infect", "nodes:a"},
                        {"until", "0"}};
  EXPECT_EQ(predicted(wave, "/stationary/S/mean"), 5);
  EXPECT_GT(predicted(with(wave, {{"infect", "random:1"}}), "/stationary/I/mean"), 0.5);
  const Options everyone = {{"network", "complete:n=5"},
                            {"model", "sis"},
                            {"beta", "0.5"},
                            {"infectious_period", "fixed:2"},
                            {"infect", "random:5"}};
  for (const char* method : {"individual", "degree", "well-mixed"}) {
    EXPECT_EQ(predicted(with(everyone, {{"method", method}}), "/stationary/I/mean"), 0);
  }
}

TEST(Predict, AWaveThatGoesRoundForEverHasNoStationaryState) {
  const Output output = solved({{"network", file_with("a b\nb c\nc d\nd a\n")},
                                {"directed", "true"},
                                {"model", "sirs"},
                                {"beta", "1"},
                                {"gamma", "1"},
                                {"omega", "1"},
                                {"infect", "nodes:a"}});
  EXPECT_EQ(number_at(output, "/final/I/mean"), 1);
  EXPECT_TRUE(output.summary["stationary"].is_null());
  EXPECT_THAT(output.summary["warnings"].dump(), HasSubstr("swing for ever"));
}

TEST(Predict, EnronStationaryState) {
  SKIP_WITHOUT_DATA();
  const Options sis = enron({{"model", "sis"}, {"beta", "0.05"}, {"gamma", "0.5"}, {"until", "0"}});
  EXPECT_NEAR(predicted(sis, "/stationary/I/mean") / 33696, 0.1663222, 5e-8);
}

TEST(Predict, CurvesOnAGivenGrid) {
  Setting setting({{"network", "regular:n=50,degree=4"},
                   {"model", "si"},
                   {"time", "continuous"},
                   {"beta", "0.25"}});
  const InitialConditions starts = read_initial_conditions(setting.process, setting.job);
  const PredictedCurves curves =
      individual_curves(setting.process, starts, {}, {0, 0.3, 2, 7.5}, setting.control);
  ASSERT_EQ(curves.times.size(), 4U);
  for (std::size_t point = 0; point < 4; ++point) {
    EXPECT_NEAR(curves.counts[point][1], 50 / (1 + 49 * std::exp(-curves.times[point])), 1e-5);
  }
}

TEST(Predict, SaysWhatAMethodCannotServe) {
  const auto message = [](const Options& options) {
    return refusal([&] { solved(with({{"network", "complete:n=5"}, {"beta", "0.1"}}, options)); });
  };
  EXPECT_THAT(message({{"method", "message-passing"}, {"model", "sis"}, {"gamma", "0.1"}}),
              HasSubstr("can't serve the model sis"));
  EXPECT_THAT(message({{"method", "pair"}, {"model", "rumor"}}),
              HasSubstr("can't serve the model rumor"));
  EXPECT_THAT(
      message({{"method", "pair"}, {"model", "sis"}, {"gamma", "0.1"}, {"immune", "random:1"}}),
      HasSubstr("who is immune"));
  EXPECT_THAT(message({{"time", "continuous"}, {"infectious_period", "fixed:2"}}),
              HasSubstr("whole shape"));
  EXPECT_THAT(message({{"time", "continuous"}, {"gamma", "1"}, {"until", "1"}, {"every", "1e-9"}}),
              HasSubstr("larger --every"));
}

}  // namespace
}  // namespace netspread::test
