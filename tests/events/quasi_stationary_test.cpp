#include "simulate/run/quasi_stationary.hpp"
#include "events/setting.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;

constexpr int clique_size = 8;
using Counts = std::array<double, clique_size + 1>;

double binomial_chance(int trials, int successes, double chance) {
  return std::tgamma(trials + 1) / std::tgamma(successes + 1) /
         std::tgamma(trials - successes + 1) * std::pow(chance, successes) *
         std::pow(1 - chance, trials - successes);
}

/// One step on a clique with gamma 0.5; in continuous time, of the chain uniformised at rate 16.
Counts step_on_clique(const Counts& now, double beta, bool discrete) {
  Counts next{};
  for (int count = 1; count <= clique_size; ++count) {
    const int healthy = clique_size - count;
    if (!discrete) {
      const double up = beta * count * healthy / 16, down = 0.5 * count / 16;
      if (healthy > 0) next[count + 1] += now[count] * up;
      next[count - 1] += now[count] * down;
      next[count] += now[count] * (1 - up - down);
      continue;
    }
    for (int sojourn = 0; sojourn <= count; ++sojourn) {
      for (int fresh = 0; fresh <= healthy; ++fresh) {
        next[sojourn + fresh] += now[count] * binomial_chance(count, sojourn, 0.5) *
                                 binomial_chance(healthy, fresh, 1 - std::pow(1 - beta, count));
      }
    }
  }
  return next;
}

void expect_exact_on_clique(double beta, bool discrete) {
  Counts law{0, 1};
  double dying = 0;
  for (int step = 0; step < (discrete ? 60 : 1000); ++step) {
    law = step_on_clique(law, beta, discrete);
    dying = std::exchange(law[0], 0);
    for (double& chance : law) chance /= 1 - dying;
  }
  double mean = 0, square = 0;
  for (int count = 1; count <= clique_size; ++count) {
    mean += count * law[count];
    square += count * count * law[count];
  }
  const Json found = simulate_rates("", {{"network", "complete:n=8"},
                                         {"model", "sis"},
                                         {"time", discrete ? "discrete" : "continuous"},
                                         {"beta", fmt::format("{}", beta)},
                                         {"gamma", "0.5"},
                                         {"infect", "top:100%"},
                                         {"quasi_stationary", "true"},
                                         {"until", "2e4"},
                                         {"every", "1e4"},
                                         {"runs", "20"}})
                         .summary["quasi_stationary"];
  EXPECT_TRUE(same_mean(found["prevalence"], {{"mean", mean / clique_size}, {"se", 0}}));
  EXPECT_NEAR(found["susceptibility"].get<double>() / (square / mean - mean), 1, 0.05);
  EXPECT_NEAR(found["lifetime"].get<double>() * dying * (discrete ? 1 : 16), 1, 0.05);
  EXPECT_NEAR(found["mean_field_r0"], 14 * beta, 1e-6);
}

TEST(QuasiStationary, FindsTheExactStateOfAClique) {
  for (const bool discrete : {false, true}) {
    expect_exact_on_clique(0.04, discrete);
    expect_exact_on_clique(0.15, discrete);
  }
}

TEST(QuasiStationary, TheSusceptibilityPeaksAtTheRealThreshold) {
  // On a random 3-regular network that is near 0.54, and mean field says 1/3.
  const auto susceptibility = [](const char* beta) -> double {
    return simulate_rates("", {{"network", "regular:n=500,degree=3"},
                               {"model", "sis"},
                               {"beta", beta},
                               {"infect", "random:20%"},
                               {"quasi_stationary", "true"},
                               {"until", "1000"},
                               {"runs", "4"}})
        .summary["quasi_stationary"]["susceptibility"];
  };
  const double near_threshold = susceptibility("0.56");
  EXPECT_GT(near_threshold, 3 * susceptibility("0.333"));
  EXPECT_GT(near_threshold, 3 * susceptibility("0.8"));
}

TEST(QuasiStationary, RefusesWhatItCannotMean) {
  const std::pair<Options, const char*> cases[] = {
      {{{"model", "sir"}}, "--model sis"},
      {{{"gamma", ""}, {"infectious_period", "fixed:2"}}, "no period"},
      {{{"log_runs", "1"}}, "leave one out"},
      {{{"until", "0"}}, "raise --until"},
      {{{"infect", "random:0"}}, "start infected"},
      {{{"time", "discrete"}, {"engine", "lanes"}}, "lanes can't serve --quasi-stationary"}};
  for (const auto& [options, message] : cases) {
    EXPECT_THAT(
        refused_rates("a b\n", with({{"model", "sis"}, {"quasi_stationary", "true"}}, options)),
        HasSubstr(message));
  }
}

}  // namespace
}  // namespace netspread::test
