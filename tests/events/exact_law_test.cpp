// Each path of the events engine, and the discrete engines under changing conditions, against the
// master equation. The nodes a to d are numbered 0 to 3.
#include "events/master_equation.hpp"
#include "options/plan.hpp"
#include "simulate/engines/events/events.hpp"
#include "simulate/engines/frontier/frontier.hpp"
#include "simulate/engines/lanes/lanes.hpp"
#include "simulate/engines/lanes/step_contacts.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

constexpr const char* kite = "source,target,w,b\na,b,1,0.6\nb,c,2.5,0.1\na,c,0.5,0.3\nc,d,3,0.9\n";
constexpr const char* kite_nodes = "id,x,y,g\na,0.9,0.2,p\nb,0.4,1,q\nc,0.1,0.5,q\nd,1,0,p\n";
constexpr const char* branching_model = R"(
states = ["S", "I", "A", "R"]
infected = ["I", "A"]
reactions = ["S + I -> I + I : 0.9", "I + S -> I + A : 0.5", "S + A -> A + A : 1.4",
             "S -> R : 0.2", "I -> R : 0.3", "I -> S : 0.5", "A -> I : 0.25"]
)";
constexpr const char* cyclic_model = R"(
states = ["A", "B", "C"]
infected = ["B"]
immune = "C"
reactions = ["A + B -> B + B : 1", "B + C -> C + C : 0.7", "C + A -> A + A : 1.3"]
)";

void expect_outcomes_follow(const SolvedLaw& law, const Outcomes& outcomes, std::size_t states) {
  std::map<std::vector<int>, double> seen;
  std::vector<int> outcome(2 + states);
  std::vector<std::uint64_t> codes(outcomes.rows.size());  // as a map of vectors is slow
  for (std::size_t run = 0; run < codes.size(); ++run) {
    codes[run] = outcomes.rows[run].ever_infected + 16 * outcomes.rows[run].peak;
    for (std::size_t i = 0; i < states; ++i) {
      codes[run] += std::uint64_t{outcomes.finals[run * states + i]} << (8 + 4 * i);
    }
  }
  std::map<std::uint64_t, double> tallies;
  for (const std::uint64_t code : codes) ++tallies[code];
  for (const auto& [code, count] : tallies) {
    for (std::size_t i = 0; i < outcome.size(); ++i) outcome[i] = (code >> (4 * i)) & 15;
    seen[outcome] = count;
  }
  std::vector<double> counts, chances;
  for (const auto& [each, chance] : law.outcomes) {
    counts.push_back(seen[each]);
    chances.push_back(chance);
  }
  EXPECT_EQ(seen.size(), law.outcomes.size()) << "an impossible outcome occurred";
  EXPECT_TRUE(fits(counts, chances));
}

void expect_engine_follows(const SolvedLaw& law, const Engine& engine, const Plan& plan) {
  Tally tally(plan);
  Outcomes outcomes(plan);
  const auto runner = engine.runner();
  for (std::uint32_t first = 0, size = engine.batch_size(); first < plan.runs; first += size)
    runner->run({first, std::min(size, plan.runs - first)}, tally, outcomes, Control());
  tally.complete(plan);
  expect_outcomes_follow(law, outcomes, plan.state_count());
  const double runs = plan.runs;
  for (NodeId node = 0; node < law.nodes.size(); ++node) {
    for (const State state : states_below(plan.state_count() + 1)) {
      const double count =
          state < plan.state_count() ? tally.ended_in(node, state) : tally.ever_infected(node);
      const double chance = law.nodes[node][state];
      EXPECT_TRUE(near_chance(count / runs, chance > 1 - 1e-9 ? 1 : chance, runs));
    }
  }
  tally.series.for_each_point([&](std::uint64_t tick, const std::vector<Statistics>& cells) {
    for (std::size_t state = 0; state < cells.size(); ++state) {
      EXPECT_NEAR(cells[state].mean, law.means.at(tick)[state], 4.5 * cells[state].se + 1e-9);
    }
  });
}

void expect_law(const Options& changes, const Conditions& conditions = {}) {
  Control control;
  const Options options = {{"network", file_with(kite)},
                           {"nodes", file_with(kite_nodes)},
                           {"infect", "nodes:a"},
                           {"time", "continuous"},
                           {"until", "2"},
                           {"every", "0.5"},
                           {"runs", "1e5"},
                           {"seed", "1"}};
  Request request(with(options, changes), control);
  const Plan plan = read_plan(request.network(), request);
  const SolvedLaw law = solve_master_equation(plan, conditions);
  if (plan.process.time == Time::discrete) {
    expect_engine_follows(law, *make_frontier(plan), plan);
    SCOPED_TRACE("lanes");
    if (!plan.temporal || lanes::StepContacts::serves(plan))
      expect_engine_follows(law, *make_lanes(plan, control), plan);
    return;
  }
  expect_engine_follows(law, *make_events(plan, control), plan);
  if (plan.varies()) return;
  SCOPED_TRACE("the general path");
  expect_engine_follows(law, *make_next_reaction(plan, control), plan);
}

const Options sir_rates = {{"beta", "1.2"}, {"gamma", "0.7"}};
const Options sis_rates = with(sir_rates, {{"model", "sis"}});

TEST(ContinuousLaw, HoldsWithoutReinfection) {
  expect_law({{"model", "si"}, {"beta", "0.6"}});
  expect_law(sir_rates);
  expect_law(with(sir_rates, {{"model", "seir"}, {"sigma", "2"}, {"immune", "nodes:d"}}));
}

TEST(ContinuousLaw, HoldsWithReinfection) {
  expect_law(sis_rates);
  expect_law(with(sir_rates, {{"model", "seirs"}, {"sigma", "3"}, {"omega", "1.5"}}));
  expect_law(with(
      sir_rates,
      {{"model", "two-strain"}, {"set", "beta2=2"}, {"infect", "nodes:a"}, {"infect", "nodes:d"}}));
}

TEST(ContinuousLaw, HoldsWhereRatesDiffer) {
  expect_law(with(sis_rates, {{"infectivity", "column:x"}, {"gamma", "column:y"}}));
  expect_law(with(sis_rates, {{"susceptibility", "column:y"}, {"weight", "w"}}));
  expect_law(with(sir_rates, {{"beta", "column:b"}, {"weight", "w"}, {"directed", "true"}}));
}

TEST(ContinuousLaw, HoldsWhereContactsCutStaysShort) {
  expect_law({{"model", "rumor"}, {"beta", "1.5"}, {"set", "stifle=0.6"}, {"set", "forget=0.1"}});
  expect_law({{"model", file_with(branching_model, "model.toml")}});
  expect_law({{"model", file_with(cyclic_model, "model.toml")}, {"immune", "nodes:d"}});
}

TEST(ContinuousLaw, HoldsOnACliqueOfEight) {
  expect_law({{"network", "complete:n=8"},
              {"nodes", file_with("id\n0\n")},
              {"model", "si"},
              {"beta", "0.2"},
              {"infect", "top:1"}});
}

TEST(ContinuousLaw, ExponentialDelaysAreRates) {
  Control control;
  const Options options = {{"network", file_with(kite)},
                           {"infect", "nodes:a"},
                           {"until", "2"},
                           {"time", "continuous"},
                           {"every", "0.5"},
                           {"runs", "1e5"},
                           {"gamma", "0.7"},
                           {"seed", "1"}};
  for (const char* model : {"sir", "sis"}) {
    Request rates(with(options, {{"model", model}, {"beta", "1.2"}}), control);
    const SolvedLaw law = solve_master_equation(read_plan(rates.network(), rates), {});
    Request delays(
        with(options,
             {{"model", model}, {"beta", "0.6"}, {"transmission_delay", "exponential:mean=0.5"}}),
        control);
    const Plan plan = read_plan(delays.network(), delays);
    expect_engine_follows(law, *make_events(plan, control), plan);
  }
}

/// Values that are chances and rates alike, so that each case serves both kinds of time.
class ChangingLaw : public ::testing::TestWithParam<const char*> {
 protected:
  static void expect(const Options& changes, const Conditions& conditions) {
    const Options options = {{"time", GetParam()}, {"model", "sis"}, {"beta", "0.4"},
                             {"gamma", "0.3"},     {"until", "4"},   {"every", "1"}};
    expect_law(with(options, changes), conditions);
  }
  static bool in_q(NodeId node) { return node == 1 || node == 2; }
};

TEST_P(ChangingLaw, HoldsUnderIsolationAndScaling) {
  expect({{"weight", "w"},
          {"intervene", "isolate:nodes:b,from=1,to=3"},
          {"intervene", "isolate:nodes:b,d,from=0,to=2"},
          {"intervene", "scale:beta=0.5,at=2"},
          {"intervene", "scale:gamma=0,from=1,to=2"}},
         {.contact_factor =
              [](NodeId source, NodeId target, double time) {
                const auto out = [&](NodeId node) {
                  return (node == 1 && time < 3) || (node == 3 && time < 2);
                };
                return out(source) || out(target) ? 0 : time >= 2 ? 0.5 : 1;
              },
          .exit_factor = [](NodeId, double time) { return time == 1 ? 0 : 1; }});
}

TEST_P(ChangingLaw, HoldsWhenAGroupIsScaled) {
  expect(
      {{"intervene", "scale:susceptibility=2,in=g:q,from=0,to=2"},
       {"intervene", "scale:infectivity=0.25,in=g:q,from=1,to=3"},
       {"intervene", "scale:beta=0.5,in=g:p,at=3"},
       {"intervene", "scale:gamma=3,in=g:p,from=2,to=3"}},
      {.contact_factor =
           [](NodeId source, NodeId target, double time) {
             return (in_q(target) && time < 2 ? 2 : 1) *
                    (in_q(source) && time >= 1 && time < 3 ? 0.25 : 1) *
                    ((!in_q(source) || !in_q(target)) && time >= 3 ? 0.5 : 1);
           },
       .exit_factor = [](NodeId node, double time) { return !in_q(node) && time == 2 ? 3 : 1; }});
}

TEST_P(ChangingLaw, HoldsWhenNodesAreMoved) {
  expect({{"intervene", "immunize:nodes:b,at=1"},
          {"intervene", "infect:nodes:d,b,at=2"},
          {"intervene", "immunize:nodes:c,at=4"}},
         {.moves = {{1, 1, 2}, {2, 3, 1}, {2, 1, 1}, {4, 2, 2}}});
}

TEST_P(ChangingLaw, HoldsWhenContactsChange) {
  // In units of 10: a-b during [0, 2), b-c during [1, 3) and c-d during [0, 1).
  const std::string rows =
      file_with("time,source,target,duration\n100,a,b,15\n110,b,c,20\n105,b,a,15\n100,c,d,10\n");
  const auto induced = [](NodeId source, NodeId target, double time) {
    const NodeId edge = std::min(source, target);
    return edge == 0 ? time < 2 : edge == 1 ? time >= 1 && time < 3 : time < 1;
  };
  expect({{"network", rows}, {"temporal", "once:unit=10"}}, {.induced = induced});
  expect({{"network", rows}, {"temporal", "repeat:unit=10,start=120"}, {"until", "6"}},
         {.induced = [&](NodeId source, NodeId target, double time) {
           return induced(source, target, std::fmod(time + 2, 3));
         }});
  expect(
      {{"network", rows},
       {"temporal", "repeat:unit=10,period=40"},
       {"intervene", "scale:beta=2,from=1,to=5"},
       {"until", "6"}},
      {.contact_factor = [](NodeId, NodeId, double time) { return time >= 1 && time < 5 ? 2 : 1; },
       .induced = [&](NodeId source, NodeId target,
                      double time) { return induced(source, target, std::fmod(time, 4)); }});
}

INSTANTIATE_TEST_SUITE_P(BothTimes, ChangingLaw, ::testing::Values("discrete", "continuous"));

}  // namespace
}  // namespace netspread::test
