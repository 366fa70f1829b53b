#include "events/setting.hpp"

namespace netspread::test {
namespace {

using ::testing::ElementsAre;

std::string fixed_law(double length) {
  return fmt::format("fixed:{:.15g}", length);
}

/// SIS in which each attempt and each recovery falls on a beat, after a first wait.
Json infected_after_beats(double beat, const std::string& wait) {
  const std::string model = file_with(fmt::format(
      "states = ['S', 'E', 'I']\nstart = 'E'\ninfected = ['E', 'I']\n"
      "reactions = ['S + I -> I + I : beta', 'E -> I : after {}', 'I -> S : after {}']\n",
      wait, fixed_law(3 * beat)));
  const Options options = {{"network", "regular:n=40,degree=4"},
                           {"model", model},
                           {"gamma", ""},
                           {"beta", "0.4"},
                           {"infect", "top:1"},
                           {"runs", "200"},
                           {"transmission_delay", fixed_law(beat)},
                           {"until", fmt::format("{:.15g}", 20.5 * beat)}};
  return simulate_rates("", options).summary["final"]["I"];
}

TEST(FixedClock, TheUnitOfTimeChangesNothing) {
  const Json whole = infected_after_beats(1, "fixed:1");
  for (const double beat : {0.1, 0.7, 1.0 / 3, 1.0 / 365, 1.1e-6}) {
    EXPECT_TRUE(same_mean(infected_after_beats(beat, fixed_law(beat)), whole)) << beat;
    // The same number of beats, from a time that is no round number.
    const std::string wait = fmt::format("uniform:0,{}", beat);
    EXPECT_TRUE(same_mean(infected_after_beats(beat, wait), whole)) << beat;
  }
}

TEST(FixedClock, DecimalSumsMeetTheGridAndTheEnd) {
  const Options tenths = {{"gamma", ""}, {"runs", "1"}, {"every", "0.1"}};
  const Output path = simulate_rates(
      "a b\nb c\nc d\nd e\n",
      with(tenths, {{"infectious_period", "fixed:0.3"}, {"transmission_delay", "fixed:0.1"}}));
  EXPECT_THAT(curve(path, "I"), ElementsAre(1, 2, 3, 3, 3, 2, 1, 0));
  const Output sojourns =
      simulate_rates("a b\n", with(tenths, {{"model", "seir"},
                                            {"beta", "0"},
                                            {"infect", "nodes:a,state=E"},
                                            {"until", "0.3"},
                                            {"latent_period", "fixed:0.1"},
                                            {"infectious_period", "fixed:0.2"}}));
  EXPECT_THAT(curve(sojourns, "R"), ElementsAre(0, 0, 0, 1));
}

TEST(FixedClock, DecimalSumsMeetSwitchesAndContacts) {
  std::string induced = "time,source,target\n";
  for (int node = 1; node < 20; ++node)
    induced += fmt::format("{},{},{}\n", 20 * node, node - 1, node);
  const Options options = with(
      no_recovery, {{"transmission_delay", "fixed:0.1"}, {"infect", "nodes:0"}, {"runs", "1"}});
  const Options stopped = with(options, {{"intervene", "scale:beta=0,at=0.8"}});
  EXPECT_EQ(mean_of(simulate_rates(induced, stopped), "ever_infected"), 8);
  const Options timed = with(options, {{"temporal", "once:resolution=20,start=0,unit=200"}});
  EXPECT_EQ(mean_of(simulate_rates(induced, timed), "ever_infected"), 20);
}

}  // namespace
}  // namespace netspread::test
