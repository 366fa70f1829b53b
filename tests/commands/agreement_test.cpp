// On random model files, each command agrees with the others or refuses.
#include "base/random.hpp"
#include "commands/models.hpp"

namespace netspread::test {
namespace {

constexpr double network_size = 600;

/// SIR or SIS with a weak contact, and a few reactions of any kind and strength beside them.
std::string random_model(Random& random) {
  const std::vector<std::string> states = {"S", "I", "R", "V", "X"};
  const auto any_state = [&] { return states[random.below(5)]; };
  const auto value = [&] { return std::array{0.01, 0.05, 0.15, 0.25}[random.below(4)]; };
  const bool maternal = random.bernoulli(0.15);
  std::string reactions =
      fmt::format("S + I -> {} + I : beta; I -> {} : 0.3", random.bernoulli(0.7) ? "I" : "X",
                  random.bernoulli(0.6) ? "R" : "S");
  if (random.bernoulli(0.7))
    reactions += fmt::format("; X -> {} : 0.25", random.bernoulli(0.7) ? "I" : any_state());
  if (random.bernoulli(0.5))
    reactions +=
        fmt::format("; V + I -> {} + I : {}", random.bernoulli(0.7) ? "I" : "X", value() / 8);
  if (maternal) reactions += "; M -> S : 0.5";
  for (auto more = random.below(4); more > 0; --more) {
    const std::string from = any_state(), to = any_state(),
                      by = random.bernoulli(0.8) ? states[1 + 3 * random.below(2)] : any_state();
    if (from == to) continue;
    reactions += random.bernoulli(0.6)
                     ? fmt::format("; {} + {} -> {} + {} : {}", from, by, to, by, value())
                     : fmt::format("; {} -> {} : {}", from, to, value());
  }
  return model_file(fmt::format("{}S;I;R;V;X", maternal ? "M;" : ""), reactions,
                    fmt::format("immune = 'V'\nstart = '{}'\ninfected = ['I', 'X']",
                                random.bernoulli(0.8) ? "I" : "X"));
}

std::optional<Output> unless_refused(std::string_view command, const std::string& words) {
  try {
    return ask(command, "regular:n=600,degree=4", words);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

struct Scenario {
  std::string model;  // options without beta
  std::string beta;
  std::string immune;
  std::string file;
};

Scenario random_scenario(int index) {
  Random random(index, "scenario");
  const std::string file = random_model(random);
  return {
      fmt::format("--model {} --time {}", file, random.bernoulli(0.5) ? "discrete" : "continuous"),
      fmt::format(" --beta {}", std::array{0.01, 0.03, 0.05, 0.2}[random.below(4)]),
      // A random choice costs 32 solutions, so it comes seldom.
      index % 12 == 0         ? " --immune random:60%"
      : random.bernoulli(0.5) ? " --immune top:60%"
                              : "",
      content_of(file)};
}

void expect_small_outbreaks(const std::string& words) {
  const Output predicted =
      unless_refused("predict", words + " --infect random:3 --until 1500 --method individual")
          .value();
  EXPECT_LT(mean_of(predicted, "ever_infected"), 0.15 * network_size);
  const Output simulated =
      unless_refused("simulate", words + " --infect random:3 --until 1500 --runs 40").value();
  EXPECT_LT(mean_of(simulated, "ever_infected"), 0.15 * network_size);
  EXPECT_EQ(simulated.summary["persistence"]["kind"], "ended");
}

TEST(Agreement, WhatDiesOutDoesSoInPredictAndSimulate_slow) {
  int verdicts = 0, withheld = 0;
  for (int index = 0; index < 300; ++index) {
    const auto [model, beta, immune, file] = random_scenario(index);
    SCOPED_TRACE(fmt::format("{}{}{}\n{}", model, beta, immune, file));
    const std::string words = fmt::format("{}{}{}", model, beta, immune);
    const auto found = unless_refused("threshold", words + " --spectral-only --verdict mean-field");
    if (!found) continue;
    withheld += found->summary["verdict"] == "undecided" ? 1 : 0;
    if (found->summary["verdict"] != "dies out in mean field" || r0_of(*found) > 0.8) continue;
    ++verdicts;
    expect_small_outbreaks(words);
  }
  EXPECT_GT(verdicts, 60);
  EXPECT_GT(withheld, 20);
}

TEST(Agreement, ImmunizeGivesTheR0OfThresholdWithTheSameNodesImmune) {
  int served = 0;
  for (int index = 0; index < 80; ++index) {
    const auto [model, beta, immune, file] = random_scenario(index);
    SCOPED_TRACE(fmt::format("{}{}\n{}", model, beta, file));
    const std::string network = "barabasi-albert:n=30,m=2", words = model + beta;
    Output plan;
    try {
      plan = ask("immunize", network,
                 words + " --budget 6 --runs 2 --until 5 --rules none --points 1 --objective r0");
    } catch (const InputError&) {
      continue;
    }
    ++served;
    const std::string chosen =
        " --immune nodes:" + join(plan.summary["nodes"].get<std::vector<std::string>>(), ",");
    const Output after = ask("threshold", network, words + chosen + " --verdict mean-field");
    EXPECT_NEAR(plan.summary["r0"]["before"], r0_of(ask("threshold", network, words)), 1e-7);
    EXPECT_NEAR(plan.summary["r0"]["after"], r0_of(after), 1e-7);
    EXPECT_EQ(after.summary["verdict"] == "undecided",
              r0_of(after) <= 1 && !plan.summary["containment"]["caveat"].is_null());
  }
  EXPECT_GT(served, 35);
}

TEST(Agreement, GrowthAndTheCriticalBetaGoWithR0) {
  int served = 0;
  for (int index = 0; index < 100; ++index) {
    const auto [model, beta, immune, file] = random_scenario(index);
    SCOPED_TRACE(fmt::format("{}{}{}\n{}", model, beta, immune, file));
    const std::string fixed = immune.empty()
                                  ? " --spectral-only --verdict mean-field"
                                  : " --spectral-only --verdict mean-field --immune top:30%";
    const auto found = unless_refused("threshold", fmt::format("{}{}{}", model, beta, fixed));
    if (!found || found->summary["critical_beta"].is_null()) continue;
    ++served;
    const double critical = found->summary["critical_beta"];
    const Output at =
        unless_refused("threshold", fmt::format("{} --beta {}{}", model, critical, fixed)).value();
    EXPECT_NEAR(r0_of(at), 1, 1e-6);
    EXPECT_NEAR(at.summary.value("growth_factor", 1.0) + at.summary.value("growth_rate", 0.0), 1,
                1e-6);
    if (!immune.empty()) continue;
    EXPECT_NEAR(unless_refused("calibrate", model + " --r0 1").value().summary["beta"], critical,
                1e-7);
  }
  EXPECT_GT(served, 40);
}

}  // namespace
}  // namespace netspread::test
