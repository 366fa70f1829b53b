#include "study/study_folder.hpp"

#include <algorithm>

#include "base/random.hpp"
#include "base/version.hpp"
#include "formats/io/byte_stream.hpp"
#include "store/fixed_draws.hpp"

namespace netspread {
namespace {

namespace fs = std::filesystem;

/// The charts change no point's result, so they may be chosen anew while the work is kept.
Study with_plot(Study study, std::vector<std::string> plot) {
  study.plot = std::move(plot);
  return study;
}

std::string study_checksum(const Study& study, const fs::path& folder) {
  return fmt::format("crc32:{:08x}", crc_of(study_text(study, folder)));
}

std::string recorded_study(const Study& study, Record record, const fs::path& folder) {
  record.defaults = study.defaults;
  return study_text(study, folder) + record_text(record, options_of(study.settings), folder);
}

/// For a file that the user has put there since the study began.
void refuse_to_cover(const fs::path& folder, const std::string& name) {
  if (!fs::exists(folder / name) || std::ranges::count(recorded_in(folder).files, name) > 0) return;
  refuse("--out: {} holds a {} that is not part of a result; move it away", folder.string(), name);
}

[[noreturn]] void refuse_other_study(const fs::path& folder) {
  refuse(
      "--out: {} holds a different study, which its scenario.toml describes; choose a new or "
      "empty folder",
      folder.string());
}

}  // namespace

void provide_seed(Study& study, const Memory& memory, const Study& earlier) {
  const bool swept = std::ranges::any_of(
      study.axes, [](const Axis& axis) { return axis.name == "seed" && axis.is_option; });
  if (swept || study.settings.contains("seed")) return;
  const auto seed = earlier.settings.find("seed");
  if (seed != earlier.settings.end()) {
    study.settings["seed"] = seed->second;
    return;
  }
  Options named = study.options_at(0);
  for (const Axis& axis : study.axes) {
    for (const Axis::Case& each : axis.cases) named.merge(options_of(each.changes));
  }
  study.settings["seed"] = {
      seed_of_lists(named, known_options(study), &memory).value_or(std::to_string(fresh_seed()))};
}

StudyFolder::StudyFolder(fs::path path) : path_(std::move(path)), claimed_(path_) {
  finish_replacing(path_);
  had_scenario_ = fs::exists(path_ / "scenario.toml");
}

StudyFolder::~StudyFolder() {
  if (committed_ || (journal_ ? journal_->holds_work() : had_scenario_)) return;
  if (is_half_replaced(path_)) return;
  std::error_code ignored;
  fs::remove(path_ / progress_name, ignored);
  if (!fs::exists(path_ / "summary.json", ignored)) fs::remove(path_ / "scenario.toml", ignored);
}

void StudyFolder::refuse_changed(const std::vector<InputFile>& inputs, Control& control) const {
  for (const InputFile& input : inputs) {
    if (input.path == "-" || checksum_of_file(input.path, control) == input.checksum) continue;
    refuse(
        "--out: {} holds a different study, as {} has changed since; put that back, or choose a "
        "new folder",
        path_.string(), input.path);
  }
}

void StudyFolder::open_journal(const Study& study) {
  journal_.emplace(path_, study_checksum(with_plot(study, {}), path_), study.point_count());
}

void StudyFolder::claim(Study& study, const Memory& memory, Control& control) {
  refuse_output_in(path_, study.options_at(0));
  if (!had_scenario_) {
    provide_seed(study, memory);
    Journal::remove_from(path_);
    const Record record{
        std::string(version()), "", study_checksum(study, path_), {"scenario.toml"}};
    ResultFiles(path_).commit(recorded_study(study, record, path_), control);
    open_journal(study);
    return;
  }
  Scenario stored = read_scenario(path_ / "scenario.toml", {}, control);
  provide_seed(stored.study, memory, study);  // Results that draw nothing record no seed.
  provide_seed(study, memory, stored.study);
  // The recorded checksum still tells what was run if someone has edited the file.
  const std::string checksum = study_checksum(with_plot(study, stored.study.plot), path_);
  const bool same = stored.record.study.empty()
                        ? !study.is_sweep() && study_checksum(stored.study, path_) == checksum
                        : stored.record.study == checksum;
  // A study that was begun goes on by the defaults that it began with.
  if (!stored.record.study.empty() && study.defaults.empty())
    study.defaults = stored.study.defaults;
  if (!same || (!stored.record.study.empty() && study.defaults != stored.study.defaults))
    refuse_other_study(path_);
  refuse_changed(stored.record.inputs, control);
  const auto present = [&](const std::string& name) { return fs::exists(path_ / name); };
  if (study.is_sweep() && !present(std::string(progress_name)) && present("summary.json") &&
      std::ranges::all_of(stored.record.files, present)) {
    if (study.plot == stored.study.plot) return;
    refuse(
        "plot: the study in {} is finished, and its report is final; draw other charts from its "
        "sweep.csv",
        path_.string());
  }
  refuse_edited_files(destination_of(study), control);
  open_journal(study);
  refuse_changed(journal_->inputs(), control);
}

void StudyFolder::commit(ResultFiles& files, const Study& study, const Output& output,
                         bool keep_work, Control& control) {
  files.add(output, control);
  refuse_edited_files(destination_of(study), control);
  for (const std::string& name : files.names()) refuse_to_cover(path_, name);
  Record record = record_of(output, files.names());
  if (study.is_sweep()) record.study = study_checksum(study, path_);
  files.commit(recorded_study(study, record, path_), control);
  committed_ = true;
  if (!keep_work) Journal::remove_from(path_);
}

void copy_sweep(const fs::path& from, const Destination& destination, Control& control) {
  const fs::path& to = destination.folder;
  Scenario stored = read_scenario(from / "scenario.toml", {}, control);
  const ClaimedFolder claimed(to);
  ResultFiles files(to);
  check_result_folder(destination, "run", {}, control);
  for (const std::string& name : stored.record.files) {
    if (name == "scenario.toml") continue;
    Context context(control);
    const std::string plain_name = fs::path(name).filename();
    const OpenedFile source = open_stored(from / plain_name, "out", context);
    OutputFile& copy = files.open(plain_name);
    for (auto block = source.bytes->next(); !block.empty(); block = source.bytes->next()) {
      copy.write(block);
    }
  }
  stored.record.study = study_checksum(stored.study, to);
  files.commit(recorded_study(stored.study, stored.record, to), control);
}

}  // namespace netspread
