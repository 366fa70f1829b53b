#include "decide/influence.hpp"

#include <numbers>

#include "decide/coverage.hpp"
#include "decide/reverse_sampler.hpp"
#include "decide/tiny.hpp"
#include "formats/load.hpp"
#include "options/decide.hpp"
#include "options/network.hpp"
#include "simulate/simulator.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

/// The exact mean reach of discrete SIR, taking the cases one at a time.
class ExactSirReach {
 public:
  ExactSirReach(const TinyNetwork& network, double beta, double gamma)
      : network_(network), known_(1U << (2 * network.size)) {
    for (int steps = 1;; ++steps) {
      const double lasts = gamma * std::pow(1 - gamma, steps - 1);
      if (lasts <= 1e-12) break;
      const double miss = std::pow(1 - beta, steps);
      for (int tried = 0; tried < 8; ++tried) {
        for (int hit = 0; hit <= tried; ++hit) {
          chances_[tried][hit] += lasts * std::pow(1 - miss, hit) * std::pow(miss, tried - hit);
        }
      }
    }
  }

  double operator()(unsigned starts) { return reach(starts, starts); }

 private:
  double reach(unsigned infected, unsigned waiting) {
    if (waiting == 0) return std::popcount(infected);
    double& mean = known_[infected << network_.size | waiting];
    if (mean > 0) return mean;
    const unsigned open = network_.targets[std::countr_zero(waiting)] & ~infected;
    for (unsigned hit = open;; hit = (hit - 1) & open) {
      mean += chances_[std::popcount(open)][std::popcount(hit)] *
              reach(infected | hit, (waiting & (waiting - 1)) | hit);
      if (hit == 0) return mean;
    }
  }

  const TinyNetwork& network_;
  std::vector<double> known_;
  double chances_[8][8] = {};  // of infecting just these `hit` of `tried` neighbours
};

/// The exact mean reach of the linear-threshold model. `failed` nodes have tried to turn the
/// others.
double exact_threshold_reach(const TinyNetwork& network, unsigned active, unsigned failed = 0) {
  if (active == failed) return std::popcount(active);
  std::vector<double> chances(network.size);
  unsigned open = 0;
  for (unsigned node = 0; node < network.size; ++node) {
    unsigned sources = 0;
    for (unsigned other = 0; other < network.size; ++other) {
      sources |= ((network.targets[other] >> node) & 1) << other;
    }
    if (((active >> node) & 1) != 0 || (sources & active & ~failed) == 0) continue;
    open |= 1U << node;
    chances[node] =
        1.0 * std::popcount(sources & active & ~failed) / std::popcount(sources & ~failed);
  }
  double mean = 0;
  for (unsigned turn = open;; turn = (turn - 1) & open) {
    double chance = 1;
    for (unsigned node = 0; node < network.size; ++node) {
      chance *= ((turn >> node) & 1) != 0 ? chances[node] : 1 - chances[node];
    }
    if (chance > 0) mean += chance * exact_threshold_reach(network, active | turn, active);
    if (turn == 0) return mean;
  }
}

void expect_near_best(const TinyNetwork& network, const Options& model,
                      const std::function<double(unsigned)>& reach) {
  for (const int budget : {1, 2, 3}) {
    SCOPED_TRACE(fmt::format("budget {} on\n{}", budget, network.rows));
    const Output output = decide(
        "influence",
        network.options(with(model, {{"budget", std::to_string(budget)}, {"runs", "2000"}})));
    double best = 0;
    for (const unsigned set : network.sets_of(budget)) best = std::max(best, reach(set));
    ASSERT_EQ(std::popcount(chosen_set(output)), budget);
    const double ours = reach(chosen_set(output));
    EXPECT_GE(ours, (budget == 1 ? 0.985 : 0.9) * best);
    const Json& guarantee = output.summary["guarantee"];
    EXPECT_GE(guarantee["ratio"].get<double>(), 1 - 1 / std::numbers::e - 0.05);
    EXPECT_LE(guarantee["ratio"].get<double>(), ours / best + 1e-9);
    EXPECT_GE(guarantee["best_at_most"].get<double>(), best - 1e-9);
    const Json& measured = output.summary["ever_infected"];
    EXPECT_NEAR(measured["mean"].get<double>(), ours, 4.5 * measured["se"].get<double>() + 1e-9);
  }
}

TEST(Influence, KeepsItsGuaranteeAgainstExhaustiveSearch) {
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const TinyNetwork network(7, seed % 2 == 1, seed);
    expect_near_best(network, {{"model", "cascade"}, {"beta", "0.35"}},
                     ExactSirReach(network, 0.35, 1));
    expect_near_best(network, {{"beta", "0.2"}, {"gamma", "0.4"}},
                     ExactSirReach(network, 0.2, 0.4));
    expect_near_best(network, {{"model", "linear-threshold"}},
                     [&](unsigned set) { return exact_threshold_reach(network, set); });
  }
}

/// Compares the chance that a reverse sample meets the first node with runs that start from it.
void expect_same_reach_both_ways(const Options& options) {
  const std::string edges = file_with(
      "source,target,weight\na,b,0.5\na,c,0.25\nb,c,0.25\nc,d,0.5\nb,d,0.125\nd,e,0.25\ne,a,0.125\n"
      "e,f,0.5\nc,f,0\nf,b,0.125\n",
      "ways.csv");
  constexpr double trials = 60'000;
  Control control;
  Job job(with({{"network", edges}, {"seed", "1"}, {"runs", "30000"}}, options), control);
  const Network network = load_network(job);
  Plan plan = read_influence_plan(network, job);
  const ReverseModel model(plan);
  ReverseSampler stopping(model, std::vector<NodeId>{0}), whole(model, {});
  Random random(1, "test");
  double stopped = 0, held = 0;
  for (int trial = 0; trial < trials; ++trial) {
    stopped += stopping.draw(random) ? 1 : 0;
    whole.draw(random);
    for (const NodeId node : whole.members()) held += node == 0 ? 1 : 0;
  }
  plan.starts.fixed[0] = plan.process.model.start[0];
  const Ensemble ensemble = simulate(plan, engine_named("auto"), control);
  double share = 0;
  for (const auto& row : ensemble.outcomes.rows) share += row.ever_infected;
  share /= static_cast<double>(plan.runs * model.roots.size());
  EXPECT_TRUE(near_chance(stopped / trials, share, trials / 2));
  EXPECT_TRUE(near_chance(held / trials, share, trials / 2));
}

TEST(ReverseSamples, HaveTheLawOfForwardRuns) {
  const Options sir = {{"beta", "0.3"}, {"gamma", "0.4"}};
  const Options rates = with(sir, {{"time", "continuous"}});
  const Options threshold = {{"model", "linear-threshold"}};
  const std::vector<Options> cases = {
      {{"model", "cascade"}},
      {{"model", "cascade"}, {"directed", "true"}, {"beta", "column:weight"}},
      {{"model", "cascade"}, {"infectivity", "uniform:0.1,0.9"}, {"immune", "nodes:c"}},
      {{"model", "cascade"}, {"beta", "1"}, {"until", "1"}},
      {{"beta", "0.2"}, {"infectious_period", "fixed:3"}, {"weight", "weight"}},
      {{"beta", "0.2"}, {"infectious_period", "gamma:shape=0.5,mean=3"}},
      {{"model", "si"}, {"beta", "0.3"}, {"until", "3"}, {"immune", "nodes:e"}},
      {{"model", "si"}, {"beta", "column:weight"}, {"immune", "nodes:b,d,e"}},
      with(sir, {{"gamma", "uniform:0.1,0.9"}, {"susceptibility", "uniform:0,2"}}),
      with(sir, {{"until", "2"}, {"directed", "true"}}),
      with(sir, {{"model", "seir"}, {"sigma", "0.5"}, {"immune", "nodes:c"}}),
      with(rates, {{"weight", "weight"}, {"beta", "1"}}),
      with(rates, {{"until", "1.5"}}),
      {{"time", "continuous"}, {"beta", "0.3"}, {"infectious_period", "fixed:1.5"}},
      {{"time", "continuous"}, {"beta", "0.3"}, {"infectious_period", "lognormal:mean=2,sd=3"}},
      with(threshold, {{"immune", "nodes:c"}}),
      with(threshold, {{"until", "1"}}),
      with(threshold, {{"weight", "weight"}}),
      with(threshold, {{"weight", "weight"}, {"directed", "true"}}),
  };
  for (const Options& options : cases) {
    SCOPED_TRACE(::testing::PrintToString(options));
    expect_same_reach_both_ways(options);
  }
}

TEST(Coverage, NoChoiceBeatsItsBoundWithOrWithoutSettledNodes) {
  const TinyNetwork tiny(8, false, 1);
  Control control;
  Job job(tiny.options({}), control);
  const Network network = load_network(job);
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    Random random(seed, "sets");
    SampleSets samples(8);
    std::vector<unsigned> masks;
    while (masks.size() < 30) {
      const unsigned mask = (random.below(256) & random.below(256)) | 1U << random.below(8);
      masks.push_back(mask);
      if (std::has_single_bit(mask)) {
        ++samples.alone[std::countr_zero(mask)];
        continue;
      }
      for (unsigned left = mask; left != 0; left &= left - 1)
        samples.sets.ends.push_back(std::countr_zero(left));
      samples.sets.offsets.push_back(static_cast<ArcId>(samples.sets.ends.size()));
    }
    const auto met_by = [&](unsigned set) {
      return std::ranges::count_if(masks, [&](unsigned mask) { return (mask & set) != 0; });
    };
    if (seed % 2 == 1) samples.settle(random.below(8));
    const Cover cover =
        cover_greedily(samples, std::vector<NodeId>{0, 1, 2, 3, 4, 5, 6, 7}, 3, network, control);
    unsigned chosen = 0;
    for (const NodeId node : cover.nodes) chosen |= 1U << node;
    EXPECT_EQ(std::popcount(chosen), 3);
    EXPECT_EQ(cover.met, met_by(chosen));
    for (const unsigned set : tiny.sets_of(3)) EXPECT_LE(met_by(set), cover.most + 1e-9);
  }
}

TEST(Influence, TakesOneStartInEachLargePartWhenOutbreaksAreHuge) {
  std::string rows;
  for (const int leaves : {3000, 2000, 1000, 500, 100}) {
    for (int leaf = 1; leaf < leaves; ++leaf)
      rows += fmt::format("hub{0} leaf{0}_{1}\n", leaves, leaf);
  }
  const Output output = decide("influence", {{"network", file_with(rows)},
                                             {"model", "cascade"},
                                             {"beta", "1"},
                                             {"budget", "4"},
                                             {"epsilon", "0.07"}});
  EXPECT_THAT(output.summary["nodes"].get<std::vector<std::string>>(),
              ElementsAre("hub3000", "hub2000", "hub1000", "hub500"));
  EXPECT_EQ(output.summary["ever_infected"]["mean"], 6500);
  EXPECT_GE(output.summary["guarantee"]["best_at_most"], 6500);
}

TEST(Influence, CanChooseEveryNodeButTheImmune) {
  const Output output = decide("influence", {{"network", file_with("a b\nb c\n")},
                                             {"model", "cascade"},
                                             {"immune", "nodes:b"},
                                             {"budget", "2"}});
  EXPECT_THAT(output.summary["nodes"].get<std::vector<std::string>>(),
              ::testing::UnorderedElementsAre("a", "c"));
  EXPECT_EQ(output.summary["guarantee"]["ratio"], 1);
}

TEST(Influence, RefusesWhatItCannotGuarantee) {
  const auto refused = [](const Options& options) {
    return refusal([&] {
      decide("influence", with({{"network", "complete:n=5"}, {"budget", "1"}}, options));
    });
  };
  const Options seir = {{"model", "seir"}, {"beta", "0.1"}, {"gamma", "0.1"}, {"sigma", "0.1"}};
  EXPECT_THAT(refused({{"model", "sis"}, {"beta", "0.1"}, {"gamma", "0.1"}}),
              HasSubstr("come back"));
  EXPECT_THAT(refused({{"model", "rumor"}, {"beta", "0.1"}}), HasSubstr("one way only"));
  EXPECT_THAT(refused({{"model", "bitstring"}, {"set", "threshold=12"}}),
              HasSubstr("influence can't serve the model bitstring"));
  EXPECT_THAT(refused({{"model", "linear-threshold"}, {"set", "threshold=0.3"}}),
              HasSubstr("uniformly"));
  EXPECT_THAT(refused(with(seir, {{"until", "5"}})), HasSubstr("--until"));
  EXPECT_THAT(refused(with(seir, {{"sigma", "0"}})), HasSubstr("becomes infectious"));
  EXPECT_THAT(refused(with(seir, {{"immune", "random:1"}})), HasSubstr("who is immune"));
  EXPECT_THAT(refused(with(seir, {{"budget", "0"}})), HasSubstr("at least 1"));
  EXPECT_THAT(refused(with(seir, {{"budget", "6"}})), HasSubstr("5 nodes"));
  EXPECT_THAT(refused(with(seir, {{"epsilon", "0"}})), HasSubstr("--epsilon"));
  const std::string vaccine = file_with(
      "states = ['S', 'I', 'R']\nreactions = ['S + I -> I + I : 0.1', 'I -> R : 0.1', 'S -> R : "
      "0.1']\n",
      "vaccine.toml");
  EXPECT_THAT(refused({{"model", vaccine}}), HasSubstr("unaided"));
}

}  // namespace
}  // namespace netspread::test
