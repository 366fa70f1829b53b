#include "options/network.hpp"
#include "base/table.hpp"
#include "formats/io/memory_table.hpp"
#include "formats/load.hpp"
#include "formats/table/cells.hpp"
#include "formats/table/separator.hpp"
#include "network/derived_columns.hpp"
#include "network/layering.hpp"
#include "options/generators.hpp"
#include "options/table.hpp"
#include "options/values.hpp"
#include "simulate/plan.hpp"

namespace netspread {
namespace {

const std::vector<std::string> value_options = {"beta", "gamma",       "sigma",         "omega",
                                                "set",  "infectivity", "susceptibility"};

std::optional<bool> direction_option(Job& job) {
  const bool directed = job.flag("directed"), undirected = job.flag("undirected");
  if (directed && undirected) refuse("--directed and --undirected contradict each other; keep one");
  return directed || undirected ? std::optional(directed) : std::nullopt;
}

char read_separator(const std::string& given) {
  const std::string name = lower(given);
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return blanks;
  if (name == "comma") return ',';
  if (name == "semicolon") return ';';
  if (name.size() != 1 || name == "\"" || (name[0] & 0x80) != 0) {
    refuse("--separator: {} is not tab, space, comma, semicolon or one character", quote(given));
  }
  return given.front();
}

/// In lower case.
std::set<std::string> columns_named(const Job& job, const std::vector<std::string>& options) {
  std::set<std::string> names;
  for (const std::string& option : options) {
    for (const std::string& text : job.peek_all(option)) {
      const Value value =
          read_value(option == "set" ? text.substr(text.find('=') + 1) : text, option);
      if (const auto* column = value.get<Value::Column>()) names.insert(lower(column->name));
    }
  }
  return names;
}

std::vector<Condition> read_row_conditions(Job& job) {
  std::vector<Condition> conditions;
  for (const std::string& text : job.list("where")) conditions.push_back(read_condition(text));
  return conditions;
}

/// To name a column as the weight is to use it.
std::optional<std::string> weight_option(Job& job) {
  const auto columns = job.peek("columns");
  auto weight = job.text("weight");
  if (weight || !columns || !read_column_choice(*columns).by_role.contains("weight")) return weight;
  return "weight";
}

ReadSettings read_settings(Job& job, Frames frames) {
  const auto sheet_name = [](const std::string& text) { return text; };
  return {.directed = direction_option(job),
          .separator = job.tracked("separator", read_separator),
          .columns = job.tracked("columns", read_column_choice),
          .conditions = read_row_conditions(job),
          .dates = job.tracked("dates", read_date_style),
          .node_table = job.text("nodes"),
          .sheet = job.tracked("sheet", sheet_name),
          .nodes_sheet = job.tracked("nodes_sheet", sheet_name),
          .frames = frames,
          .weight = weight_option(job),
          .layer = job.text("layer"),
          .largest_component = job.flag("largest_component"),
          .value_columns = columns_named(job, value_options),
          .edge_value_columns = columns_named(job, {"beta"}),
          .follows_times = job.has("temporal")};
}

void read_split(Network& network, const std::string& text, Job& job) {
  Spec spec(text, "--split");
  const Spec::Pairs pairs = spec.take_all();
  constexpr std::string_view usage = "profile:A=0.5,B=0.5";
  spec.finish(0, usage);
  if (pairs.empty() || spec.kind().empty()) refuse("{}: write it like {}", spec.where(), usage);
  NamedNumbers groups;
  for (const auto& [name, size] : pairs) {
    groups.emplace_back(name, parse_share(size, spec.where()));
    if (groups.back().second < 0 || name.empty()) {
      refuse("{}: give each group a name and a share of 0 or more", spec.where());
    }
  }
  job.drawn_once["split " + spec.kind()] = {text, job.seed()};
  add_split(network, spec.kind(), groups, job.seed(), spec.where());
}

void read_bands(Network& network, const std::string& text, Job& job) {
  const Spec spec(text, "--bin");
  const std::vector<std::string>& written = spec.arguments();
  spec.finish(std::max<std::size_t>(written.size(), 1), "age:10,18,30,50");
  std::vector<double> cuts;
  std::vector<std::string> names{"under-" + written[0]};
  for (std::size_t i = 0; i < written.size(); ++i) {
    cuts.push_back(parse_number(written[i], spec.where()));
    if (i > 0 && cuts[i] <= cuts[i - 1]) refuse("{}: put the cuts in rising order", spec.where());
    names.push_back(written[i] + (i + 1 < written.size() ? "-" + written[i + 1] : "+"));
  }
  add_bands(network, spec.kind(), cuts, names, spec.where(), job);
}

void derive_columns(Network& network, Job& job) {
  for (const std::string& text : job.list("split")) read_split(network, text, job);
  for (const std::string& text : job.list("bin")) read_bands(network, text, job);
}

/// The largest component needs all layers. Columns are derived after it, so that a split has exact
/// sizes, unless --connect needs them.
Network complete_network(FileNetwork file, ReadSettings settings, Job& job,
                         std::vector<LayerSource> layers) {
  const std::vector<std::string> connected = job.list("connect");
  const bool trims_later = !connected.empty() && std::exchange(settings.largest_component, false);
  std::vector<LayerRows> added = read_added_layers(job, settings, std::move(layers));
  Network network = finish_network(std::move(file), settings, job, std::move(added));
  const bool derives_first = std::ranges::any_of(connected, [&](const std::string& column) {
    return find_node_column(network, column) == nullptr;
  });
  if (derives_first) derive_columns(network, job);
  if (!connected.empty()) connect_groups(network, connected, is_missing, job);
  if (trims_later) drop_lesser_components(network, job);
  if (!derives_first) derive_columns(network, job);
  return network;
}

FileNetwork generated_rows(const std::string& source, const ReadSettings& settings, Job& job) {
  if (settings.layer)
    refuse("--layer reads a column of a file, and {} is none; leave it out", quote(source));
  if (names_empty_network(source))
    return {.raw = RawNetwork{.directed = settings.directed == true}};
  if (settings.directed == true) refuse("generated networks are undirected; leave out --directed");
  return {generate_network(source, job)};
}

}  // namespace

OptionList network_options() {
  using enum OptionKind;
  return {
      {"network", operand, OptionType::network, "NETWORK",
       "A file, - for standard input, empty, or a generator such as erdos-renyi:n=500,degree=6"},
      {"nodes", value, OptionType::file, "FILE", "Node table: the label, then attributes"},
      {"sheet", value, OptionType::name, "NAME", "The sheet of a workbook that holds the network"},
      {"nodes_sheet", value, OptionType::name, "NAME",
       "The node table's sheet, in the --nodes workbook or else the network's"},
      {"columns", value, OptionType::text, "NAMES",
       "Names an edge list's columns, in order (time,source,target) or by role "
       "(source=from,target=to,time=date,end=left)"},
      {"where", list, OptionType::text, "CONDITION",
       "Keeps the rows of an edge list that meet it: \"distance <= 4\""},
      {"dates", value, OptionType::name, "ORDER",
       "dmy, mdy or ymd for dates like 01/03/2024; numbers if 20190131 is no date"},
      {"format", value, OptionType::text, "F",
       "edge-list, adjacency-list, sif, matrix, graphml, gexf, gml, pajek, dl, matrix-market or "
       "json. "
       "Default: detected"},
      {"separator", value, OptionType::text, "S",
       "tab, space, comma, semicolon or a character. Default: detected"},
      {"encoding", value, OptionType::name, "NAME",
       "Code page of files that aren't Unicode. Default: windows-1252"},
      {"directed", flag, OptionType::boolean, "", "Reads edges as arcs from source to target"},
      {"undirected", flag, OptionType::boolean, "", "Ignores the direction of arcs"},
      {"weight", value, OptionType::name, "COLUMN",
       "Uses edge weights; count is the number of rows for each pair"},
      {"layer", value, OptionType::name, "COLUMN", "An edge column that names each row's layer"},
      {"add_layer", list, OptionType::layer, "NAME=NETWORK",
       "A further file or generator as a layer; nodes match by label"},
      {"connect", list, OptionType::text, "COLUMN",
       "A layer that joins all nodes that share a value of a node column"},
      {"largest_component", flag, OptionType::boolean, "",
       "Keeps only the largest connected component"},
      {"split", list, OptionType::text, "NAME:A=0.5,B=0.5",
       "Makes a node column by a random split with exact sizes"},
      {"bin", list, OptionType::text, "COLUMN:10,18,30",
       "Makes COLUMN_band from a numeric node column"},
  };
}

/// A misspelt generator is told by its colon and equals sign.
bool is_generator(const std::string& source, const std::filesystem::path& folder) {
  std::error_code unknown;
  if (std::filesystem::exists(folder / source, unknown)) return false;
  const std::size_t colon = source.find(':');
  return names_generator(source) || names_empty_network(source) ||
         (source.find('=', colon) != std::string::npos && source.find('/') > colon);
}

Network prepare_network(RawNetwork raw, Job& job, MemoryTable* nodes,
                        std::vector<LayerSource> layers, TimeScale time_scale) {
  const ReadSettings settings = read_settings(job, {.nodes = nodes});
  return complete_network(given_rows(std::move(raw), settings, time_scale), settings, job,
                          std::move(layers));
}

std::vector<std::string> network_identity(const Job& job) {
  std::vector<std::string> identity;
  for (const std::string& column : columns_named(job, value_options))
    identity.push_back("column:" + column);
  for (const std::string& column : columns_named(job, {"beta"}))
    identity.push_back("beta:" + column);
  if (job.has("temporal")) identity.emplace_back("temporal=");
  for (const OptionInfo& info : network_options()) {
    for (const std::string& value : job.peek_all(std::string(info.name)))
      identity.push_back(fmt::format("{}={}", info.name, value));
  }
  return identity;
}

Network load_network(Job& job, Frames frames, std::vector<LayerSource> layers) {
  const std::string source = frames.edges != nullptr ? frames.edges->name : job.required("network");
  ReadSettings settings = read_settings(job, frames);
  if (frames.edges == nullptr && is_generator(source)) {
    const bool has_nodes =
        settings.node_table || frames.nodes != nullptr || job.has("add_layer") || !layers.empty();
    if (names_empty_network(source) && !has_nodes)
      refuse("the network 'empty' has no nodes of its own; list them with --nodes FILE");
    return complete_network(generated_rows(source, settings, job), settings, job,
                            std::move(layers));
  }
  settings.format =
      job.choice("format", {"auto", "edge-list", "adjacency-list", "sif", "matrix", "graphml",
                            "gexf", "gml", "pajek", "dl", "matrix-market", "json"});
  return complete_network(read_rows(source, settings, job), settings, job, std::move(layers));
}

Groups read_groups(const Network& network, Job& job) {
  const auto column = job.text("group_by");
  if (!column) return {};
  Groups groups = groups_by(network, *column, "--group-by");
  job.columns_used.insert(lower(*column));
  if (groups.names.size() > max_groups) {
    refuse("--group-by: {} has {}, and the limit is {}; make fewer with --bin", quote(*column),
           counted(groups.names.size(), "value"), readable(max_groups));
  }
  if (std::count(groups.names.begin(), groups.names.end(), "all") > 0) {
    refuse("--group-by: results call the whole network 'all'; rename that group of {}",
           quote(*column));
  }
  return groups;
}

void note_unused_columns(Job& job) {
  for (const auto& [option, ending] : {std::pair("split", ""), {"bin", "_band"}}) {
    for (const std::string& text : job.list(option)) {
      const std::string column = Spec(text, option).kind() + ending;
      if (job.columns_used.contains(lower(column))) continue;
      job.warnings.add("{} makes the column {}, which nothing uses; try --group-by {}",
                       flag_name(option), quote(column), column);
    }
  }
}

}  // namespace netspread
