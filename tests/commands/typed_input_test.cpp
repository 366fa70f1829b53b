// What the user typed is neither dropped, reordered nor filled in without a word.
#include "commands/models.hpp"
#include "model/parameters.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

const std::string small_ring = "regular:n=50,degree=4";

TEST(Parameters, OnlyBetaDefaultsToOneBesideAFactor) {
  const std::string model = model_file(
      "S;I;A;R", "S + I -> A + I : beta; S + A -> A + A : beta_a; A -> I : 0.3; I -> R : gamma");
  EXPECT_THAT(refusal_of("simulate", small_ring,
                         "--beta 0.02 --gamma 0.5 --susceptibility 1 --model " + model),
              HasSubstr("needs beta_a"));
  const std::string tau = model_file("S;I", "S + I -> I + I : tau");
  EXPECT_THAT(notes(ask("simulate", small_ring, "--runs 1 --susceptibility 0.5 --model " + tau)),
              HasSubstr("tau has no value"));
}

TEST(Parameters, FollowAPeriodThatReplacesWhatTheyDefaultTo) {
  const std::string model =
      model_file("S;E;F;I", "S + I -> E + I : 0; E -> F : sigma; F -> I : late",
                 "start = 'E'\n[parameters]\nlate = 'later'\nlater = 'sigma'\nsigma = 0.9");
  const Output output =
      ask("simulate", small_ring, "--latent-period fixed:4 --runs 20 --model " + model);
  EXPECT_EQ(mean_of(output, "peak_time"), 8);
  const std::string transition = model_file("S;I", "S + I -> I + I : b; I -> S : gamma",
                                            "[parameters]\nb = 'gamma'\ngamma = 0.1");
  EXPECT_THAT(
      refusal_of("simulate", small_ring, "--infectious-period fixed:2 --model " + transition),
      HasSubstr("needs as a number"));
}

TEST(Parameters, ThatNoReactionEndsUpWithAreNoted) {
  const std::string model =
      model_file("S;I;R", "S + I -> I + I : 0.1; I -> R : g", "[parameters]\ng = 'gamma'");
  EXPECT_THAT(notes(ask("threshold", small_ring, "--gamma 0.5 --set g=0.2 --model " + model)),
              HasSubstr("--gamma has no effect"));
}

TEST(Choices, BottomTakesTheLowestAndASignIsRefused) {
  const std::string network = file_with("h a\nh b\nh c\nc d\n"),
                    still = "--beta 0 --gamma 1 --runs 1 --infect ";
  EXPECT_EQ(node_value(ask("simulate", network, still + "bottom:1"), "a"), 1);
  EXPECT_EQ(
      mean_of(ask("simulate", network, still + "bottom:1,by=degree,ties=all"), "ever_infected"), 3);
  EXPECT_THAT(refusal_of("simulate", network, still + "top:1,by=-degree"), HasSubstr("bottom:"));
  EXPECT_THAT(refusal_of("simulate", network, still + "typical:-degree"), HasSubstr("neither"));
  EXPECT_THAT(refusal_of("simulate", network, still + "nodes:a --susceptibility scale:-degree,0,1"),
              HasSubstr("neither"));
}

TEST(Choices, NamedNodesAreRolledOutInTheOrderGiven) {
  for (const char* time : {"discrete", "continuous"}) {
    const Output output = ask("simulate", file_with("a b\nb c\nc d\nd e\n"),
                              fmt::format("--time {} --beta 0 --gamma 0 --infect nodes:e --runs 20 "
                                          "--log-runs all --intervene immunize:file:{},from=1,to=5",
                                          time, file_with("c\na\nc\nd\nb\n")));
    const TextList& nodes = output.table("events").texts("node");
    std::string order;
    for (std::size_t row = 0; row < nodes.size(); ++row) order += nodes[row];
    for (int run = 0; run < 20; ++run) EXPECT_EQ(order.substr(5 * run, 5), "ecadb");
  }
}

TEST(Reactions, GetTheTrueReasonOrANoteOfHowTheyWereRead) {
  const auto words = [](const std::string& reaction) {
    return "--runs 1 --model " +
           model_file("S;I;R", reaction + " : 0.1; I -> R : 0.1", "infected = ['I']");
  };
  EXPECT_THAT(refusal_of("simulate", small_ring, words("S + I -> I + S")),
              HasSubstr("both nodes at once"));
  EXPECT_THAT(refusal_of("simulate", small_ring, words("S + I -> S + I")),
              HasSubstr("changes nothing"));
  EXPECT_THAT(notes(ask("simulate", small_ring, words("S + I -> I + R"))),
              HasSubstr("from S to R"));
  EXPECT_EQ(notes(ask("simulate", small_ring, words("I + S -> I + I"))), "[]");
}

}  // namespace
}  // namespace netspread::test
