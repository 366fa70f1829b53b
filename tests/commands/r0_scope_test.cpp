// What r0 can serve, and where no verdict follows from it.
#include "commands/models.hpp"
#include "model/initial_conditions.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

const std::string eight_each = "regular:n=400,degree=8";

std::string leaky(const std::string& rate) {
  return " --model " +
         model_file("S;V;I;R",
                    "S + I -> I + I : beta; V + I -> I + I : " + rate + "; I -> R : gamma",
                    "immune = 'V'");
}

TEST(LeakyVaccine, LeavesAnR0ThatNoBudgetContains) {
  const std::string options = "--time continuous --beta 1 --gamma 1" + leaky("0.5");
  EXPECT_NEAR(r0_of(ask("threshold", eight_each, options)), 8, 1e-8);
  const Output all = ask("threshold", eight_each, options + " --immune random:100%");
  EXPECT_NEAR(r0_of(all), 4, 1e-8);
  EXPECT_NEAR(all.summary["growth_rate"], 3, 1e-8);
  EXPECT_NEAR(all.summary["r0"]["non_backtracking"], 7.0 / 3, 1e-6);
  EXPECT_THAT(all.summary["why_null"]["critical_beta"], HasSubstr("even when beta is 0"));
  const Output plan =
      ask("immunize", eight_each,
          options + " --budget 90% --runs 20 --rules none --points 1 --objective r0");
  EXPECT_TRUE(plan.summary["containment"]["budget"].is_null());
  EXPECT_NEAR(plan.summary["r0"]["everyone"], 4, 1e-8);
  EXPECT_GT(plan.summary["r0"]["after"], 4);
  EXPECT_THAT(plan.text, HasSubstr("No budget contains it"));
}

TEST(LeakyVaccine, ContainsItWhereItIsGoodEnough) {
  // On a star, r0 is the geometric mean of the two ways: sqrt(16 x 0.04 x 1) with the hub immune.
  std::string star;
  for (int leaf = 0; leaf < 16; ++leaf) star += fmt::format("hub leaf{}\n", leaf);
  const Output plan = ask("immunize", file_with(star),
                          "--time continuous --beta 1 --gamma 1 --budget 1" + leaky("0.04"));
  EXPECT_EQ(plan.summary["nodes"], Json{"hub"});
  EXPECT_NEAR(plan.summary["r0"]["after"], 0.8, 1e-8);
  EXPECT_EQ(plan.summary["containment"]["budget"], 1);
  EXPECT_THAT(
      refusal_of("immunize", file_with(star), "--beta 0.1 --gamma 1 --budget 1" + leaky("0.2")),
      HasSubstr("at least as readily"));
}

TEST(LeakyVaccine, MayAlsoMakeCasesMilder) {
  const std::string model = model_file("S;V;I;J;R",
                                       "S + I -> I + I : 1; S + J -> I + J : 0.5; V + I -> J + I : "
                                       "0.2; V + J -> J + J : 0.1; I -> R : 1; J -> R : 2",
                                       "immune = 'V'\ninfected = ['I', 'J']");
  const std::string options = "--time continuous --model " + model;
  EXPECT_NEAR(r0_of(ask("threshold", eight_each, options + " --immune random:100%")), 8 * 0.1 / 2,
              1e-8);
  EXPECT_NEAR(r0_of(ask("threshold", file_with("a b\n"), options + " --immune nodes:a")),
              std::sqrt(0.2 * 0.5 / 2), 1e-8);
}

TEST(R0, HoldsOnceMaternalImmunityIsGone) {
  const std::string options = "--beta 0.3 --gamma 0.1 --model ";
  const std::string course = "; S + I -> I + I : beta; I -> R : gamma";
  const Output found =
      ask("threshold", "regular:n=500,degree=6",
          options + model_file("M;S;I;R", "M -> S : after fixed:2" + course, "infected = ['I']"));
  EXPECT_NEAR(r0_of(found), 18, 1e-7);
  EXPECT_THAT(notes(found), HasSubstr("from M to S"));
  EXPECT_THAT(refusal_of("threshold", eight_each,
                         options + model_file("M;S;I;R", "M -> S : 0.1; M -> R : 0.1" + course,
                                              "infected = ['I']")),
              HasSubstr("don't all move on to one state"));
}

TEST(R0, GoesByTheReactionsAndNotByWhatIsCalledInfected) {
  const std::string model =
      model_file("S;E;I;R", "S + I -> E + I : 0.1; E -> I : 0.5; I -> R : 0.2", "infected = ['I']");
  EXPECT_NEAR(r0_of(ask("threshold", eight_each, "--model " + model)), 4, 1e-8);
}

TEST(R0, CountsOneOfTwoContactsThatSucceedInAStep) {
  const std::string model = model_file(
      "S;I;V", "S + I -> I + I : 0.5; S + I -> V + I : 0.8; I -> V : 1", "infected = ['I']");
  EXPECT_NEAR(r0_of(ask("threshold", eight_each, "--model " + model)), 8 * 0.5 * (1 - 0.8 / 2),
              1e-8);
}

TEST(R0, GivesNoVerdictWhereTheLinearEquationsAreNoBound) {
  const std::string weak = "S + I -> I + I : 0.01; I -> R : 0.5; ";
  for (const auto& [options, cause] : std::vector<std::pair<std::string, std::string>>{
           {"--model " +
                model_file("S;P;I",
                           "S + I -> P + I : 0.3; P + I -> I + I : 0.3; P -> S : 0.1; I -> S : 0.1",
                           "infected = ['I']"),
            "come to P"},
           {"--model " + model_file("S;I;R", weak + "R + I -> I + I : 0.9"), "come to R"},
           {"--model " + model_file("S;I;R", weak + "S -> I : 0.001"),
            "without any infected neighbour"},
           {"--model " +
                model_file("S;I;R;J",
                           weak + "I + I -> J + I : 0.5; S + J -> I + J : 0.9; J -> R : 0.1"),
            "from I to J"},
           {"--model sirs --beta 0.3 --gamma 0.1 --omega 0.1 --immune random:100%",
            "in R can come to S"}}) {
    const Output found = ask("threshold", eight_each, options);
    EXPECT_EQ(found.summary["verdict"], "undecided") << cause;
    EXPECT_THAT(found.summary["why_undecided"], HasSubstr(cause));
    EXPECT_THAT(found.text, ::testing::StartsWith("No verdict"));
  }
  const std::string tree = file_with("a b\na c\nb d\nc d\nb e\nc e\nd e\n");
  EXPECT_EQ(ask("threshold", tree, "--directed --model si --beta 0.1").summary["verdict"],
            "undecided");
  EXPECT_EQ(ask("threshold", tree, "--directed --beta 0.9 --gamma 0.1").summary["verdict"],
            "undecided");
  EXPECT_EQ(ask("threshold", tree, "--directed --beta 0.1 --gamma 0.9").summary["verdict"],
            "dies out in mean field");
}

TEST(R0, IsAMeanOverDrawsOfTheImmune) {
  // Any half of a clique leaves a clique of 10, where an equal share for all would give 9.5.
  EXPECT_NEAR(r0_of(ask("threshold", "complete:n=20", "--beta 1 --gamma 1 --immune random:50%")), 9,
              1e-8);
  const Output found = ask("threshold", "barabasi-albert:n=20000,m=3,seed=1",
                           "--model sis --time continuous --beta 0.35 --gamma 1 --immune "
                           "random:90% --spectral-only --verdict mean-field");
  EXPECT_GT(found.summary["r0_draws"]["q05"], 1.1);
  EXPECT_EQ(found.summary["verdict"], "can take off in mean field");
}

TEST(Calibrate, ScalesTheContactsThatFollowBetaOrNamesTheCause) {
  EXPECT_NEAR(ask("calibrate", eight_each, "--model two-strain --gamma 0.2 --r0 2").summary["beta"],
              0.05, 1e-9);
  const std::string mixed = model_file(
      "S;A;I;R", "S + A -> A + A : 0.05; S + I -> A + I : beta; A -> I : 0.5; I -> R : 0.5");
  EXPECT_NEAR(ask("calibrate", eight_each, "--r0 2.4 --model " + mixed).summary["beta"], 0.1, 1e-8);
  const std::string tau = model_file("S;I", "S + I -> I + I : 0.3; I -> S : 0.2");
  EXPECT_THAT(refusal_of("calibrate", eight_each, "--r0 2 --model " + tau),
              ::testing::StartsWith("--r0 finds beta, but no reaction"));
}

TEST(InitialConditions, ThatMayFallShortAreRefusedByEveryCommand) {
  for (const char* command : {"simulate", "predict"}) {
    EXPECT_THAT(
        refusal_of(
            command, "complete:n=10",
            "--split g:a=3,b=7 --beta 0 --gamma 1 --immune random:5 --infect random:3,in=g:a"),
        HasSubstr("other choices leave only"));
  }
}

}  // namespace
}  // namespace netspread::test
