#include "simulate/simulator.hpp"

#include "options/plan.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

TEST(Simulator, GivesAfterRebindingWhatANewOneGives) {
  Control control;
  Request loading(
      {{"network", "erdos-renyi:n=200,degree=5"}, {"split", "g:a=0.5,b=0.5"}, {"seed", "1"}},
      control);
  const auto plan_with = [&](const Options& changes) {
    Job job(with({{"beta", "0.1"}, {"gamma", "0.3"}, {"runs", "300"}, {"seed", "1"}}, changes),
            control);
    return read_plan(loading.network(), job);
  };
  for (const char* name : {"lanes", "frontier", "auto"}) {
    const EngineInfo* engine = engine_named(name);
    Simulator simulator;
    for (const Options& changes : std::vector<Options>{{},
                                                       {{"beta", "0.2"}},
                                                       {{"model", "sis"}},
                                                       {{"group_by", "g"}},
                                                       {{"infectivity", "uniform:0,1"}}}) {
      Plan plan = plan_with(changes);
      simulator.load(plan, engine);
      EXPECT_EQ(simulator.run(control).outcomes.rows,
                simulate(plan, engine, control).outcomes.rows);
      plan.starts = plan_with({{"infect", "top:9"}}).starts;
      simulator.set_initial_conditions(plan.starts);
      plan.detail = Detail::outcomes;
      EXPECT_EQ(simulator.run(control).outcomes.rows,
                simulate(plan, engine, control).outcomes.rows);
    }
  }
}

}  // namespace
}  // namespace netspread::test
