#include "study/journal.hpp"

#include "base/packing.hpp"
#include "base/version.hpp"
#include "report/result_folder.hpp"
#include "report/scenario_writer.hpp"
#include "study/paths.hpp"

namespace netspread {

namespace fs = std::filesystem;

struct Journal::Entry {
  Point point = 0;
  std::optional<PointResult> result;
  std::optional<UsedInput> input;  // relative to the folder, so that both may move together
  bool partial = false;            // the point has a file of its own from now on

  auto fields() { return std::tie(point, result, input, partial); }
};

Journal::Journal(fs::path folder, const std::string& study_checksum, Point points)
    : folder_(std::move(folder)),
      file_(folder_.empty() ? folder_ : folder_ / progress_name),
      offsets_(points) {
  if (!folder_.empty()) lock_.emplace(folder_, folder_ / progress_name);
  const std::string title = fmt::format("netspread {} {}", version(), study_checksum);
  const auto found = file_.read_next();
  if (!found) {
    file_.append(title);
  } else if (*found == title) {
    replay();
  } else if (const std::string maker = found->substr(0, found->rfind(' '));
             !title.starts_with(maker + ' ')) {
    refuse(
        "--out: {} was begun by {}, whose numbers may differ; finish it with that version, or "
        "choose a new folder",
        folder_.string(), maker);
  } else {
    refuse("--out: {} holds a different study; choose a new or empty folder", folder_.string());
  }
}

void Journal::replay() {
  for (std::uint64_t offset = file_.end(); const auto record = file_.read_next();
       offset = file_.end()) {
    const auto entry = unpack<Entry>(*record);
    if (const auto& input = entry.input) {
      checksums_[{absolute_path(folder_, input->path), input->option}] = input->checksum;
    } else if (entry.partial) {
      partial_.insert(entry.point);
    } else if (entry.result && entry.result->error.empty()) {
      offsets_.at(entry.point) = offset;
      partial_.erase(entry.point);
      ++successes_;
    }
  }
}

void Journal::add(Point point, PointResult result) {
  const bool success = result.error.empty();
  const std::uint64_t offset = file_.end();
  file_.append(pack(Entry{point, std::move(result)}));
  offsets_[point] = offset;
  successes_ += success ? 1 : 0;
  if (success && partial_.erase(point) > 0) fs::remove(partial_path(point));
}

PointResult Journal::result(Point point) const {
  const auto record = has(point) ? file_.read_at(offsets_[point]) : std::nullopt;
  if (!record) throw std::runtime_error("finished work was lost on the disk; run the study again");
  return std::move(*unpack<Entry>(*record).result);
}

void Journal::add_input(const InputFile& input) {
  const auto known = checksums_.find({input.path, input.option});
  if (known == checksums_.end()) {
    UsedInput stored{input};
    if (!folder_.empty() && input.path != "-") stored.path = relative_to(folder_, input.path);
    file_.append(pack(Entry{0, std::nullopt, stored}));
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

void Journal::save_partial(Point point, const Share& share) {
  if (folder_.empty()) return;
  OutputFile file(partial_path(point));
  file.write(FrameFile::frame(pack(share)));
  file.commit();
  if (partial_.contains(point)) return;
  file_.append(pack(Entry{point, std::nullopt, std::nullopt, true}));
  partial_.insert(point);
}

std::map<Point, Share> Journal::load_partials() const {
  std::map<Point, Share> shares;
  for (const Point point : partial_) {
    if (const auto record = FrameFile(partial_path(point)).read_next()) {
      shares[point] = unpack<Share>(*record);
    }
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
