// The records of a journal, as bytes. Every later release must read them, so they are spelt out
// here, and don't follow the structs or the packing that pass between processes of one version.
//
// Format 1, of release 0.1.0, is a title and then entries. In format 2 the entries are the same,
// but a further title stands wherever another version took over.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "study/point_result.hpp"

namespace netspread {

inline constexpr int journal_format = 2;

/// Says who wrote the entries after it.
struct JournalTitle {
  std::string version;
  int format = journal_format;
  std::string study;  // its checksum

  bool operator==(const JournalTitle&) const = default;
};

struct JournalEntry {
  Point point = 0;
  std::optional<PointResult> result;
  std::optional<InputFile> input;  // relative to the folder, so that both may move together
  bool partial = false;            // the point has a file of its own from now on
};

std::string title_record(const JournalTitle& title);
/// Nothing if the record is an entry.
std::optional<JournalTitle> read_title(std::string_view record);

std::string entry_record(const JournalEntry& entry);
JournalEntry read_entry(std::string_view record);

}  // namespace netspread
