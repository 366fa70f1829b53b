// A policy file as it is written, each value with its line.
#pragma once

#include "options/job.hpp"
#include "options/values.hpp"

namespace netspread {

/// One key of a policy or a status.
struct PolicyEntry {
  std::string key;
  std::string where;               // the file, line and key
  std::vector<std::string> texts;  // a single value, or a list
  std::optional<Spec::Pairs> table;

  /// Refuses a list or a table.
  const std::string& text() const;
  Value value() const { return read_value_or_name(text(), where); }
};

/// A [[policy]] or a [status.NAME].
struct PolicySection {
  std::string name;  // of a status
  std::string where;
  std::vector<PolicyEntry> entries;
  std::filesystem::path folder;  // of its file

  /// Null if it has no such key.
  const PolicyEntry* find(std::string_view key) const;
};

/// All the files of --policy together.
struct PolicyText {
  std::vector<PolicySection> statuses, policies;
  std::vector<PolicyEntry> parameters;
};

/// Refuses unknown keys, giving the nearest.
PolicyText read_policy_files(Job& job);

}  // namespace netspread
