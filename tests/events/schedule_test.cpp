#include "events/setting.hpp"
#include "model/temporal_network.hpp"

namespace netspread::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

Output on_contacts(const std::string& rows, const Options& options) {
  return simulate_rates("time,source,target\n" + rows, with(no_recovery, options));
}

TEST(TemporalNetwork, InfectionFollowsTheOrderOfContacts) {
  for (const Options& certain :
       std::vector<Options>{{{"time", "discrete"}}, {{"beta", "1e9"}}, {{"beta", "1e300"}}}) {
    const Options options = with(certain, {{"temporal", "once:resolution=1"}, {"runs", "100"}});
    EXPECT_EQ(mean_of(on_contacts("1,b,c\n2,a,b\n", options), "ever_infected"), 2);
    EXPECT_EQ(mean_of(on_contacts("2,b,c\n1,a,b\n", options), "ever_infected"), 3);
    const Options repeated = with(options, {{"temporal", "repeat:resolution=1,period=5"}});
    const Output output = on_contacts("1,b,c\n2,a,b\n", repeated);
    EXPECT_EQ(mean_of(output, "ever_infected"), 3);
    EXPECT_NEAR(mean_of(output, "end_time"), certain.contains("time") ? 6 : 5, 1e-6);
  }
}

TEST(TemporalNetwork, WithoutTheOptionContactsAreSummedWithANote) {
  const Output output = on_contacts("1,b,c\n2,a,b\n", {{"runs", "10"}});
  EXPECT_EQ(mean_of(output, "ever_infected"), 3);
  EXPECT_THAT(notes_of(output), HasSubstr("--temporal"));
}

TEST(TemporalNetwork, APartOfAStepIsThatShareOfAContact) {
  const Options options = {{"temporal", "once:resolution=20,unit=60"}, {"beta", "0.5"}};
  const std::string rows = "0,a,b\n0,b,a\n40,a,b\n50,a,b\n";  // 50 seconds in all
  EXPECT_TRUE(risk_is(on_contacts(rows, options), "b", 1 - std::exp(-0.5 * 5 / 6)));
  EXPECT_TRUE(risk_is(on_contacts(rows, with(options, {{"time", "discrete"}})), "b",
                      1 - std::pow(0.5, 5.0 / 6)));
}

TEST(TemporalNetwork, DecimalTimesDoNotSpillIntoTheNextStep) {
  const Output output = on_contacts(
      "0.2,a,b\n0.2,b,c\n",
      {{"temporal", "once:resolution=0.1,unit=0.1,start=0"}, {"time", "discrete"}, {"runs", "1"}});
  EXPECT_EQ(mean_of(output, "ever_infected"), 2);
  EXPECT_EQ(mean_of(output, "end_time"), 3);
}

TEST(TemporalNetwork, ArcsKeepTheirDirectionAndNodesTheirContacts) {
  const Options options = {{"temporal", "once:resolution=1"}, {"beta", "1e9"}, {"runs", "1"}};
  const std::string rows = "0,x,y\n1,b,a\n2,a,c\n3,c,c\n3,c,d\n";
  const Output directed = on_contacts(rows, with(options, {{"directed", "true"}}));
  EXPECT_EQ(mean_of(directed, "ever_infected"), 3);
  EXPECT_EQ(node_value(directed, "b"), 0);
  const Output largest = on_contacts(rows, with(options, {{"largest_component", "true"}}));
  EXPECT_EQ(mean_of(largest, "ever_infected"), 4);
  EXPECT_THAT(notes_of(largest), HasSubstr("time 0 is the first contact, at 1"));
  EXPECT_THAT(notes_of(largest), Not(HasSubstr("ignored")));
}

TEST(TemporalNetwork, ADelayedAttemptNeedsAContactAtThatMoment) {
  const Options options = {
      {"temporal", "once:resolution=1,start=0"}, {"transmission_delay", "fixed:2"}, {"runs", "1"}};
  EXPECT_EQ(mean_of(on_contacts("3,a,b\n", options), "ever_infected"), 1);
  EXPECT_EQ(mean_of(on_contacts("3.5,a,b\n", options), "end_time"), 4);
}

TEST(TemporalNetwork, AModelThatCanGoOnStopsWithTheContacts) {
  const Output output = on_contacts(
      "0,a,b\n700,a,b\n",
      {{"temporal", "once:resolution=20"}, {"model", "sis"}, {"gamma", "0.1"}, {"runs", "1"}});
  EXPECT_EQ(output.summary["until"], 720);
}

TEST(TemporalNetwork, BothKindsOfTimeAgreeOnAHospitalWard) {
  SKIP_WITHOUT_DATA();
  // A step is 20 seconds, in which the chance is 1 - exp(-rate).
  const Options ward = {{"network", data_file("hospital_lyon_contacts.dat.gz")},
                        {"columns", "time,source,target"},
                        {"temporal", "once:resolution=20,unit=20"},
                        {"infect", "top:3"},
                        {"beta", "0.002"},
                        {"gamma", "0.0002"},
                        {"until", "9000"},
                        {"runs", "150"}};
  const Output continuous = simulate_rates("", ward);
  const Output discrete = simulate_rates("", with(ward, {{"time", "discrete"}}));
  EXPECT_GT(mean_of(continuous, "ever_infected"), 5);
  EXPECT_TRUE(same_mean(continuous.summary["ever_infected"], discrete.summary["ever_infected"]));
}

TEST(TemporalNetwork, RefusesWhatItCannotMean) {
  const std::string timed = "time,source,target\n1,a,b\n9,a,b\n";
  const std::tuple<std::string, const char*, const char*> cases[] = {
      {"a b\n", "once:resolution=1", "--columns time,source,target"},
      {timed, "once", "resolution=20"},
      {timed, "yes", "write it like"},
      {timed, "once:resolution=0", "above 0"},
      {timed, "once:resolution=1,period=20", "'period' has no meaning"},
      {timed, "repeat:resolution=1,period=5", "at least"},
      {timed, "once:resolution=1,start=10", "start earlier"},
      {"time,source,target\nmonday,a,b\n", "once:resolution=1", "plain numbers"},
      {timed + ",a,c\n", "once:resolution=1", "'a' and 'c' has no time"},
      {"time,source,target,duration\n1,a,b,-2\n", "once", "negative"},
      {"time,source,target,duration\n1,a,b,0\n", "once", "no contact lasts"}};
  for (const auto& [rows, spec, message] : cases) {
    EXPECT_THAT(refused_rates(rows, {{"temporal", spec}}), HasSubstr(message));
  }
  const Options once = {{"temporal", "once:resolution=1"}};
  EXPECT_THAT(refused_rates(timed, with(once, {{"weight", "count"}})), HasSubstr("--weight"));
  EXPECT_THAT(refused_rates(timed, {{"temporal", "repeat:resolution=1,start=random"},
                                    {"time", "discrete"},
                                    {"engine", "lanes"}}),
              HasSubstr("lanes can't serve --temporal with start=random"));
}

TEST(TemporalNetwork, AnEarlyStartIsWaitedOutOnlyOnce) {
  const Options options = with(no_recovery, {{"temporal", "repeat:resolution=10,start=0"},
                                             {"beta", "0.01"},
                                             {"until", "220"},
                                             {"runs", "4000"}});
  const std::string transition = "time,source,target\n100,a,b\n";
  EXPECT_TRUE(risk_is(simulate_rates(transition, options), "b", 1 - std::exp(-1.2)));
  EXPECT_TRUE(risk_is(simulate_rates(transition, with(options, {{"time", "discrete"}})), "b",
                      1 - std::pow(0.99, 120)));
  const Options spaced = with(options, {{"temporal", "repeat:resolution=10,start=0,period=50"}});
  EXPECT_TRUE(risk_is(simulate_rates(transition, spaced), "b", 1 - std::exp(-0.3)));
}

}  // namespace
}  // namespace netspread::test
