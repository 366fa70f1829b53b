#include "formats/load.hpp"

#include <algorithm>
#include <filesystem>

#include "base/text.hpp"
#include "formats/network_file.hpp"
#include "formats/node_table.hpp"
#include "formats/times.hpp"
#include "network/components.hpp"
#include "network/derived_columns.hpp"
#include "network/generators.hpp"

namespace netspread {
namespace {

std::optional<bool> direction_option(Job& job) {
  const bool directed = job.flag("directed"), undirected = job.flag("undirected");
  if (directed && undirected) refuse("--directed and --undirected contradict each other; keep one");
  return directed || undirected ? std::optional(directed) : std::nullopt;
}

/// A file of that name comes first. A misspelt generator is told by its colon and equals sign.
bool is_generator(const std::string& source) {
  std::error_code unknown;
  if (std::filesystem::exists(source, unknown)) return false;
  const std::size_t colon = source.find(':');
  return names_generator(source) ||
         (source.find('=', colon) != std::string::npos && source.find('/') > colon);
}

FileNetwork read_raw_network(const std::string& path, Job& job) {
  FileNetwork file = read_network_file(path, direction_option(job), job);
  for (const auto& [name, cause] : file.unusable_columns) {
    const auto as = [&](const char* option, const std::string& value) {
      const auto given = job.options().find(option);
      return given != job.options().end() && lower(given->second) == value;
    };
    if (as("weight", name) || as("beta", "column:" + name)) {
      refuse("{} (in the column {})", cause, quote(name));
    }
  }
  if (file.raw.labels.empty() && !job.has("nodes")) {
    refuse("{} holds no nodes or edges", path == "-" ? "standard input" : path);
  }
  return file;
}

void note_unused_weights(const Network& network, Job& job) {
  for (const EdgeColumn& column : network.edge_columns) {
    if (wants_column(job, column.name)) return;
  }
  for (const EdgeColumn& column : network.edge_columns) {
    const bool all_ones = std::ranges::all_of(column.values, [](double v) { return v == 1; });
    if (all_ones ||
        !is_one_of(lower(column.name), "weight weights w value count duration strength")) {
      continue;
    }
    job.warnings.add("the edge column {} was ignored; --weight {} uses it", quote(column.name),
                     column.name);
    return;
  }
}

void note_merging(const Network& network, Job& job) {
  if (network.self_loops_dropped > 0) {
    job.warnings.add("dropped {}", counted(network.self_loops_dropped, "self-loop"));
  }
  if (network.repeats_merged > 0 && !job.has("temporal")) {
    job.warnings.add("merged {}{}", counted(network.repeats_merged, "repeated edge"),
                     network.directed ? "" : " (the same pair, either way round)");
  }
}

Merging merging_for(Job& job) {
  const auto explain = [&job](std::string_view column, const std::string& rule) {
    if (wants_column(job, column)) job.warnings.add("the edge column {} {}", quote(column), rule);
  };
  return {wants_column(job, "count"), job.text("weight").value_or(""), explain};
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

Network finish_network(FileNetwork file, Job& job) {
  const std::shared_ptr<TimedRows> timed = take_times(file, wants_column(job, "time"), job);
  RawNetwork& raw = file.raw;
  if (const auto table = job.text("nodes")) add_node_table(raw, *table, job);
  if (raw.labels.empty()) refuse("the network has no nodes");
  job.control.begin("building the network", 0);
  Network network = build_network(std::move(raw), job.control, merging_for(job));
  network.timed_rows = timed;
  note_merging(network, job);
  if (job.flag("largest_component")) {
    const NodeId before = network.node_count();
    if (timed) keep_times_of_largest_component(*timed, network, job.control);
    keep_largest_component(network, job.control);
    if (network.node_count() < before) {
      job.warnings.add("left out {} beyond the largest component",
                       counted(before - network.node_count(), "node"));
    }
  }
  if (const auto weight = job.text("weight")) {
    choose_weight(network, *weight, "--weight");
  } else if (!job.has("temporal")) {
    note_unused_weights(network, job);
  }
  job.control.end();
  for (const std::string& text : job.list("split")) add_split(network, text, job);
  for (const std::string& text : job.list("bin")) add_bands(network, text, job);
  return network;
}

}  // namespace

OptionList network_options() {
  using enum OptionKind;
  return {
      {"network", operand, "NETWORK",
       "A file, - for standard input, or a generator such as erdos-renyi:n=500,degree=6"},
      {"nodes", value, "FILE", "Node table: the label, then attributes"},
      {"columns", value, "NAMES", "Names an edge list's columns in order: time,source,target"},
      {"format", value, "F",
       "edge-list, matrix, graphml, gexf, gml, pajek, dl or matrix-market. Default: detected"},
      {"separator", value, "S", "tab, space, comma, semicolon or a character. Default: detected"},
      {"encoding", value, "NAME", "Code page of files that aren't Unicode. Default: windows-1252"},
      {"directed", flag, "", "Reads edges as arcs from source to target"},
      {"undirected", flag, "", "Ignores the direction of arcs"},
      {"weight", value, "COLUMN", "Uses edge weights; count is the number of rows for each pair"},
      {"largest_component", flag, "", "Keeps only the largest connected component"},
      {"split", list, "NAME:A=0.5,B=0.5", "Makes a node column by a random split with exact sizes"},
      {"bin", list, "COLUMN:10,18,30", "Makes COLUMN_band from a numeric node column"},
  };
}

Network prepare_network(RawNetwork raw, Job& job) {
  check_labels(raw.labels);
  raw.directed = direction_option(job).value_or(raw.directed);
  return finish_network({std::move(raw)}, job);
}

std::vector<std::string> network_identity(const Job& job) {
  std::vector<std::string> identity;
  for (const auto& [option, value] : job.options()) {  // As in wants_column().
    if (value.find("column:") != std::string::npos) {
      identity.push_back(fmt::format("{}={}", option, value));
    }
  }
  if (job.has("temporal")) identity.emplace_back("temporal=");
  for (const OptionInfo& info : network_options()) {
    const auto [first, last] = job.options().equal_range(std::string(info.name));
    for (auto entry = first; entry != last; ++entry) {
      identity.push_back(entry->first + '=' + entry->second);
    }
  }
  return identity;
}

Network load_network(Job& job) {
  const std::string source = job.required("network");
  if (!is_generator(source)) return finish_network(read_raw_network(source, job), job);
  if (direction_option(job) == true)
    refuse("generated networks are undirected; leave out --directed");
  return finish_network({generate_network(source, job)}, job);
}

}  // namespace netspread
