// What model and scenario files share. This header is slow to compile: include it sparingly.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <string_view>
#include <vector>
#include "base/context.hpp"

namespace netspread {

/// Refuses bad syntax, extreme nesting and a `format` newer than this version reads.
toml::table read_toml_file(const std::string& path, std::string_view option, Context& context);

/// "study.toml, line 4".
std::string toml_place(const toml::node& node, const std::string& path);

/// A string, number or truth value, as the text of an option.
std::string toml_text(const toml::node& node, const std::string& path);

/// An array of those, or a single one.
std::vector<std::string> toml_texts(const toml::node& node, const std::string& path);

}  // namespace netspread
