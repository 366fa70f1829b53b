#include "formats/load.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "base/dates.hpp"
#include "base/text.hpp"
#include "formats/io/memory_table.hpp"
#include "formats/load_steps.hpp"
#include "formats/network_file.hpp"
#include "formats/table/node_table.hpp"
#include "formats/table/times.hpp"
#include "network/attributes.hpp"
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
    if (all_ones || !names_weight(column.name)) continue;
    context.warnings.add("the edge column {} was ignored; --weight {} uses it", quote(column.name),
                         column.name);
    return;
  }
}

/// A weight of 0 is no edge.
void drop_weightless_rows(RawNetwork& raw, const std::string& weight, Context& context) {
  const EdgeColumn* weights = find_edge_column(raw.edge_columns, weight);
  if (weights == nullptr || weights->values.size() != raw.rows.size()) return;
  const auto zeros = static_cast<std::uint64_t>(std::ranges::count(weights->values, 0.0));
  if (zeros == 0) return;
  std::vector<bool> weightless;
  weightless.reserve(weights->values.size());
  for (const double value : weights->values) weightless.push_back(value == 0);
  const auto thin = [&](auto& values) {
    if (values.size() != weightless.size()) return;  // build_network() refuses it
    std::size_t kept = 0;
    for (std::size_t row = 0; row < values.size(); ++row) {
      if (!weightless[row]) values[kept++] = values[row];
    }
    values.resize(kept);
  };
  thin(raw.rows);
  for (EdgeColumn& column : raw.edge_columns) thin(column.values);
  context.warnings.add("left out {} of weight 0, but no nodes", counted(zeros, "row"));
}

/// Surveys list every pair, and mark those without a tie by 0.
void note_zero_ties(const RawNetwork& raw, const ReadSettings& settings, Context& context) {
  for (const EdgeColumn& column : raw.edge_columns) {
    const auto zeros = static_cast<std::uint64_t>(std::ranges::count(column.values, 0.0));
    if (zeros == 0 || settings.wants_column(column.name) ||
        is_one_of(lower(column.name), "time end duration"))
      continue;
    const bool binary =
        std::ranges::all_of(column.values, [](double v) { return v == 0 || v == 1; });
    if (!binary && !names_weight(column.name)) continue;
    context.warnings.add(
        "{} with 0 in the column {} still made edges; if 0 means no tie, use --weight {}",
        counted(zeros, "row"), quote(column.name), column.name);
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

std::shared_ptr<TimedRows> prepare_rows(FileNetwork& file, const ReadSettings& settings,
                                        Context& context) {
  if (settings.weight) {
    drop_weightless_rows(file.raw, *settings.weight, context);
  } else {
    note_zero_ties(file.raw, settings, context);
  }
  return take_times(file, settings, context);
}

void add_node_tables(RawNetwork& raw, const ReadSettings& settings, Context& context) {
  if (settings.node_table) {
    const TableChoice choice{TableChoice::Role::nodes, settings.nodes_sheet};
    add_node_table(raw, open_unpacked(*settings.node_table, "nodes", context, choice), context);
  }
  if (settings.frames.nodes != nullptr)
    add_node_table(raw, open_memory_table(*settings.frames.nodes), context);
  if (raw.labels.empty()) refuse("the network has no nodes");
}

Network build_rows(RawNetwork raw, const ReadSettings& settings, Context& context) {
  context.control.begin("building the network", 0);
  return build_network(std::move(raw), context.control, merging_for(settings, context));
}

void settle_weights(Network& network, const ReadSettings& settings, std::string_view where,
                    Context& context) {
  if (settings.weight) {
    choose_weight(network, *settings.weight, where);
  } else if (!settings.follows_times) {
    note_unused_weights(network, settings, context);
  }
}

void drop_lesser_components(Network& network, Context& context) {
  const auto keep_times = [&](Network& part) {
    if (!part.timed_rows) return;
    auto timed = std::make_shared<TimedRows>(*part.timed_rows);
    keep_times_of_largest_component(*timed, network, context.control);
    part.timed_rows = std::move(timed);
  };
  keep_times(network);
  std::ranges::for_each(network.layers, keep_times);
  const NodeId before = network.node_count();
  keep_largest_component(network, context.control);
  if (network.node_count() < before) {
    context.warnings.add("left out {} beyond the largest component",
                         counted(before - network.node_count(), "node"));
  }
}

Network finish_network(FileNetwork file, const ReadSettings& settings, Context& context,
                       std::vector<LayerRows> added) {
  if (!settings.conditions.empty() && !file.filtered) {
    refuse(
        "--where chooses rows of an edge list, but this network is {}; leave it out, or export a "
        "list of edges",
        file.format.empty() ? "not a table" : "in the format " + file.format);
  }
  if (settings.layer && file.raw.layer_names.empty())
    refuse("--layer: the edges have no column {}; leave it out", quote(*settings.layer));
  const bool layered = !added.empty() || !file.raw.layer_names.empty();
  Network network;
  if (layered) {
    network = build_layered(std::move(file), std::move(added), settings, context);
  } else {
    auto timed = prepare_rows(file, settings, context);
    add_node_tables(file.raw, settings, context);
    network = build_rows(std::move(file.raw), settings, context);
    network.timed_rows = std::move(timed);
  }
  note_merging(network, settings, context);
  if (settings.largest_component) drop_lesser_components(network, context);
  if (!layered) settle_weights(network, settings, "--weight", context);
  context.control.end();
  return network;
}

FileNetwork read_rows(const std::string& path, const ReadSettings& settings, Context& context) {
  FileNetwork file = read_network_file(path, settings, context);
  for (const auto& [name, cause] : file.unusable_columns) {
    if (lower(settings.weight.value_or("")) == name || settings.edge_value_columns.contains(name)) {
      refuse("{} (in the column {})", cause, quote(name));
    }
    if (!settings.weight && name != "duration" && names_weight(name)) {
      context.warnings.add("the edge column {} was left out: {}", quote(name), cause);
    }
  }
  if (file.raw.labels.empty() && !settings.node_table && settings.frames.nodes == nullptr) {
    refuse("{} holds no nodes or edges", path == "-" ? "standard input" : path);
  }
  return file;
}

Network read_network(const std::string& path, const ReadSettings& settings, Context& context) {
  return finish_network(read_rows(path, settings, context), settings, context);
}

FileNetwork given_rows(RawNetwork raw, const ReadSettings& settings, TimeScale scale) {
  check_labels(raw.labels);
  raw.directed = settings.directed.value_or(raw.directed);
  if (const EdgeColumn* times = find_edge_column(raw.edge_columns, "time");
      times != nullptr && scale.tick > 0) {
    scale.whole_days = std::ranges::none_of(times->values, [&](double time) {
      return std::abs(std::fmod(time * scale.tick, seconds_per_day)) > 0;
    });
  }
  return {.raw = std::move(raw), .time_scale = scale};
}

Network prepare_network(RawNetwork raw, const ReadSettings& settings, Context& context) {
  return finish_network(given_rows(std::move(raw), settings), settings, context);
}

}  // namespace netspread
