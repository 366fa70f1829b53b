#include "study/study_run.hpp"

#include <fstream>

#include "base/packing.hpp"
#include "base/random.hpp"
#include "base/version.hpp"
#include "support/support.hpp"

namespace netspread::test {
namespace {

namespace fs = std::filesystem;
using ::testing::HasSubstr;
using FolderBytes = std::map<std::string, std::string>;

const char* const base_scenario =
    "network = 'barabasi-albert:n=40,m=2'\nsplit = 'g:A=0.5,B=0.5'\ngroup_by = 'g'\nseed = 3\n";

FolderBytes bytes_in(const fs::path& folder) {
  FolderBytes files;
  for (const fs::path& file : fs::directory_iterator(folder)) {
    files[file.filename()] = content_of(file);
  }
  return files;
}

Scenario scenario_with(const std::string& more) {
  return parse_scenario(base_scenario + more, {});
}

FolderBytes done_alone(const std::string& more) {
  Control control;
  const fs::path folder = scratch_path("alone");
  StudyRun(scenario_with(more), folder, control).finish();
  return bytes_in(folder);
}

/// Plays a crew whose replies come in any order, for at most so many. Returns how many there were.
int play_crew(StudyRun& study, std::size_t workers, Random& random, int most_replies) {
  Worker worker(study.brief());
  const Control control;
  std::vector<std::pair<StudyRun::Ticket, std::string>> out;
  for (int replies = 0; replies < most_replies; ++replies) {
    while (out.size() < workers) {
      auto next = study.next_task();
      if (!next) break;
      out.push_back(std::move(*next));
    }
    if (out.empty()) return replies;
    random.shuffle(out);
    study.accept(out.back().first, worker.work(out.back().second, 1, control));
    out.pop_back();
  }
  return most_replies;
}

/// Stops after every few replies, and goes on with a crew of another size. With no time to spare,
/// each reply is a single batch.
FolderBytes done_in_fits(const std::string& more, int replies_per_start) {
  Control control;
  const fs::path folder = scratch_path("fits");
  Random random(1, "crew");
  for (int starts = 1; starts < 500; ++starts) {
    const std::size_t workers = 1 + random.below(5);
    StudyRun study(scenario_with(more), folder, control, {workers, 1, true, 0});
    EXPECT_EQ(study.head_start().empty(), starts == 1);
    if (play_crew(study, workers, random, replies_per_start) == replies_per_start) continue;
    study.finish();
    EXPECT_GT(starts, 1);
    break;
  }
  return bytes_in(folder);
}

class SplitEnsemble : public ::testing::TestWithParam<const char*> {};

TEST_P(SplitEnsemble, GivesTheSameBytesHoweverItIsSharedOutAndStopped) {
  const FolderBytes expected = done_alone(GetParam());
  ASSERT_TRUE(expected.contains("series.csv"));
  EXPECT_TRUE(done_in_fits(GetParam(), 5) == expected);
}

INSTANTIATE_TEST_SUITE_P(
    Engines, SplitEnsemble,
    ::testing::Values("beta = 0.2\ngamma = 0.3\nruns = 2100\nengine = 'lanes'",
                      "model = 'sis'\nbeta = 0.2\ngamma = 0.3\nuntil = 9\nruns = 41",
                      "time = 'continuous'\nbeta = 0.4\ngamma = 0.3\nruns = 31\nlog_runs = 12\n"
                      "intervene = 'immunize:random:5,at=1'",
                      "time = 'continuous'\nmodel = 'sis'\nbeta = 0.1\ngamma = 0.5\nuntil = 9\n"
                      "quasi_stationary = true\nruns = 21",
                      "model = 'linear-threshold'\nruns = 1300\nengine = 'lanes'",
                      "model = 'bitstring'\nset = 'threshold=14'\nuntil = 9\nruns = 21",
                      "gamma = 0.3\nruns = 600\nengine = 'lanes'\nkeep = ['series', 'runs']\n"
                      "[sweep]\nbeta = [0.1, 0.2, 0.4]\ninfect = ['top:1', 'random:2']"));

TEST(StudyRun, OneMachineSavesALongEnsembleAsItGoes) {
  const std::string more = "beta = 0.2\ngamma = 0.3\nruns = 40\nengine = 'frontier'\nthreads = 1\n";
  for (const std::string& study : {more, more + "[sweep]\nuntil = [3, 4]"}) {
    Control control;
    const fs::path folder = scratch_path("slices");
    StudyRun(scenario_with(study), folder, control, {.seconds = 0}).finish();
    EXPECT_TRUE(bytes_in(folder) == done_alone(study));
  }
}

const char* const six_points =
    "gamma = 0.3\nruns = 1\n[sweep]\nbeta = {from = 0.1, to = 0.6, steps = 6}";

TEST(StudyRun, GoesOnFromAJournalThatIsCutOrDamagedAnywhere) {
  const FolderBytes expected = done_alone(six_points);
  Control control;
  const fs::path stopped = scratch_path("stopped");
  {
    StudyRun study(scenario_with(six_points), stopped, control, {1, 1, true});
    Random random(1, "crew");
    play_crew(study, 1, random, 100);
  }
  const std::string journal = content_of(stopped / progress_name);
  for (std::size_t at = 0; at < journal.size(); at += journal.size() / 11) {
    std::string damaged = journal;
    damaged[at] ^= 4;
    for (const std::string& left : {journal.substr(0, at) + std::string(at % 2 * 50, 0), damaged}) {
      const fs::path folder = scratch_path("torn");
      fs::copy(stopped, folder);
      std::ofstream(folder / progress_name, std::ios::binary) << left;
      StudyRun(scenario_with(six_points), folder, control).finish();
      EXPECT_TRUE(bytes_in(folder) == expected) << at;
    }
  }
}

/// Begins a study, and gives its journal as another release would have left it.
std::string stopped_by(const fs::path& folder, const std::string& maker, int format) {
  Control control;
  {
    StudyRun study(scenario_with(six_points), folder, control, {1, 1, true});
    Random random(1, "crew");
    play_crew(study, 1, random, 1);
  }
  FrameFile file(folder / progress_name);
  const JournalTitle title{maker, format, read_title(*file.read_next())->study};
  JournalEntry entry = read_entry(*file.read_next());
  Sheet& sheet = entry.result->sheets[0];
  sheet = {sheet.name, {"bygone", "runs"}};
  for (const char* cell : {"7", "1"}) sheet.cells.push_back(cell);
  return FrameFile::frame(title_record(title)) + FrameFile::frame(entry_record(entry));
}

TEST(StudyRun, KeepsAnotherVersionsPointsWhateverTheirColumns) {
  Control control;
  const fs::path folder = scratch_path("older");
  const std::string older = stopped_by(folder, "0.0.1", journal_format);
  std::ofstream(folder / progress_name, std::ios::binary) << older;
  {
    StudyRun study(scenario_with(six_points), folder, control, {1, 1, true});
    EXPECT_EQ(content_of(folder / progress_name), older);
    Random random(1, "crew");
    play_crew(study, 1, random, 1);
  }
  const Output output = StudyRun(scenario_with(six_points), folder, control).finish();
  EXPECT_EQ(output.summary["points_by_version"], (Json{{"0.0.1", 1}, {version(), 5}}));
  const std::string table = content_of(folder / "sweep.csv");
  EXPECT_THAT(table, ::testing::StartsWith("beta,bygone,runs,"));
  EXPECT_THAT(table, ::testing::ContainsRegex("netspread_version\n0.1,7,1,+0.0.1\n0.2,,1,"));
}

TEST(StudyRun, RefusesALaterJournalAndAWorkerOfAnotherVersion) {
  Control control;
  const fs::path folder = scratch_path("later");
  const std::string later = stopped_by(folder, "99.0.0", journal_format + 1);
  std::ofstream(folder / progress_name, std::ios::binary) << later;
  EXPECT_THAT(refusal([&] { const StudyRun study(scenario_with(six_points), folder, control); }),
              HasSubstr("work of netspread 99.0.0"));
  EXPECT_EQ(content_of(folder / progress_name), later);
  EXPECT_THAT(refusal([] { const Worker worker(pack(std::string("0.0.1"))); }),
              HasSubstr("install the same"));
}

TEST(StudyRun, APointThatTakesItsWorkerDownCostsNoOtherAndIsTriedAgain) {
  const std::string more = "gamma = 0.3\nruns = 1\n[sweep]\nbeta = {from = 0, to = 1, steps = 41}";
  Control control;
  const fs::path folder = scratch_path("lost");
  {
    StudyRun study(scenario_with(more), folder, control, {1, 4, true});
    while (const auto next = study.next_task()) {
      if (std::ranges::count(unpack<Task>(next->second).points, 2U) > 0) {
        study.lose(next->first, "its worker died");
      } else {
        study.accept(next->first, study.worker().work(next->second, 1, control));
      }
    }
    const Output output = study.finish();
    EXPECT_EQ(output.summary["failed"], 1);
    EXPECT_EQ(output.summary["warnings"][0], "the point beta = 0.05 failed: its worker died");
  }
  StudyRun again(scenario_with(more), folder, control);
  EXPECT_EQ(again.head_start(), "Went on from 40 of 41 points.\n");
  again.finish();
  EXPECT_TRUE(bytes_in(folder) == done_alone(more));
}

TEST(StudyRun, CutsSmallerRangesOnceTheCrewGrows) {
  const auto tasks_for = [](std::size_t workers) {
    Control control;
    StudyRun study(scenario_with("beta = 0.2\ngamma = 0.3"), std::nullopt, control, {1, 1, true});
    study.set_workers(workers);
    int tasks = 0;
    while (study.next_task()) ++tasks;
    return tasks;
  };
  EXPECT_GT(tasks_for(12), 2 * 12);
  EXPECT_LT(tasks_for(0), 12);
}

TEST(StudyRun, RefusesAnInputThatChangesOnTheWay) {
  const std::string list = file_with("1\n", "starts.txt");
  Control control;
  StudyRun study(scenario_with("infect = 'file:" + list + "'\n" + six_points), std::nullopt,
                 control, {1, 1, true});
  Random random(1, "crew");
  play_crew(study, 1, random, 1);
  std::ofstream(list) << "2\n";
  EXPECT_THAT(refusal([&] { study.finish(); }), HasSubstr("has changed since the study began"));
}

TEST(StudyRun, DrawsCurvesAHeatMapOrBarsAsTheAxesSuit) {
  const auto first_chart = [](const std::string& axes) {
    Control control;
    const std::string more =
        "beta = 1\ngamma = 1\nruns = 1\nmodel = 'sir'\ninfect = 'top:1'\n"
        "plot = 'network_nodes'\nnetwork = 'complete:n={n}'\n[sweep]\n" +
        axes;
    return StudyRun(parse_scenario(more, {}), std::nullopt, control).finish().charts.at(0);
  };
  const Chart curves = first_chart("n = [6, 2, 4]\nuntil = [1, 2]\nseed = {from = 1, to = 5}");
  ASSERT_EQ(curves.traces.size(), 2U);
  EXPECT_EQ(curves.traces[1].name, "until 2");
  EXPECT_EQ(curves.traces[1].x, (Numbers{2, 4, 6}));
  EXPECT_EQ(curves.traces[1].y, (Numbers{2, 4, 6}));

  const Chart heat = first_chart("n = {from = 2, to = 10}\nuntil = {from = 1, to = 10}");
  ASSERT_EQ(heat.cells.size(), 90U);
  EXPECT_EQ(heat.y.label, "n");
  EXPECT_EQ(heat.cells[3 * 10 + 7], 5);

  const Chart bars =
      first_chart("n = [2]\nsize = [{name = 'two'}, {name = 'nine', network = 'complete:n=9'}]");
  EXPECT_EQ(bars.y.names, (std::vector<std::string>{"two", "nine"}));
  EXPECT_EQ(bars.traces[0].x, (Numbers{2, 9}));
  EXPECT_EQ(bars.traces[0].y, (Numbers{0, 1}));
}

}  // namespace
}  // namespace netspread::test
