// What `threshold` and `predict` say by default is what `simulate` shows, or they say that they
// can't tell.
#include "commands/models.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

struct Family {
  const char* network;
  std::vector<double> betas;  // from well below the threshold to well above
};

class Networks : public ::testing::TestWithParam<Family> {};

std::vector<std::string> problems_of(const Family& family) {
  std::vector<std::string> all;
  for (const char* model : {"--model sir", "--model sis", "--model sirs --omega 0.05",
                            "--model seir --sigma 0.5 --time continuous"}) {
    for (const double beta : family.betas)
      all.push_back(fmt::format("{} --gamma 0.2 --beta {}", model, beta));
  }
  return all;
}

TEST_P(Networks, TheVerdictIsThatOfRuns_slow) {
  std::array<int, 2> verdicts{};
  for (const std::string& words : problems_of(GetParam())) {
    const Json takes_off = ask("threshold", GetParam().network, words).summary["takes_off"];
    if (takes_off.is_null()) continue;
    ++verdicts.at(takes_off == true ? 1 : 0);
    const std::string until = words.find("seir") == std::string::npos ? " --until 150" : "";
    const double major =
        ask("simulate", GetParam().network, words + until + " --runs 512 --major starts+5%")
            .summary["major_outbreak"]["probability"];
    EXPECT_TRUE(takes_off == true ? major > 0.01 : major < 0.015) << words << ": " << major;
  }
  EXPECT_GE(verdicts[0], 4);
  EXPECT_GE(verdicts[1], 4);
}

TEST_P(Networks, ThePredictionIsTheMeanOfRuns_slow) {
  for (const std::string& problem : problems_of(GetParam())) {
    const std::string words =
        problem + (problem.find("sis") == std::string::npos ? " --infect random:20" : "");
    const Json predicted = ask("predict", GetParam().network, words).summary["ever_infected"];
    const Json seen =
        ask("simulate", GetParam().network, words + " --runs 512").summary["ever_infected"];
    const double mean = seen["mean"], se = seen["se"];
    EXPECT_NEAR(predicted["mean"], mean, 0.06 * mean + 6 * se) << words;
  }
}

INSTANTIATE_TEST_SUITE_P(
    AgainstManyRuns, Networks,
    ::testing::Values(Family{"regular:n=1500,degree=3", {0.03, 0.1, 0.2, 0.6}},
                      Family{"geometric:n=1500,degree=8", {0.01, 0.04, 0.1, 0.3}},
                      Family{"town:n=1500", {0.003, 0.01, 0.02, 0.05}},
                      Family{"barabasi-albert:n=1500,m=2", {0.005, 0.02, 0.05, 0.2}}),
    [](const auto& each) { return std::to_string(each.index); });

TEST(Verdict, IsNotThatOfTheMeanFieldOnASparseOrClusteredNetwork) {
  const std::string sparse = "regular:n=20000,degree=3", rates = "--beta 0.1 --gamma 0.2";
  const Output found = ask("threshold", sparse, rates);
  EXPECT_EQ(found.summary["takes_off"], false);
  EXPECT_EQ(found.summary["basis"], "non_backtracking");
  EXPECT_NEAR(r0_of(found), 1.5, 1e-9);
  EXPECT_THAT(found.text, ::testing::Not(HasSubstr("-52")));
  EXPECT_EQ(ask("threshold", sparse, rates + " --verdict mean-field").summary["verdict"],
            "can take off in mean field");
  const Output town = ask("threshold", "town:n=20000", "--beta 0.01 --gamma 0.2 --spectral-only");
  EXPECT_GT(r0_of(town), 1.2);
  EXPECT_EQ(town.summary["takes_off"], false);
}

TEST(Verdict, OfAStarIsNotThatOfItsNonBacktrackingR0) {
  std::string edges;
  for (int leaf = 1; leaf < 90; ++leaf) edges += fmt::format("0 {}\n", leaf);
  EXPECT_EQ(ask("threshold", file_with(edges), "--beta 0.8 --gamma 0.5").summary["takes_off"],
            true);
}

TEST(Prediction, GoesByPairsWhereRunsBearThemOut) {
  const Output found = ask("predict", "regular:n=20000,degree=3", "--beta 0.1 --gamma 0.2");
  EXPECT_EQ(found.summary["method"], "pair");
  // On a tree, with the chance T = 5/14 to pass an edge, it is 1 + 3 T / (1 - 2 T).
  EXPECT_NEAR(found.summary["ever_infected"]["mean"], 4.75, 0.01);
  const Output lattice =
      ask("predict", "lattice:width=40,height=40", "--beta 0.13 --gamma 0.2 --infect random:5");
  EXPECT_EQ(lattice.summary["method"], "simulation");
  EXPECT_THAT(lattice.text, HasSubstr("can't tell"));
}

TEST(Prediction, OfTheLongRunIsTheSameInAnyUnitOfTime) {
  for (const char* rates : {"--beta 0.38 --gamma 1", "--beta 0.00038 --gamma 0.001"}) {
    const Output found =
        ask("predict", "watts-strogatz:n=300,degree=4,rewire=0",
            fmt::format("--model sis --time continuous --infect random:10% {}", rates));
    EXPECT_EQ(found.summary["stationary"]["I"]["mean"], 0) << rates;
  }
}

TEST(Prediction, OfTheLongRunIsThatOfTheRunsThatLast) {
  const Output found =
      ask("predict", "complete:n=100", "--model sis --time continuous --beta 0.03 --gamma 1");
  EXPECT_NEAR(found.summary["check"]["lasting"], 1 - 1 / 2.97, 0.05);
  EXPECT_NEAR(found.summary["stationary"]["I"]["mean"], 100 - 1 / 0.03, 1.5);
  EXPECT_NEAR(found.summary["stationary"]["S"]["mean"], 1 / 0.03, 1.5);
  EXPECT_THAT(found.text, HasSubstr("dies out in the rest"));
}

TEST(Prediction, WaitsForTheWeakerStrainToLose_slow) {
  const Output found = ask("predict", "regular:n=1000,degree=6",
                           "--model two-strain --beta 0.07 --set beta2=0.075 --gamma 0.2 --infect "
                           "random:50 --infect random:50");
  EXPECT_LT(found.summary["stationary"]["I1"]["mean"], 10);
  EXPECT_GT(found.summary["stationary"]["I2"]["mean"], 450);
}

TEST(Prediction, FromATinyChanceIsNeverTheMeanOfEmptyRuns) {
  EXPECT_THAT(
      [] {
        ask("predict", "lattice:width=40,height=40",
            "--beta 0.13 --gamma 0.2 --infect chance:1e-9");
      },
      ::testing::ThrowsMessage<InputError>(HasSubstr("starts nobody")));
}

TEST(Prediction, NeverStopsWhileItGrows) {
  for (const char* chance : {"1e-9", "1e-30"}) {
    for (const auto& [method, size] : {std::pair("well-mixed", 79.68),
                                       {"individual", 79.13},
                                       {"degree", 79.13},
                                       {"pair", 78.19},
                                       {"auto", 78.19}}) {
      const std::string words = fmt::format(
          "--time continuous --beta 0.02 --gamma 1 --infect chance:{} --method {}", chance, method);
      EXPECT_NEAR(ask("predict", "complete:n=100", words).summary["ever_infected"]["mean"], size,
                  0.01)
          << words;
    }
  }
  // The few who can spread it are at first outweighed by the many who can't.
  std::string edges;
  for (int node = 0; node < 5000; ++node) edges += fmt::format("a{0} b{0}\n", node);
  for (int node = 0; node < 25; ++node) edges += fmt::format("c{} c{}\n", node / 5, node % 5);
  EXPECT_GT(ask("predict", file_with(edges),
                "--beta 0.27 --gamma 1 --infect chance:1e-12 --method individual")
                .summary["ever_infected"]["mean"],
            0.3);
}

}  // namespace
}  // namespace netspread::test
