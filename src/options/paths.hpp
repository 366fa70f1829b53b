// Finds the paths among options' values, as those in a scenario file are relative to the file.
#pragma once

#include <filesystem>
#include <string>

#include "options/job.hpp"

namespace netspread {

/// An option's value with any path in it made absolute, taking it to start from `folder`.
std::string with_absolute_paths(const OptionInfo& option, const std::string& value,
                                const std::filesystem::path& folder);

/// The reverse.
std::string with_relative_paths(const OptionInfo& option, const std::string& value,
                                const std::filesystem::path& folder);

/// The path in an option's value, if it has one.
std::optional<std::string> path_in(const OptionInfo& option, const std::string& value);

/// Whether an option takes a path or else a name, so that its text must show which.
bool takes_path_or_name(const OptionInfo& option);

/// With the links in its folders followed.
std::string absolute_path(const std::filesystem::path& folder, const std::string& path);

/// The way from a folder to a path. It always has a slash, unlike a preset or a generator.
std::string relative_to(const std::filesystem::path& folder, const std::string& path);

}  // namespace netspread
