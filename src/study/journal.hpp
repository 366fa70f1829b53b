// The finished work of a study, on the disk.
//
// One file holds a record of the study, one of each input and one of each finished point. A point
// that is partly done has a file of its own, which is replaced as it grows. All of them go once the
// study is complete. Memory holds eight bytes for each point.
//
// Finished points outlive the version that made them. The runs of a point that is partly done do
// not, as another version may draw other runs from a seed, and pack their statistics otherwise.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "study/frame_file.hpp"
#include "study/journal_format.hpp"
#include "study/task.hpp"

namespace netspread {

class Journal {
 public:
  /// Goes on from what a locked folder holds; with an empty path nothing outlives the process.
  /// Refuses the work of another study, or in a later format.
  Journal(std::filesystem::path folder, const std::string& study_checksum, Point points);

  /// Points that failed in an earlier process don't count, so they are tried again.
  bool has(Point point) const { return offsets_[point] != 0; }
  Point successes() const { return successes_; }
  bool holds_work() const { return successes_ > 0 || !partial_.empty() || !outdated_.empty(); }
  /// How many points another version left partly done.
  std::size_t outdated() const { return outdated_.size(); }
  /// Whether the file system has no lock to keep a second writer out.
  bool unguarded() const { return unguarded_; }

  void add(Point point, PointResult result);
  PointResult result(Point point) const;
  /// The version that made a point which it has.
  const std::string& version_of(Point point) const;

  /// Refuses an input that differs from what earlier points read.
  void add_input(const InputFile& input);
  std::vector<InputFile> inputs() const;

  void save_partial(Point point, const PartialEnsemble& share);
  std::map<Point, PartialEnsemble> load_partials() const;

  /// Removes any journal from a folder.
  static void remove_from(const std::filesystem::path& folder);

 private:
  void replay();
  void replay_title(std::uint64_t offset, JournalTitle title);
  void replay_entry(std::uint64_t offset, const JournalEntry& entry);
  /// Returns its offset.
  std::uint64_t append(const JournalEntry& entry);
  void append_title();
  std::filesystem::path partial_path(Point point) const;

  std::filesystem::path folder_;
  FrameFile file_;
  bool unguarded_;
  JournalTitle own_title_;
  std::map<std::uint64_t, JournalTitle> titles_;  // by offset
  std::vector<std::uint64_t> offsets_;
  Point successes_ = 0;
  std::set<Point> partial_;
  std::set<Point> outdated_;
  std::map<std::pair<std::string, std::string>, std::string> checksums_;  // by path and option
};

}  // namespace netspread
