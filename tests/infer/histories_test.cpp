#include "support/simulation.hpp"

namespace netspread::test {
namespace {

Output infer_on(const std::string& network, const std::string& rows, const Options& options) {
  return run("infer", with({{"network", network},
                            {"observed", file_with("node,time,state\n" + rows, "rows.csv")}},
                           options));
}

std::string path_of(int nodes) {
  std::string edges;
  for (int node = 1; node < nodes; ++node) edges += fmt::format("{} {}\n", node - 1, node);
  return file_with(edges);
}

std::string all_in(const char* state, int nodes, const char* time) {
  std::string rows;
  for (int node = 0; node < nodes; ++node) rows += fmt::format("{},{},{}\n", node, time, state);
  return rows;
}

// Each case must come one step after its source, so no single node's time can change.
TEST(Histories, CrossBetweenTheRigidHistoriesOfACascade) {
  const Output found = infer_on(path_of(4), all_in("R", 4, "6"), {{"beta", "0.5"}, {"gamma", "1"}});
  ASSERT_TRUE(found.summary["converged"]);
  for (const double chance : found.table("nodes").numbers("p_source"))
    EXPECT_TRUE(near_chance(chance, 0.25, 250));
}

TEST(Histories, FindTheOnlySourceThatReachesAllInTime) {
  const Output found =
      infer_on(path_of(41), all_in("I", 41, "20"), {{"model", "si"}, {"beta", "0.3"}});
  EXPECT_EQ(found.summary["source_set"]["nodes"], Json({"20"}));
  EXPECT_THAT(refusal([] {
                infer_on(path_of(41), all_in("I", 41, "19"), {{"model", "si"}, {"beta", "0.3"}});
              }),
              ::testing::HasSubstr("no history was found in which a contact reaches node"));
}

// By symmetry each is the source equally often, but a chain can hardly go round.
TEST(Histories, ChainsInDifferentRegionsDoNotPassAsConverged) {
  std::string edges;
  for (int node = 0; node < 150; ++node) edges += fmt::format("{} {}\n", node, (node + 1) % 150);
  const Output found =
      infer_on(file_with(edges), all_in("I", 150, "8"),
               {{"model", "si"}, {"time", "continuous"}, {"beta", "8"}, {"infect", "random:1"}});
  const Numbers chances = found.table("nodes").numbers("p_source");
  const double first_half = std::accumulate(chances.begin(), chances.begin() + 75, 0.0);
  EXPECT_TRUE(found.summary["converged"] == false || near_chance(first_half, 0.5, 100));
  EXPECT_EQ(found.summary["converged"] == false, found.text.starts_with("This did not converge"));
}

}  // namespace
}  // namespace netspread::test
