// Scenario files: reading one into a Study, and writing a Study as one.
#pragma once

#include <filesystem>
#include <string>

#include "options/memory.hpp"
#include "store/scenario_writer.hpp"
#include "study/study.hpp"

namespace netspread {

struct Scenario {
  Study study;
  Record record;            // of the result that the file was saved with, if it was
  std::size_t threads = 0;  // 0: not given
  Memory memory;            // what its options name there
};

/// `overrides` replace the file's options, swept or not; their paths start from the working folder.
/// Refuses unknown keys, and sweeps that make no sense.
Scenario read_scenario(const std::string& path, const Options& overrides, Control& control);

/// The same for the text of a file that would be in the working folder.
Scenario parse_scenario(const std::string& text, const Options& overrides);

/// All but the record, with paths relative to `folder`. Reading it gives the study again.
std::string study_text(const Study& study, const std::filesystem::path& folder);

/// `keep` and `plot`, which belong to the study and not to its command.
OptionList study_options();

/// The command's options, with the common ones and the study's.
OptionList known_options(const Study& study);

}  // namespace netspread
