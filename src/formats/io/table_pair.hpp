// An edge table with its node table, as two sheets of a workbook or two files of an archive.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>

#include "formats/io/byte_stream.hpp"

namespace netspread {

struct TablePair {
  std::size_t edges, nodes;  // places among the names
};

/// If there are just two candidates, their names say which is which, and the role has a use for it.
std::optional<TablePair> find_table_pair(std::span<const std::string> names,
                                         std::span<const std::size_t> candidates,
                                         const TableChoice& choice);

/// Both tables for a network, or else the node table, with a note.
OpenedFile open_pair(std::string_view container, std::span<const std::string> names, TablePair pair,
                     const TableChoice& choice, Context& context,
                     const std::function<OpenedFile(std::size_t, const TableChoice&)>& open);

}  // namespace netspread
