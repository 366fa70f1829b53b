// A copy of a run must go on as its ancestor would have. So resampling by lot, which looks at no
// run, may change no law, whatever hidden state the plan has.
#include <numeric>

#include "options/plan.hpp"
#include "simulate/paused_runs.hpp"
#include "simulate/simulator.hpp"
#include "simulate/statistics/statistics.hpp"
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

constexpr const char* busy_policies =
    R"({ status.off.contacts = 0.2, status.shut.contacts = 0, policy = [)"
    R"({ on = "I", chance = 0.7, delay = 2, status = "off", for = "uniform:1,5", times = 12 },)"
    R"({ on = "off", who = "contacts", chance = 0.5, status = "off", for = 3, limit = 2 },)"
    R"({ when = "new.infected >= 5", window = 2, who = "random:50%", status = "shut", until = "I < 6" }] })";

/// The entries into each quantity at the end, with or without shuffling the past at every time.
std::vector<Statistics> final_entries(const Options& options, bool resamples) {
  Control control;
  Request request(with({{"network", "regular:n=60,degree=4,seed=1"},
                        {"infect", "random:3"},
                        {"runs", "256"},
                        {"until", "12"},
                        {"seed", "1"}},
                       options),
                  control);
  Plan plan = read_plan(request.network(), request);
  plan.detail = Detail::outcomes;
  const std::size_t quantities = plan.quantity_count();
  const EngineInfo* engine = engine_named(plan.process.time == Time::discrete ? "lanes" : "events");
  Simulator simulator;
  simulator.load(std::move(plan), engine);
  PausedRuns runs(simulator.plan(), simulator.prepare(control), PausedRuns::Threads::one);
  Random random(1, "ancestors");
  std::vector<std::vector<double>> means(quantities);
  for (int trial = 0; trial < 24; ++trial) {
    simulator.set_seed(random.next());
    runs.start(control);
    for (int time = 1; time <= 12; ++time) {
      runs.advance(time, control);
      std::vector<std::uint32_t> order(256), ancestors(256);
      std::iota(order.begin(), order.end(), 0);
      random.shuffle(order);
      for (std::size_t i = 0; i < 256; ++i) ancestors[order[i]] = order[i % 128];
      if (resamples) runs.resample(ancestors, control);
    }
    for (std::size_t quantity = 0; quantity < quantities; ++quantity) {
      double sum = 0;
      for (std::uint32_t run = 0; run < 256; ++run)
        sum += static_cast<double>(runs.entered(quantity, run));
      means[quantity].push_back(sum / 256);
    }
  }
  std::vector<Statistics> found(quantities);
  std::ranges::transform(means, found.begin(), statistics_of);
  return found;
}

TEST(Particles, PausesAndCopiesKeepTheLaw) {
  const std::vector<Options> cases = {
      {{"model", "sirs"}, {"gamma", "0.3"}, {"omega", "0.005"}},
      {{"model", "seir"},
       {"latent_period", "fixed:2"},
       {"infectious_period", "gamma:shape=4,mean=3"}},
      {{"gamma", "0.15"}, {"policy", busy_policies}},
      {{"gamma", "0.5"}, {"network", "town:n=60,seed=1"}},
      {{"gamma", "0.5"}, {"network", "town:n=60,seed=1"}, {"susceptibility", "uniform:0.2,1"}},
      {{"gamma", "0.1"},
       {"policy",
        R"({ status.summer.infectivity = 0.4, policy = [{ on = "I", chance = 0.6, delay = "uniform:1,4", move = { I = "S" } }, { every = 4, status = "summer", for = 2 }] })"}},
      {{"gamma", "0.2"},
       {"intervene", "immunize:random:30,from=1,to=9"},
       {"intervene", "scale:beta=0.3,from=3,to=6"}},
      {{"gamma", "0.2"}, {"transmission_delay", "gamma:shape=3,mean=1"}}};
  for (const std::string time : {"discrete", "continuous"}) {
    for (const Options& own : cases) {
      if (time == "discrete" && own.contains("transmission_delay")) continue;
      const Options options = with(own, {{"time", time}, {"beta", "0.25"}});
      const Json plain = run("simulate", with({{"network", "regular:n=60,degree=4,seed=1"},
                                               {"infect", "random:3"},
                                               {"runs", "4000"},
                                               {"until", "12"}},
                                              options))
                             .summary["entered"];
      for (const bool resamples : {false, true}) {
        const std::vector<Statistics> found = final_entries(options, resamples);
        auto wanted = plain.begin();
        for (std::size_t quantity = 0; quantity < found.size(); ++quantity, ++wanted) {
          EXPECT_TRUE(
              same_mean(*wanted, {{"mean", found[quantity].mean}, {"se", found[quantity].se}}))
              << wanted.key() << " in " << Json(options).dump() << (resamples ? ", resampled" : "");
        }
      }
    }
  }
}

}  // namespace
}  // namespace netspread::test
