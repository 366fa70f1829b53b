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

/// The same for a path, or for a table that is written in its place.
toml::table read_toml(const std::string& source, std::string_view option, Context& context);
/// What messages call such a source.
std::string toml_name(const std::string& source, std::string_view option);

/// A table's entries in the order in which they are written. Refuses `what` if it is no table.
std::vector<std::pair<std::string, const toml::node*>> toml_entries(const toml::node& node,
                                                                    const std::string& path,
                                                                    std::string_view what);

/// "study.toml, line 4".
std::string toml_place(const toml::node& node, const std::string& path);

/// A string, number or truth value, as the text of an option.
std::string toml_text(const toml::node& node, const std::string& path);

/// An array of those, or a single one.
std::vector<std::string> toml_texts(const toml::node& node, const std::string& path);

}  // namespace netspread
