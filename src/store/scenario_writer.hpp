// Writes scenario files: the options first, and then a [record] of what was run and written.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "options/job.hpp"

namespace netspread {

struct Output;

struct Record {
  std::string version;
  std::string engine;
  std::string study;  // the checksum of a sweep's definition, or of any unfinished study's
  std::vector<std::string> files;
  std::vector<InputFile> inputs;
  std::string defaults;  // as Job::defaults
  // Only of one that was read from a folder:
  std::string command;
  std::map<std::string, std::string> checksums;  // of its files, as they were written
};

/// The scenario.toml that repeats an output. Paths in it are relative to `folder`.
std::string scenario_text(const Output& output, const std::filesystem::path& folder,
                          const std::vector<std::string>& files);

/// Its two halves. `options` are the same in both, with their paths made relative already.
std::string scenario_head(const std::string& command, const Options& options);
std::string record_text(const Record& record, const Options& options,
                        const std::filesystem::path& folder);

/// The record of an output of this version.
Record record_of(const Output& output, std::vector<std::string> files);

/// Ends a scenario with the checksums of its result's files, and last with its own.
std::string with_checksums(std::string scenario, const std::map<std::string, std::string>& files);
/// Whether the text is as with_checksums() gave it.
bool is_unedited(const std::string& scenario);

/// Of a folder's scenario.toml, but for the inputs. It is empty if that is not ours.
Record recorded_in(const std::filesystem::path& folder);

/// Text as TOML. A number or truth value is written bare, if it reads back as the same text.
std::string toml_value(const std::string& text);
std::string toml_array(const std::vector<std::string>& texts);
/// A single value, or else an array.
std::string toml_values(const std::vector<std::string>& texts);

}  // namespace netspread
