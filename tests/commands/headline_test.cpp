// The first sentence of a result is true of the process that was run.
#include "commands/models.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

const std::string six_each = "regular:n=500,degree=6";

TEST(Headline, SaysThatItIsEndemicAndAtWhatLevel) {
  const std::string sis = "--model sis --beta 0.07 --gamma 0.25 --infect random:20";
  const Output output = ask("simulate", six_each, sis);
  EXPECT_THAT(output.text, StartsWith("It is endemic"));
  EXPECT_THAT(output.text, ::testing::Not(HasSubstr("of the network")));
  const Json& found = output.summary["persistence"];
  EXPECT_NEAR(found["infected"]["mean"].get<double>() * found["probability"].get<double>(),
              output.summary["final"]["I"]["mean"], 1e-9);
  EXPECT_THAT(ask("predict", six_each, sis).text, StartsWith("In the long run"));
  EXPECT_THAT(ask("simulate", six_each, "--model sis --beta 0.01 --gamma 0.5").text,
              StartsWith("It dies out in every run"));
}

TEST(Headline, SaysThatRunsWereCutOff) {
  const Output slow = ask("simulate", "erdos-renyi:n=2000,degree=20",
                          "--model sis --time continuous --beta 0.0002 --gamma 0.002");
  EXPECT_THAT(slow.text, StartsWith("It was cut off at time 100"));
  EXPECT_THAT(notes(slow), HasSubstr("set --until"));
  for (const std::string model : {"--beta 0.2 --gamma 0.1", "--model si --beta 0.2",
                                  "--model linear-threshold --set count=1"}) {
    EXPECT_EQ(ask("simulate", six_each, model + " --until 2").summary["persistence"]["kind"],
              "cut off");
    EXPECT_EQ(ask("simulate", six_each, model + " --until 900").summary["persistence"]["kind"],
              "ended");
  }
}

TEST(Headline, SaysThatItIsFedFromOutside) {
  const std::string fed =
      "--model " + model_file("S;I;R", "S + I -> I + I : 0.01; S -> I : 0.01; I -> R : 0.5");
  for (const char* command : {"simulate", "predict"}) {
    const Output output = ask(command, "regular:n=50,degree=4", fed);
    EXPECT_THAT(output.text, StartsWith("Infection keeps coming from outside"));
    EXPECT_THAT(notes(output), HasSubstr("never ends"));
  }
}

TEST(Notes, TellWhatWasTakenForTimedContacts) {
  const std::string list = file_with("source,target,time\na,b,0\nb,c,50000\nc,d,100000\n");
  const std::string flu = "--time continuous --beta 1 --infect nodes:a --runs 50 --temporal ";
  EXPECT_THAT(notes(ask("simulate", list, flu + "repeat:resolution=20 --gamma 1e-5")),
              HasSubstr("every 100020"));
  EXPECT_EQ(notes(ask("simulate", list, flu + "repeat:resolution=20,period=2e5 --gamma 1e-5")),
            "[]");
  EXPECT_THAT(notes(ask("simulate", list, flu + "once:resolution=20 --gamma 1")),
              HasSubstr("add unit="));
  EXPECT_THAT(notes(ask("simulate", list, flu + "once:resolution=20 --gamma 1e-7")),
              HasSubstr("cut the spread short"));
}

TEST(Notes, NameTheStatesTakenAsInfectedWhereThatIsInDoubt) {
  const std::string sir = "S + I -> I + I : 0.1; I -> R : 0.2";
  EXPECT_THAT(
      notes(ask("simulate", six_each,
                "--runs 1 --model " + model_file("S;I;R;V", sir + "; S + I -> V + I : 0.1"))),
      HasSubstr("taken as infected are I, V"));
  EXPECT_EQ(notes(ask("simulate", six_each, "--runs 1 --model " + model_file("S;I;R", sir))), "[]");
}

TEST(Periods, KeepTheirMeansInSteps) {
  const auto mean_of_steps = [](const std::string& words) {
    return r0_of(ask("threshold", six_each, "--beta 0.1 --infectious-period " + words)) / 0.6;
  };
  for (const char* law : {"exponential:mean=1.5", "gamma:shape=0.2,mean=1.5", "uniform:1.2,1.8",
                          "lognormal:mean=1.5,sd=3", "weibull:shape=0.7,mean=1.5"})
    EXPECT_NEAR(mean_of_steps(law), 1.5, 2e-3) << law;
  EXPECT_NEAR(mean_of_steps("uniform:1.3,1.4"), 1.35, 1e-6);
  EXPECT_NEAR(mean_of_steps("exponential:mean=1"), 1, 1e-9);
  // 1 + exp(-1.5 / m) / (1 - exp(-1 / m)), which for m = 5 is within 5% of m.
  EXPECT_NEAR(mean_of_steps("exponential:mean=5"), 5.0868, 1e-3);
  EXPECT_NEAR(mean_of_steps("exponential:mean=1.5 --rounding nearest"), 1.7560, 1e-3);
  EXPECT_THAT(
      refusal_of("threshold", six_each, "--beta 0.1 --infectious-period exponential:mean=0.5"),
      HasSubstr("--time continuous"));
}

TEST(EndTime, DoesNotCountAWaitThatNothingFollows) {
  const std::string edge = file_with("a b\n");
  for (const std::string time : {"discrete", "continuous"}) {
    const auto end_time = [&](const std::string& words) {
      return mean_of(ask("simulate", edge,
                         fmt::format("--model si --beta 1 --infect nodes:a --runs 5 --time {}{}",
                                     time, words)),
                     "end_time");
    };
    EXPECT_EQ(end_time(" --intervene isolate:nodes:a,at=0 --intervene scale:beta=0.5,at=50"), 0)
        << time;
    EXPECT_EQ(
        end_time(" --intervene isolate:nodes:a,at=0 --intervene scale:beta=0.5,at=50 --until 20"),
        0)
        << time;
    EXPECT_EQ(end_time(" --intervene isolate:nodes:a,from=0,to=30 --intervene scale:beta=0,at=30"),
              0)
        << time;
    EXPECT_EQ(end_time(" --intervene isolate:nodes:a,at=0 --intervene immunize:nodes:a,at=9"), 0)
        << time;
    EXPECT_EQ(end_time(" --intervene isolate:nodes:a,at=0 --intervene immunize:nodes:b,at=9"), 9)
        << time;
    EXPECT_EQ(end_time(" --intervene isolate:nodes:a,from=0,to=30 --until 20"), 20) << time;
    EXPECT_GT(end_time(" --intervene isolate:nodes:a,from=0,to=30"), 30) << time;
  }
}

}  // namespace
}  // namespace netspread::test
