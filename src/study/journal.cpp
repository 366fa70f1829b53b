#include "study/journal.hpp"

#include "base/packing.hpp"
#include "base/version.hpp"
#include "options/paths.hpp"
#include "store/result_folder.hpp"
#include "store/scenario_writer.hpp"

namespace netspread {

namespace fs = std::filesystem;

Journal::Journal(fs::path folder, const std::string& study_checksum, Point points)
    : folder_(std::move(folder)),
      file_(folder_.empty() ? folder_ : folder_ / progress_name),
      unguarded_(!folder_.empty() && !file_.lock()),
      own_title_{std::string(version()), journal_format, study_checksum},
      offsets_(points) {
  replay();
  if (titles_.empty()) append_title();
}

void Journal::replay() {
  for (std::uint64_t offset = 0; const auto record = file_.read_next(); offset = file_.end()) {
    if (const auto title = read_title(*record); title || offset == 0) {
      replay_title(offset, title.value_or(JournalTitle()));
    } else {
      replay_entry(offset, read_entry(*record));
    }
  }
  if (!titles_.empty() && titles_.rbegin()->second != own_title_) outdated_.merge(partial_);
}

void Journal::replay_title(std::uint64_t offset, JournalTitle title) {
  if (title.format > journal_format) {
    refuse("--out: {} holds work of netspread {}, which version {} can't read; upgrade netspread",
           folder_.string(), title.version, version());
  }
  if (title.study != own_title_.study) {
    refuse("--out: {} holds a different study; choose a new or empty folder", folder_.string());
  }
  outdated_.merge(partial_);
  titles_[offset] = std::move(title);
}

void Journal::replay_entry(std::uint64_t offset, const JournalEntry& entry) {
  if (const auto& input = entry.input) {
    checksums_[{absolute_path(folder_, input->path), input->option}] = input->checksum;
  } else if (entry.partial) {
    outdated_.erase(entry.point);
    partial_.insert(entry.point);
  } else if (entry.result && entry.result->error.empty()) {
    offsets_.at(entry.point) = offset;
    outdated_.erase(entry.point);
    partial_.erase(entry.point);
    ++successes_;
  }
}

void Journal::append_title() {
  const std::uint64_t offset = file_.end();
  file_.append(title_record(own_title_));
  titles_[offset] = own_title_;
}

std::uint64_t Journal::append(const JournalEntry& entry) {
  // Not before, so that a command which is refused leaves the work to the version that began it.
  if (titles_.rbegin()->second != own_title_) append_title();
  const std::uint64_t offset = file_.end();
  file_.append(entry_record(entry));
  return offset;
}

void Journal::add(Point point, PointResult result) {
  const bool success = result.error.empty();
  offsets_[point] = append({point, std::move(result)});
  successes_ += success ? 1 : 0;
  if (success && partial_.erase(point) + outdated_.erase(point) > 0)
    fs::remove(partial_path(point));
}

PointResult Journal::result(Point point) const {
  const auto record = has(point) ? file_.read_at(offsets_[point]) : std::nullopt;
  if (!record) throw std::runtime_error("finished work was lost on the disk; run the study again");
  return std::move(*read_entry(*record).result);
}

const std::string& Journal::version_of(Point point) const {
  return std::prev(titles_.upper_bound(offsets_[point]))->second.version;
}

void Journal::add_input(const InputFile& input) {
  const auto known = checksums_.find({input.path, input.option});
  if (known == checksums_.end()) {
    InputFile stored = input;
    if (!folder_.empty() && input.path != "-") stored.path = relative_to(folder_, input.path);
    append({0, std::nullopt, stored});
    checksums_[{input.path, input.option}] = input.checksum;
  } else if (known->second != input.checksum) {
    refuse(
        "{} has changed since the study began, or differs between machines; put it back, or "
        "start again in a new folder",
        input.path);
  }
}

std::vector<InputFile> Journal::inputs() const {
  std::vector<InputFile> all;
  all.reserve(checksums_.size());
  for (const auto& [key, checksum] : checksums_) all.push_back({key.second, key.first, checksum});
  return all;
}

fs::path Journal::partial_path(Point point) const {
  return folder_ / fmt::format("{}-{}", progress_name, point);
}

void Journal::save_partial(Point point, const PartialEnsemble& share) {
  if (folder_.empty()) return;
  // The entry comes first, so that an earlier version never takes this file for its own.
  if (!partial_.contains(point)) append({point, std::nullopt, std::nullopt, true});
  partial_.insert(point);
  outdated_.erase(point);
  OutputFile file(partial_path(point));
  file.write(FrameFile::frame(title_record(own_title_)));
  file.write(FrameFile::frame(pack(share)));
  file.commit();
}

std::map<Point, PartialEnsemble> Journal::load_partials() const {
  std::map<Point, PartialEnsemble> shares;
  for (const Point point : partial_) {
    FrameFile file(partial_path(point));
    if (file.read_next() != title_record(own_title_)) continue;
    if (const auto record = file.read_next()) shares[point] = unpack<PartialEnsemble>(*record);
  }
  return shares;
}

void Journal::remove_from(const fs::path& folder) {
  // The main file goes last, as its absence says that the study is complete.
  for (const fs::path& file : fs::directory_iterator(folder)) {
    const std::string name = file.filename().string();
    if (name.starts_with(progress_name) && name != progress_name) fs::remove(file);
  }
  fs::remove(folder / progress_name);
}

}  // namespace netspread
