#include "formats/load.hpp"

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "formats/network_file.hpp"
#include "formats/table/node_table.hpp"
#include "formats/table/times.hpp"
#include "network/components.hpp"
#include "network/derived_columns.hpp"

namespace netspread {
namespace {

void note_unused_weights(const Network& network, const ReadSettings& settings, Context& context) {
  for (const EdgeColumn& column : network.edge_columns) {
    if (settings.wants_column(column.name)) return;
  }
  for (const EdgeColumn& column : network.edge_columns) {
    const bool all_ones = std::ranges::all_of(column.values, [](double v) { return v == 1; });
    if (all_ones ||
        !is_one_of(lower(column.name), "weight weights w value count duration strength")) {
      continue;
    }
    context.warnings.add("the edge column {} was ignored; --weight {} uses it", quote(column.name),
                         column.name);
    return;
  }
}

void note_merging(const Network& network, const ReadSettings& settings, Context& context) {
  if (network.self_loops_dropped > 0) {
    context.warnings.add("dropped {}", counted(network.self_loops_dropped, "self-loop"));
  }
  if (network.repeats_merged > 0 && !settings.follows_times) {
    context.warnings.add("merged {}{}", counted(network.repeats_merged, "repeated edge"),
                         network.directed ? "" : " (the same pair, either way round)");
  }
}

Merging merging_for(const ReadSettings& settings, Context& context) {
  const auto explain = [&](std::string_view column, const std::string& rule) {
    if (settings.wants_column(column))
      context.warnings.add("the edge column {} {}", quote(column), rule);
  };
  return {settings.wants_column("count"), settings.weight.value_or(""), explain};
}

void check_labels(const TextList& labels) {
  LabelIndex seen;
  for (std::size_t node = 0; node < labels.size(); ++node) {
    if (labels[node].empty()) refuse("a node's label is empty; give every node one");
    if (seen.add(labels[node]) != node) {
      refuse("two nodes have the label {}; rename one", quote(labels[node]));
    }
  }
}

}  // namespace

Network finish_network(FileNetwork file, const ReadSettings& settings, Context& context) {
  const std::shared_ptr<TimedRows> timed = take_times(file, settings, context);
  RawNetwork& raw = file.raw;
  if (settings.node_table) {
    const TableChoice choice{TableChoice::Role::nodes, settings.nodes_sheet};
    add_node_table(raw, open_unpacked(*settings.node_table, "nodes", context, choice), context);
  }
  if (raw.labels.empty()) refuse("the network has no nodes");
  context.control.begin("building the network", 0);
  Network network = build_network(std::move(raw), context.control, merging_for(settings, context));
  network.timed_rows = timed;
  note_merging(network, settings, context);
  if (settings.largest_component) {
    const NodeId before = network.node_count();
    if (timed) keep_times_of_largest_component(*timed, network, context.control);
    keep_largest_component(network, context.control);
    if (network.node_count() < before) {
      context.warnings.add("left out {} beyond the largest component",
                           counted(before - network.node_count(), "node"));
    }
  }
  if (settings.weight) {
    choose_weight(network, *settings.weight, "--weight");
  } else if (!settings.follows_times) {
    note_unused_weights(network, settings, context);
  }
  context.control.end();

  return network;
}

Network read_network(const std::string& path, const ReadSettings& settings, Context& context) {
  FileNetwork file = read_network_file(path, settings, context);
  for (const auto& [name, cause] : file.unusable_columns) {
    if (lower(settings.weight.value_or("")) == name || settings.edge_value_columns.contains(name)) {
      refuse("{} (in the column {})", cause, quote(name));
    }
  }
  if (file.raw.labels.empty() && !settings.node_table) {
    refuse("{} holds no nodes or edges", path == "-" ? "standard input" : path);
  }
  return finish_network(std::move(file), settings, context);
}

Network prepare_network(RawNetwork raw, const ReadSettings& settings, Context& context) {
  check_labels(raw.labels);
  raw.directed = settings.directed.value_or(raw.directed);
  return finish_network({std::move(raw)}, settings, context);
}

}  // namespace netspread
