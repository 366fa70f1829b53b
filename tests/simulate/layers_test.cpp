// Lanes counts each layer's neighbours where that is quicker than skipping through the arcs.
#include "support/simulation.hpp"

namespace netspread::test {
namespace {

/// Many hubs, each with cases for neighbours: two at home, three at work, and one in both.
std::string hubs_in_two_layers(std::string& cases) {
  std::string rows = "source,target,layer\n";
  for (int hub = 0; hub < 10; ++hub) {
    for (int leaf = 0; leaf < 6; ++leaf) {
      if (leaf <= 2) rows += fmt::format("h{0},c{0}_{1},home\n", hub, leaf);
      if (leaf >= 2) rows += fmt::format("h{0},c{0}_{1},work\n", hub, leaf);
      cases += fmt::format("{}c{}_{}", cases.empty() ? "nodes:" : ",", hub, leaf);
    }
  }
  return rows;
}

double binomial_chance(int tries, int successes, double chance) {
  double ways = 1;
  for (int i = 0; i < successes; ++i) ways *= (tries - i) / (i + 1.0);
  return ways * std::pow(chance, successes) * std::pow(1 - chance, tries - successes);
}

TEST(Layers, GetTheCreditOfASuccessThatIsPickedUniformly) {
  std::string cases;
  const std::string network = file_with(hubs_in_two_layers(cases), "layers.csv");
  for (const auto& [home, work] : {std::pair(0.6, 0.2), {0.3, 0.3}, {1.0, 0.1}, {0.0, 0.5}}) {
    double by_home = 0;
    for (int own = 1; own <= 3; ++own) {
      for (int other = 0; other <= 4; ++other)
        by_home +=
            binomial_chance(3, own, home) * binomial_chance(4, other, work) * own / (own + other);
    }
    const double any = 1 - binomial_chance(3, 0, home) * binomial_chance(4, 0, work);
    const Options options = {
        {"network", network}, {"layer", "layer"},
        {"model", "si"},      {"infect", cases},
        {"until", "1"},       {"beta", fmt::format("by:layer,home={},work={}", home, work)},
        {"engine", "lanes"},  {"runs", "25600"}};
    const Json layers = run("simulate", options).summary["layers"];
    EXPECT_TRUE(
        near_chance(layers["home"]["infections"]["mean"].get<double>() / 10, by_home, 256000));
    EXPECT_TRUE(near_chance(layers["work"]["infections"]["mean"].get<double>() / 10, any - by_home,
                            256000));
  }
}

TEST(Layers, HaveOneLawOnLanesAndFrontier) {
  const std::vector<Options> cases = {
      {},
      {{"beta", "by:layer,home=0.3,rest=0.03"}, {"susceptibility", "uniform:0.5,1.5"}},
      {{"intervene", "scale:beta=0.2,layer=school,from=3,to=9"},
       {"intervene", "isolate:random:20%,from=5,to=7"}},
      {{"split", "side:a=0.5,b=0.5"}, {"intervene", "scale:infectivity=0.2,in=side:a,at=4"}}};
  for (const Options& own : cases) {
    const Options options = with({{"network", "town:n=300,seed=1"},
                                  {"beta", "0.08"},
                                  {"gamma", "0.3"},
                                  {"infect", "random:20"},
                                  {"until", "12"},
                                  {"runs", "2048"}},
                                 own);
    const Json one = run("simulate", with(options, {{"engine", "lanes"}})).summary;
    const Json other = run("simulate", with(options, {{"engine", "frontier"}})).summary;
    double credited = 20;
    for (const auto& layer : one["layers"].items()) {
      EXPECT_TRUE(
          same_mean(layer.value()["infections"], other["layers"][layer.key()]["infections"]));
      credited += layer.value()["infections"]["mean"].get<double>();
    }
    EXPECT_NEAR(credited, one["ever_infected"]["mean"].get<double>(), 1e-9);
  }
}

}  // namespace
}  // namespace netspread::test
