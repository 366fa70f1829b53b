#include <nanobind/ndarray.h>

#include "archive.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "commands/fitted_plan.hpp"
#include "formats/io/memory_table.hpp"
#include "formats/load.hpp"
#include "network/layering.hpp"
#include "options/network.hpp"
#include "report/output.hpp"

namespace netspread::python {
namespace {

using EdgeArray = nb::ndarray<const NodeId, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;
using NumberArray = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

using WholeArray = nb::ndarray<const std::int64_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

/// A table that keeps its arrays alive.
struct HeldTable : MemoryTable {
  HeldTable(nb::handle title, bool with_header) : MemoryTable{text_from(title), with_header} {}

  void add_wholes(nb::handle title, const WholeArray& values, nb::handle texts) {
    MemoryColumn& column = columns.emplace_back(MemoryColumn{text_from(title)});
    column.wholes = {values.data(), rows = values.size()};
    whole_arrays.push_back(values);
    if (texts.is_none()) return;
    column.kind = MemoryColumn::Kind::coded;
    column.texts = texts_from(texts);
  }

  void add_numbers(nb::handle title, const NumberArray& values, const std::string& kind) {
    using enum MemoryColumn::Kind;
    columns.push_back({text_from(title),
                       kind == "date"     ? date
                       : kind == "length" ? length
                                          : number,
                       {},
                       {values.data(), rows = values.size()}});
    number_arrays.push_back(values);
  }

  std::vector<WholeArray> whole_arrays;
  std::vector<NumberArray> number_arrays;
};

std::vector<NodeColumn> node_columns_from(const nb::dict& columns) {
  std::vector<NodeColumn> list;
  for (const auto [name, values] : columns) list.push_back({text_from(name), texts_from(values)});
  return list;
}

LoadedNetwork make_network(nb::handle options, nb::handle held, nb::handle progress,
                           const std::function<Network(Job&)>& make) {
  Control control;
  const Memory memory = memory_from(held);
  Job job(options_from(options), control);
  job.memory = &memory;
  std::shared_ptr<const Network> network;
  run_watched(control, progress, [&] {
    with_threads(job.count("threads", 1, max_threads).value_or(0),
                 [&] { network = std::make_shared<const Network>(make(job)); });
    job.refuse_unread();
  });
  LoadedNetwork loaded{network,         job.options(), job.inputs, job.warnings.lines(),
                       job.used_seed(), job.drawn_once};
  loaded.options.erase("fitted");
  std::erase_if(loaded.inputs, [](const InputFile& input) { return input.option == "fitted"; });
  return loaded;
}

struct HeldRows {
  RawNetwork raw;
  TimeScale time_scale;
};

/// `kinds` has "date" or "length" for each edge column that is in seconds.
TimeScale time_scale_from(const nb::dict& kinds) {
  TimeScale scale;
  for (const auto [name, kind] : kinds) {
    const std::string column = lower(text_from(name));
    scale.durations_in_seconds |= column == "duration";
    if (column != "time") continue;
    scale.tick = 1;
    scale.dated = text_from(kind) == "date";
  }
  return scale;
}

/// `names` has one for each row.
void set_layers(RawNetwork& raw, const TextList& names) {
  if (names.size() != raw.rows.size()) throw std::invalid_argument("a short column");
  for (std::size_t row = 0; row < names.size(); ++row) {
    if (names[row].empty()) {
      refuse("--layer: the edge {} - {} has no layer; name one",
             quote(raw.labels[raw.rows[row].source]), quote(raw.labels[raw.rows[row].target]));
    }
    const auto layer = std::ranges::find(raw.layer_names, names[row]) - raw.layer_names.begin();
    if (layer == std::ssize(raw.layer_names))
      add_layer_name(raw.layer_names, names[row], "--layer");
    raw.layer_of_row.push_back(static_cast<std::uint8_t>(layer));
  }
}

void make_rows(HeldRows* place, nb::handle labels, const EdgeArray& edges, bool directed,
               const nb::dict& node_columns, const nb::dict& edge_columns,
               const nb::dict& time_kinds, nb::handle layers) {
  if (nb::len(labels) > max_nodes || edges.shape(0) > max_edges) {
    refuse("a network may have at most {} nodes and {} edges", max_nodes, max_edges);
  }
  RawNetwork raw{.directed = directed, .labels = texts_from(labels)};
  raw.rows.resize(edges.shape(0));
  for (std::size_t row = 0; row < raw.rows.size(); ++row) {
    raw.rows[row] = {edges(row, 0), edges(row, 1)};
  }
  raw.node_columns = node_columns_from(node_columns);
  for (const auto [name, values] : edge_columns) {
    const auto numbers = nb::cast<NumberArray>(values);
    raw.edge_columns.push_back(
        {text_from(name), {numbers.data(), numbers.data() + numbers.size()}});
  }
  if (!layers.is_none()) set_layers(raw, texts_from(layers));
  new (place) HeldRows{std::move(raw), time_scale_from(time_kinds)};
}

/// From a table, rows or text. Rows are used up.
LayerSource source_from(std::string name, nb::handle source) {
  LayerSource found{std::move(name)};
  if (nb::isinstance<HeldTable>(source)) {
    found.frame = nb::cast<HeldTable*>(source);
    found.source = found.frame->name;
  } else if (nb::isinstance<HeldRows>(source)) {
    auto& rows = nb::cast<HeldRows&>(source);
    found.rows = std::move(rows.raw);
    found.time_scale = rows.time_scale;
  } else if (!source.is_none()) {
    found.source = text_from(source);
  }
  return found;
}

/// Without `edges`, the options name the network.
LoadedNetwork load(nb::handle options, nb::handle edges, HeldTable* nodes, const nb::dict& layers,
                   nb::handle held, nb::handle progress) {
  LayerSource main = source_from("", edges);
  std::vector<LayerSource> added;
  for (const auto [name, source] : layers) added.push_back(source_from(text_from(name), source));
  const bool has_layers = !added.empty();
  LoadedNetwork loaded = make_network(options, held, progress, [&](Job& job) {
    if (main.rows)
      return prepare_network(std::move(*main.rows), job, nodes, std::move(added), main.time_scale);
    return (job.has("fitted") ? load_fitted_network : load_network)(job, {main.frame, nodes},
                                                                    std::move(added));
  });
  const auto source = loaded.options.find("network");
  if (source != loaded.options.end() && !has_layers && is_generator(source->second))
    loaded.generator = source->second;
  if (nodes != nullptr || has_layers)
    loaded.options.erase("network");  // No file or generator gives this one.
  if (nodes == nullptr) return loaded;
  std::vector<std::string>& names = loaded.held_columns.emplace();
  for (const MemoryColumn& column : nodes->columns) names.emplace_back(trim(column.name));
  return loaded;
}

LoadedNetwork with_given_columns(LoadedNetwork loaded, const nb::dict& columns) {
  std::vector<NodeColumn> added = node_columns_from(columns);
  if (!loaded.held_columns) loaded.held_columns.emplace();
  for (const NodeColumn& column : added) loaded.held_columns->push_back(column.name);
  loaded.options.erase("network");  // No file or generator gives this one.
  const nb::gil_scoped_release unlocked;
  loaded.network = with_node_columns(*loaded.network, std::move(added));
  return loaded;
}

nb::dict node_columns_of(const LoadedNetwork& loaded) {
  nb::dict columns;
  for (const NodeColumn& column : loaded.network->node_columns) {
    columns[text_to_python(column.name)] = texts_to_python(column.values);
  }
  return columns;
}

nb::bytes pack_network(const LoadedNetwork& loaded) {
  const auto& [network, options, inputs, warnings, used_seed, drawn_once, held_columns, generator] =
      loaded;
  return pickled(*network, options, inputs, warnings, used_seed, drawn_once, held_columns,
                 generator);
}

void unpack_network(LoadedNetwork* place, const nb::bytes& bytes) {
  const auto network = std::make_shared<Network>();
  LoadedNetwork loaded{network};
  unpickle(bytes, *network, loaded.options, loaded.inputs, loaded.warnings, loaded.used_seed,
           loaded.drawn_once, loaded.held_columns, loaded.generator);
  new (place) LoadedNetwork(std::move(loaded));
}

HeldValue held_value(nb::handle value) {
  if (nb::isinstance<HeldTable>(value)) return nb::cast<HeldTable*>(value);
  if (nb::isinstance<Output>(value)) return nb::cast<const Output*>(value);
  return nb::cast<const LoadedNetwork*>(value);
}

std::string content_of(const MemoryTable& table) {
  std::string bytes;
  for (const auto& [name, kind, wholes, numbers, texts] : table.columns)
    bytes += pack(name) + pack(kind) + pack(wholes) + pack(numbers) + pack(texts);
  return bytes;
}
std::string content_of(const Output& output) {
  return output.summary_text() + pack(output.options) + pack(output.tables);
}
std::string content_of(const LoadedNetwork& loaded) {
  return pack(*loaded.network);
}

std::string mark_for(const std::string& option, nb::handle value) {
  const auto content = [](const auto* held) { return content_of(*held); };
  return memory_mark(option, crc_of(std::visit(content, held_value(value))));
}

}  // namespace

Memory memory_from(nb::handle held) {
  Memory memory;
  for (const auto [mark, value] : nb::cast<nb::dict>(held))
    memory[text_from(mark)] = held_value(value);
  return memory;
}

void bind_network(nb::module_& module) {
  module.def("memory_mark", mark_for);
  using Self = const LoadedNetwork&;
  nb::class_<HeldTable>(module, "Table")
      .def(nb::init<nb::handle, bool>())
      .def("add_wholes", &HeldTable::add_wholes, nb::arg(), nb::arg(), nb::arg().none())
      .def("add_numbers", &HeldTable::add_numbers)
      .def_prop_ro("label_columns", [](const HeldTable& table) { return table.label_columns; });
  nb::class_<HeldRows>(module, "Rows")
      .def("__init__", make_rows, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(),
           nb::arg().none());
  nb::class_<LoadedNetwork>(module, "Network")
      .def_static("load", load, nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg(), nb::arg(),
                  nb::arg())
      .def("layer_names", [](Self self) { return self.network->layer_names; })
      .def("with_node_columns", with_given_columns)
      .def("node_columns", node_columns_of)
      .def("labels", [](Self self) { return texts_to_python(self.network->labels); })
      .def_prop_ro("node_count", [](Self self) { return self.network->node_count(); })
      .def_prop_ro("directed", [](Self self) { return self.network->directed; })
      .def_prop_ro("description", [](Self self) { return describe(*self.network); })
      .def_prop_ro("seed", &LoadedNetwork::seed)
      .def_ro("warnings", &LoadedNetwork::warnings)
      .def("__getstate__", pack_network)
      .def("__setstate__", unpack_network);
}

}  // namespace netspread::python
