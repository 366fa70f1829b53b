#include "base/dates.hpp"
#include "base/durations.hpp"
#include "formats/reading.hpp"
#include "model/temporal_network.hpp"
#include "network/timed_rows.hpp"

namespace netspread::test {
namespace {

TEST(Dates, AreReadInTheUsualSpellings) {
  for (const char* text :
       {"2024-03-01 09:30:00", "2024-03-01T09:30:00Z", "2024-03-01T10:30:00.000+01:00",
        "2024/3/1 9:30", "1 Mar 2024 9:30 AM", "March 1st, 2024 at 09:30", "01-Mar-24 09:30",
        "Fri, 01 Mar 2024 04:30:00 -0500", "Fri Mar  1 09:30:00 UTC 2024", "20240301T093000Z"}) {
    EXPECT_EQ(to_timestamp(text).value_or(Timestamp()).seconds, 1709285400) << text;
  }
  EXPECT_EQ(format_date(to_timestamp("31.03.2024").value_or(Timestamp()).seconds), "2024-03-31");
  EXPECT_EQ(to_timestamp("12:30 am").value_or(Timestamp()).seconds, 1800);
  for (const char* text :
       {"01/03/2024", "2023-02-29", "25:00", "20190131", "May", "10-1", "10.0.0.1", ""}) {
    EXPECT_FALSE(to_timestamp(text)) << text;
  }
}

TEST(Durations, AreReadInTheUsualSpellings) {
  for (const char* text :
       {"5400s", "90 min", "1.5 hours", "1,5h", "1h30m", "01:30", "0 days 01:30:00", "PT1H30M"}) {
    EXPECT_EQ(to_duration(text), 5400) << text;
  }
  for (const char* text : {"90", "1 month", "P1M", "h", "1:75", "", "-1s"})
    EXPECT_FALSE(to_duration(text)) << text;
  EXPECT_EQ(duration_name(86400), "day");
  EXPECT_EQ(duration_name(1200), "20 minutes");
}

TemporalNetwork played(const std::string& rows, const Playback& playback,
                       const Options& options = {}) {
  Control control;
  Context context(control);
  return {load(rows, options).network, playback, context};
}

constexpr TimeLength one_day{86400, true}, one_minute{60, true};

TEST(Times, DatesAreADayApartHoweverWritten) {
  const Playback daily{.resolution = one_day};
  for (const auto& [first, second] : Cases{{"20190131", "20190201"},
                                           {"2019-01-31", "2019-02-01"},
                                           {"31.01.2019", "01.02.2019"},
                                           {"1/31/2019", "2/1/2019"}}) {
    const auto contacts =
        played(fmt::format("source,target,date\nB,C,{}\nA,B,{}\n", second, first), daily);
    EXPECT_EQ(contacts.length(), 2) << first;
    EXPECT_EQ(contacts.unit_name(), "day");
  }
  const std::string compact = "source,target,date\nA,B,20190131\nB,C,20190201\n";
  const Playback plain{.resolution = TimeLength{1}};
  EXPECT_EQ(played(compact, plain).length(), 2);
  EXPECT_EQ(played(compact, plain, {{"dates", "numbers"}}).length(), 71);
  EXPECT_EQ(
      played(compact, {.resolution = one_day, .start_time = to_timestamp("2019-01-30")}).length(),
      3);
}

TEST(Times, DayAndMonthAreNeverGuessed) {
  const std::string rows = "source,target,date\nA,B,01/03/2024\nB,C,02/03/2024\n";
  const Playback daily{.resolution = one_day};
  EXPECT_THAT(refusal([&] { played(rows, daily); }), HasSubstr("--dates dmy"));
  EXPECT_EQ(played(rows, daily, {{"dates", "dmy"}}).length(), 2);
  EXPECT_EQ(played(rows, daily, {{"dates", "mdy"}}).length(), 32);
}

TEST(Times, ClocksEndsAndDurationsGiveTheSameContacts) {
  for (const char* rows :
       {"source,target,time,duration\na,b,09:55,00:05\nb,c,10:05,5min\n",
        "source,target,start,end\na,b,0955,1000\nb,c,1005,1010\n",
        "source,target,date,time,duration\na,b,2024-02-29,23:55,300s\nb,c,2024-03-01,00:05,300s\n",
        "date,start,end,source,target\n20240301,955,1000,a,b\n20240301,1005,1010,b,c\n"}) {
    EXPECT_DOUBLE_EQ(played(rows, {.unit = one_minute}).length(), 15) << rows;
  }
  const std::string numbers = "start,end,source,target\n0,2,a,b\n3,5,b,c\n7,10,c,d\n";
  EXPECT_EQ(load(numbers).network.timed_rows->durations, (std::vector<double>{2, 2, 3}));
  EXPECT_THAT(refusal([&] { played(numbers, {.unit = one_minute}); }), HasSubstr("file_unit"));
  EXPECT_EQ(played(numbers, {.unit = one_minute, .file_unit = 30}).length(), 5);
}

}  // namespace
}  // namespace netspread::test
