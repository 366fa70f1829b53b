#include "formats/io/table_pair.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "formats/table/cells.hpp"

namespace netspread {
namespace {

bool name_has_word(std::string_view path, std::string_view words) {
  std::string name = lower(path.substr(path.rfind('/') + 1));
  std::ranges::replace_if(
      name, [](char c) { return c < 'a' || c > 'z'; }, ' ');
  return std::ranges::any_of(split(name, ' '), [&](const std::string& word) {
    return !word.empty() && is_one_of(word, words);
  });
}

bool names_edge_table(std::string_view name) {
  return name_has_word(name, "edge edges edgelist link links arcs ties contacts");
}

bool names_node_table(std::string_view name) {
  return !names_edge_table(name) &&
         name_has_word(name, "node nodes nodelist vertex vertices actors people attributes");
}

}  // namespace

std::optional<TablePair> find_table_pair(std::span<const std::string> names,
                                         std::span<const std::size_t> candidates,
                                         const TableChoice& choice) {
  if (candidates.size() != 2 || choice.role == TableChoice::Role::other) return std::nullopt;
  for (const TablePair pair :
       {TablePair{candidates[0], candidates[1]}, {candidates[1], candidates[0]}}) {
    if (names_edge_table(names[pair.edges]) && names_node_table(names[pair.nodes])) return pair;
  }
  return std::nullopt;
}

OpenedFile open_pair(std::string_view container, std::span<const std::string> names, TablePair pair,
                     const TableChoice& choice, Context& context,
                     const std::function<OpenedFile(std::size_t, const TableChoice&)>& open) {
  if (choice.role == TableChoice::Role::nodes) {
    context.warnings.add("{}: the node table was read from {}", container,
                         quote(names[pair.nodes]));
    return open(pair.nodes, choice);
  }
  context.warnings.add("{}: the edges were read from {}, and the node table from {}", container,
                       quote(names[pair.edges]), quote(names[pair.nodes]));
  OpenedFile file = open(pair.edges, {TableChoice::Role::other, choice.sheet});
  file.node_table = std::make_unique<OpenedFile>(
      open(pair.nodes, {TableChoice::Role::nodes, choice.nodes_sheet}));
  return file;
}

}  // namespace netspread
