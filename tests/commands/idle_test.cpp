// An option or a policy that does nothing changes neither the law nor the horizon.
#include "commands/models.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

std::string policy_of(const std::string& keys, const std::string& effect = "") {
  return fmt::format("{{ status.x = {{ {} }}, policy = [{{ status = 'x', {} }}] }}", effect, keys);
}

std::vector<Options> idle_options() {
  std::vector<Options> all = {{{"stop_when", "infected > 1000"}},
                              {{"intervene", "scale:beta=1,at=3"}},
                              {{"intervene", "infect:random:0,at=3"}},
                              {{"intervene", "isolate:chance:0,at=3"}},
                              {{"log_runs", "3"}},
                              {{"infectivity", "1"}}};
  for (const char* keys : {"every = 7", "every = 1, for = 2", "every = 50, from = 20", "at = 3",
                           "on = 'I', delay = 2, for = 3", "when = 'I > 1', until = 'I < 1'"}) {
    all.push_back({{"policy", policy_of(keys)}});
    all.push_back({{"policy", policy_of(std::string(keys) + ", chance = 0", "contacts = 0")}});
  }
  return all;
}

/// Slow ones, so that many runs outlast time 100.
std::vector<Options> slow_problems() {
  const std::string ring = "watts-strogatz:n=12,degree=2,rewire=0.2,seed=1";
  const std::string diary =
      file_with("source,target,time\na,b,0\nb,c,70\nc,d,160\na,d,161\n", "diary.csv");
  std::vector<Options> all;
  for (const std::string engine : {" --engine lanes", " --engine frontier", " --time continuous"}) {
    for (const char* model : {"--beta 0.03 --gamma 0.02", "--model si --beta 0.04",
                              "--model seir --beta 0.2 --sigma 0.03 --infectious-period fixed:9",
                              "--model sis --beta 0.05 --gamma 0.05"})
      all.push_back(typed(ring, model + engine + " --runs 512"));
    all.push_back(typed(
        diary,
        "--model si --beta 0.6 --infect nodes:a --temporal once:resolution=1 --runs 512" + engine));
  }
  return all;
}

TEST(Idle, OptionsAndPoliciesChangeNeitherTheLawNorTheHorizon_slow) {
  for (const Options& problem : slow_problems()) {
    const Json plain = run("simulate", with(problem, {{"runs", "8192"}})).summary;
    for (const Options& idle : idle_options()) {
      SCOPED_TRACE(Json(with(problem, idle)).dump());
      const Json found = run("simulate", with(with(problem, idle), {{"run_seed", "2"}})).summary;
      EXPECT_EQ(found["until"], plain["until"]);
      EXPECT_EQ(found["major_outbreak"]["threshold"], plain["major_outbreak"]["threshold"]);
      for (const char* outcome : {"ever_infected", "peak", "peak_time", "end_time"}) {
        const double sd = plain[outcome]["sd"];
        EXPECT_NEAR(found[outcome]["mean"], plain[outcome]["mean"],
                    4.8 * sd / std::sqrt(512) + 1e-9)
            << outcome;
      }
    }
  }
}

TEST(Idle, AClockAddsNoPointsToTheCurves) {
  for (const char* engine :
       {"--engine lanes", "--engine frontier", "--time continuous --every 1"}) {
    const Options problem =
        typed("complete:n=3", std::string("--beta 0 --infectious-period fixed:4 ") + engine);
    const auto last_time = [](const Options& options) {
      return run("simulate", options).table("series").numbers("time").back();
    };
    EXPECT_EQ(last_time(with(problem, {{"policy", policy_of("every = 365")}})), last_time(problem))
        << engine;
  }
}

TEST(Horizon, IsAskedForIfAStatusHoldsTheOutbreakStillOrAMeasureComesAfterIt) {
  for (const char* engine : {"--engine lanes", "--engine frontier", "--time continuous"}) {
    const Options si =
        typed("complete:n=3", std::string("--model si --beta 0.5 --runs 2 ") + engine);
    EXPECT_THAT(
        refusal([&] {
          run("simulate", with(si, {{"policy", policy_of("every = 1, for = 2", "contacts = 0")}}));
        }),
        HasSubstr("set --until"));
  }
  EXPECT_THAT(refusal_of("simulate", "complete:n=3",
                         "--model sis --beta 0.5 --gamma 0.1 --intervene scale:beta=0,at=150"),
              HasSubstr("set --until"));
}

}  // namespace
}  // namespace netspread::test
