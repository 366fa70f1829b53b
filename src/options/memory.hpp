// What a caller holds in memory, and gives in place of a file or folder.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include "base/context.hpp"
#include "network/network.hpp"
#include "options/option.hpp"

namespace netspread {

struct MemoryTable;
struct Output;

/// A network, and the record of how it was made.
struct LoadedNetwork {
  std::shared_ptr<const Network> network;
  Options options;  // without "network", unless they alone would give it again
  std::vector<InputFile> inputs;
  std::vector<std::string> warnings;
  bool used_seed = false;
  FixedDraws drawn_once;
  /// If nodes or their values came from memory: the names of those node columns.
  std::optional<std::vector<std::string>> held_columns;
  std::string generator;  // that gave all of its edges, if one did

  std::optional<std::string> seed() const {
    return used_seed ? std::optional(options.find("seed")->second) : std::nullopt;
  }
};

using HeldValue = std::variant<MemoryTable*, const Output*, const LoadedNetwork*>;

/// By their marks. Whoever owns the values keeps them alive.
using Memory = std::map<std::string, HeldValue>;

/// The text of an option whose value is in memory. With the checksum of the value in it, a record
/// or a study's folder tells one value from another.
std::string memory_mark(std::string_view option, std::uint32_t checksum);
bool is_memory_mark(std::string_view text);

/// Null unless the text is a mark. Refuses one that `memory` lacks, as in a saved scenario.
const HeldValue* find_held(const Memory* memory, const std::string& option,
                           const std::string& text);

/// All but the layers, which can't be copied by assignment.
inline auto copyable_members(Network& network) {
  auto& [directed, out, reversed, labels, node_columns, edge_columns, weights, timed, layers,
         layer_names, layer_arcs, loops, repeats, measures] = network;
  return std::tie(directed, out, reversed, labels, node_columns, edge_columns, weights, timed,
                  layer_names, layer_arcs, loops, repeats);
}

/// A copy, as other threads may be using the network. The columns replace those of their names.
std::shared_ptr<const Network> with_node_columns(const Network& network,
                                                 std::vector<NodeColumn> columns);

}  // namespace netspread
