// What is drawn once for all runs: kept apart, recorded, and never passed off as a finding.
#include "commands/models.hpp"
#include "store/result_folder.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

const std::string random_net = "erdos-renyi:n=1000,degree=6";

std::string saved(std::string_view command, const std::string& network, const std::string& words) {
  const std::string folder = scratch_path("result");
  Control control;
  save_result(ask(command, network, words), {folder}, control);
  return folder;
}

Output compared(const std::string& network, const std::string& first, const std::string& second) {
  const std::string flu = "--beta 0.06 --infect random:10 ";
  return run("compare", {{"first", saved("simulate", network, flu + first)},
                         {"second", saved("simulate", network, flu + second)}});
}

TEST(Draws, OfTwoReactionsAreIndependent) {
  const std::string model =
      model_file("S;I;R;D", "S + I -> I + I : 1; I -> R : uniform:0,0.5; I -> D : uniform:0,0.5");
  const Numbers recovered =
      ask("predict", "regular:n=4000,degree=2",
          "--infect random:100% --until 500 --method individual --model " + model)
          .table("nodes")
          .numbers("p_R");
  // For independent uniforms, x / (x + y) is below a quarter with chance 1/6.
  const auto low = std::ranges::count_if(recovered, [](double chance) { return chance < 0.25; });
  EXPECT_TRUE(near_chance(static_cast<double>(low) / 4000, 1.0 / 6, 4000));
}

TEST(Draws, GoByTheParameterAndNotByWhereItsValueIsWritten) {
  const auto r0 = [](const std::string& rest, const std::string& words) {
    const std::string model = model_file("S;I", "S + I -> I + I : 0.5; I -> S : gamma", rest);
    return r0_of(ask("threshold", "complete:n=5", words + "--model " + model));
  };
  EXPECT_EQ(r0("[parameters]\ngamma = 'uniform:0.1,0.5'", ""), r0("", "--gamma uniform:0.1,0.5 "));
}

TEST(Compare, DoesNotCreditAScenarioWithWhatTheSeedRedrew) {
  const Output networks = compared(random_net, "--gamma 0.2 --seed 1", "--gamma 0.2 --seed 2");
  EXPECT_EQ(networks.summary["redrawn"], Json{"network"});
  EXPECT_THAT(networks.text, Not(HasSubstr("The means differ")));
  EXPECT_THAT(notes(networks), HasSubstr("the same --seed"));
  const std::string varied =
      "--gamma uniform:0.1,0.3 --split g:a=0.5,b=0.5 --group-by g --runs 50 --seed ";
  EXPECT_EQ(compared(random_net + ",seed=5", varied + "1", varied + "2").summary["redrawn"],
            (Json{"split g", "values of gamma"}));
}

TEST(Compare, FindsAScenarioLikeItselfWhenOnlyTheRunsDiffer_slow) {
  int differences = 0;
  for (int pair = 0; pair < 12; ++pair) {
    const std::string same =
        fmt::format("--gamma 0.2 --runs 256 --seed {} --run-seed {}", pair, pair);
    const Output found = compared(random_net, same + "1", same + "2");
    EXPECT_EQ(notes(found), "[]");
    differences += found.text.starts_with("The means differ") ? 1 : 0;
  }
  EXPECT_LE(differences, 3);
}

TEST(Plans, AreRefusedOnAnotherDrawAndNotedOnAnotherNetwork) {
  const std::string flu = "--beta 0.06 --gamma 0.2 --runs 10 ";
  const std::string plan =
      saved("immunize", random_net, flu + "--budget 3 --rules none --points 1 --seed 4");
  const std::string use = flu + "--immune file:" + plan + "/nodes.csv --seed ";
  EXPECT_EQ(notes(ask("simulate", random_net, use + "4 --run-seed 9")), "[]");
  EXPECT_EQ(notes(ask("simulate", random_net + ",seed=4", use + "9")), "[]");
  EXPECT_THAT(refusal_of("simulate", random_net, use + "5"),
              HasSubstr("another draw of the network"));
  EXPECT_THAT(notes(ask("simulate", "lattice:width=40,height=40", use + "4")),
              HasSubstr("another network"));
}

TEST(MostAtRisk, NamesOnlyNodesThatStandOut) {
  for (int seed = 0; seed < 5; ++seed) {
    const Output alike =
        ask("simulate", "complete:n=200", fmt::format("--beta 0.004 --gamma 0.5 --seed {}", seed));
    EXPECT_THAT(alike.text, HasSubstr("No node stands out"));
  }
  EXPECT_THAT(ask("simulate", "barabasi-albert:n=200,m=2", "--beta 0.1 --gamma 0.5").text,
              HasSubstr("Most at risk, with 95% intervals"));
  EXPECT_THAT(ask("predict", "complete:n=200", "--beta 0.004 --gamma 0.5 --method pair").text,
              HasSubstr("200 nodes share the highest risk"));
}

}  // namespace
}  // namespace netspread::test
