// The installed interface for stepping.
#include "netspread/netspread.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

Edges path_of_four() {
  Edges path{4, {0, 1, 2}, {1, 2, 3}};
  path.edge_columns["open"] = {1, 1, 0};
  path.node_columns["side"] = {"a", "a", "b", "b"};
  return path;
}

TEST(Simulation, IsSteeredAndCopiedOnANetworkFromArrays) {
  for (const char* engine : {"lanes", "frontier"}) {
    Simulation runs(path_of_four(), {{"model", "si"},
                                     {"beta", "1"},
                                     {"infect", "nodes:0"},
                                     {"runs", "2"},
                                     {"engine", engine},
                                     {"group_by", "side"},
                                     {"policy", "{ status.away.contacts = 0 }"},
                                     {"log_runs", "all"}});
    EXPECT_THAT(runs.labels(), ElementsAre("0", "1", "2", "3"));
    runs.advance(1);
    Simulation stopped = runs.copy();
    stopped.set({{"beta", "0"}});
    runs.give("away", std::vector<std::uint8_t>{0, 1, 0, 0, 0, 0, 0, 0}, 2);
    runs.advance_to(3);
    stopped.advance_to(3);
    EXPECT_THAT(runs.counts("I"), ElementsAre(2, 4));
    EXPECT_THAT(stopped.counts("I"), ElementsAre(2, 2));
    runs.move(std::vector<std::uint8_t>{1, 0, 0, 0}, "S");
    EXPECT_THAT(runs.is_in("I"), ElementsAre(0, 1, 0, 0, 0, 1, 1, 1));
    runs.advance(1);
    EXPECT_EQ(runs.time(), 4);
    EXPECT_THAT(runs.result().numbers("runs", "entered_I"), ElementsAre(4, 5));
    EXPECT_EQ(runs.result().number("/groups/b/final/I/mean"), 1.5);
    EXPECT_THAT(refusal([&] { runs.lift("away", std::vector<std::uint8_t>(3)); }),
                HasSubstr("this one has 3"));
  }
}

TEST(Simulation, CopiesWhatIsPendingInContinuousTime) {
  Simulation runs({{"network", "barabasi-albert:n=400,m=3"},
                   {"model", "sis"},
                   {"time", "continuous"},
                   {"beta", "0.3"},
                   {"infectious_period", "fixed:2"},
                   {"infect", "random:100"},
                   {"runs", "5"},
                   {"seed", "1"}});
  runs.advance(1);
  Simulation same = runs.copy(), other = runs.copy(2);
  for (Simulation* each : {&runs, &same, &other}) {
    each->move(each->is_in("S"), "I");
    each->advance(4);
  }
  EXPECT_EQ(same.result().json(), runs.result().json());
  EXPECT_NE(other.is_in("I"), runs.is_in("I"));
}

TEST(Library, RunsAnyCommandOnANetworkFromArrays) {
  const Options options = {{"model", "si"}, {"beta", "column:open"}, {"infect", "nodes:0"}};
  EXPECT_EQ(netspread::run("simulate", path_of_four(), options).number("/ever_infected/mean"), 3);
  EXPECT_THAT(refusal([&] {
                netspread::run("info", Edges{2, {0}, {2}}, {});
              }),
              HasSubstr("has the node 2"));
  EXPECT_THAT(refusal([&] {
                netspread::run("info", Edges{2, {0}, {}}, {});
              }),
              HasSubstr("'targets'"));
}

}  // namespace
}  // namespace netspread::test
