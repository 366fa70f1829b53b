// Each discrete engine, on each vector target, against the enumerated chain.
#include <hwy/targets.h>

#include "options/plan.hpp"
#include "simulate/exact_chain.hpp"
#include "simulate/simulator.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

constexpr const char* kite =
    "source,target,w,b,place\na,b,1,0.6,home\nb,c,2.5,0.1,work\na,c,0.5,0.3,work\nc,d,3,0.9,home\n";
constexpr const char* kite_nodes = "id,x,y\na,0.9,0.2\nb,0.4,1\nc,0.1,0.5\nd,1,0\n";
constexpr const char* branching_model = R"(
states = ["S", "I", "A", "R", "D"]
infected = ["I", "A"]
reactions = ["S + I -> I + I : 0.3", "I + S -> I + A : 0.2", "S + A -> A + A : 0.4",
             "S -> R : 0.1", "I -> R : 0.3", "I -> D : 0.5", "A -> R : after fixed:2",
             "A -> I : 0.25"]
)";

struct LawCase {
  std::string name;
  Options options;
};

std::vector<LawCase> law_cases() {
  const Options sir = {{"beta", "0.4"}, {"gamma", "0.3"}};
  const Options sis = with(sir, {{"model", "sis"}});
  return {
      {"si", {{"model", "si"}, {"beta", "0.35"}, {"until", "6"}}},
      {"sis", sis},
      {"sir", with(sir, {{"until", "6"}})},
      {"rare_contacts", with(sis, {{"beta", "0.07"}, {"gamma", "0.1"}})},
      {"rare_recovery", with(sis, {{"gamma", "0.007"}, {"until", "6"}})},
      // So little happens in a step that frontier books its moves ahead, and skips the rest.
      {"idle_steps", with(sis, {{"beta", "0.05"}, {"gamma", "0.03"}, {"until", "8"}})},
      {"idle_weights",
       with(sir, {{"beta", "0.02"}, {"gamma", "0.03"}, {"weight", "w"}, {"until", "8"}})},
      // Lanes masks its trials where many pass, and else skips through them blindly.
      {"layers", with(sis, {{"layer", "place"}, {"weight", "w"}, {"susceptibility", "column:x"}})},
      {"counted_layers", with(sis, {{"layer", "place"}})},
      {"rare_layers",
       with(sis, {{"layer", "place"}, {"beta", "0.008"}, {"infect", "nodes:c"}, {"until", "6"}})},
      {"equal_strains", with(sir, {{"model", "two-strain"},
                                   {"set", "beta2=0.4"},
                                   {"infect", "nodes:a,b"},
                                   {"infect", "nodes:d"},
                                   {"until", "3"}})},
      {"sirs", with(sir, {{"model", "sirs"}, {"omega", "0.6"}, {"immune", "nodes:d"}})},
      {"seir", with(sir, {{"model", "seir"}, {"sigma", "0.7"}})},
      {"seirs", with(sir, {{"model", "seirs"}, {"sigma", "0.9"}, {"omega", "0.5"}})},
      {"susceptibility", with(sis, {{"susceptibility", "column:x"}, {"gamma", "column:y"}})},
      {"infectivity", with(sis, {{"infectivity", "column:x"}, {"susceptibility", "column:y"}})},
      {"no_recovery_for_some", with(sir, {{"gamma", "column:y"}, {"infect", "nodes:d"}})},
      {"weights", with(sis, {{"weight", "w"}, {"beta", "0.1"}})},
      {"edge_chances", with(sir, {{"beta", "column:b"}, {"directed", "true"}})},
      {"directed", with(sis, {{"directed", "true"}})},
      {"fixed_period", {{"model", "sis"}, {"beta", "0.4"}, {"infectious_period", "fixed:3"}}},
      {"random_periods",
       {{"model", "seir"},
        {"beta", "0.6"},
        {"latent_period", "lognormal:mean=1.5,sd=1"},
        {"infectious_period", "gamma:shape=2,mean=2"}}},
      {"rumor",
       {{"model", "rumor"}, {"beta", "0.6"}, {"set", "stifle=0.3"}, {"set", "forget=0.1"}}},
      {"two_strains", with(sir, {{"model", "two-strain"},
                                 {"set", "beta2=0.8"},
                                 {"infect", "nodes:a,b"},
                                 {"infect", "nodes:d"},
                                 {"until", "3"}})},
      {"branching", {{"model", "branching"}, {"until", "3"}}},
  };
}

void expect_rows_follow(const ExactLaw& law, const Outcomes& outcomes, std::size_t state_count) {
  std::map<std::vector<int>, double> seen;
  std::vector<int> row(4 + state_count);
  for (std::size_t run = 0; run < outcomes.rows.size(); ++run) {
    const Outcomes::Row& outcome = outcomes.rows[run];
    row[0] = static_cast<int>(outcome.ever_infected);
    row[1] = static_cast<int>(outcome.peak);
    row[2] = static_cast<int>(outcome.peak_time);
    row[3] = static_cast<int>(outcome.end_time);
    std::copy_n(&outcomes.finals[run * state_count], state_count, &row[4]);
    ++seen[row];
  }
  std::vector<double> counts;
  std::vector<double> chances;
  for (const auto& [outcome, chance] : law.rows) {
    counts.push_back(seen[outcome]);
    chances.push_back(chance);
  }
  EXPECT_EQ(seen.size(), law.rows.size()) << "an impossible outcome occurred";
  EXPECT_TRUE(fits(counts, chances));
}

void expect_tally_follows(const ExactLaw& law, const Tally& tally, const Plan& plan) {
  const double runs = plan.runs;
  const auto clamped = [](double chance) { return std::min(chance, 1.0); };
  for (NodeId node = 0; node < law.nodes.size(); ++node) {
    EXPECT_TRUE(
        near_chance(tally.ever_infected(node) / runs, clamped(law.nodes[node].back()), runs));
    for (const State state : states_below(plan.state_count())) {
      EXPECT_TRUE(
          near_chance(tally.ended_in(node, state) / runs, clamped(law.nodes[node][state]), runs));
    }
  }
  tally.series.for_each_point([&](std::uint64_t step, const std::vector<Statistics>& cells) {
    for (std::size_t state = 0; state < cells.size(); ++state) {
      EXPECT_NEAR(cells[state].mean, law.means.at(step)[state], 4.5 * cells[state].se + 1e-9);
    }
  });
}

bool same_outcomes(const Outcomes& a, const Outcomes& b) {
  return a.finals == b.finals && a.rows == b.rows;
}

void expect_engines_follow_the_chain(const Options& options) {
  Control control;
  Request request(with({{"seed", "1"}, {"runs", "1e5"}}, options), control);
  const Plan plan = read_plan(request.network(), request);
  const ExactLaw law = enumerate_chain(plan);
  const Ensemble frontier = simulate(plan, engine_named("frontier"), control);
  const Ensemble lanes = simulate(plan, engine_named("lanes"), control);
  for (const Ensemble* ensemble : {&frontier, &lanes}) {
    SCOPED_TRACE(ensemble->engine);
    expect_rows_follow(law, ensemble->outcomes, plan.state_count());
    expect_tally_follows(law, ensemble->tally, plan);
  }
  // The other targets must give these very runs, and so follow the law too.
  std::vector<std::int64_t> targets;
  for (std::int64_t left = hwy::SupportedTargets(); left != 0; left &= left - 1) {
    if ((left & -left & HWY_TARGETS & ~HWY_SSSE3) != 0) targets.push_back(left & -left);
  }
  for (const std::int64_t target : targets) {
    hwy::SetSupportedTargetsForTest(target);
    EXPECT_TRUE(
        same_outcomes(simulate(plan, engine_named("lanes"), control).outcomes, lanes.outcomes))
        << hwy::TargetName(target);
  }
  hwy::SetSupportedTargetsForTest(0);
}

class ExactLawTest : public ::testing::TestWithParam<LawCase> {};

TEST_P(ExactLawTest, BothEnginesFollowTheChain) {
  Options options = with({{"network", file_with(kite)},
                          {"nodes", file_with(kite_nodes)},
                          {"infect", "nodes:a"},
                          {"until", "4"}},
                         GetParam().options);
  if (GetParam().name == "branching") {
    options = with(options, {{"model", file_with(branching_model, "model.toml")}});
  }
  expect_engines_follow_the_chain(options);
}

INSTANTIATE_TEST_SUITE_P(Models, ExactLawTest, ::testing::ValuesIn(law_cases()),
                         [](const auto& each) { return each.param.name; });

TEST(ExactLaw, HoldsOnACliqueOfEight) {
  expect_engines_follow_the_chain({{"network", "complete:n=8"},
                                   {"model", "si"},
                                   {"beta", "0.15"},
                                   {"infect", "top:1"},
                                   {"until", "3"}});
}

}  // namespace
}  // namespace netspread::test
